#include "driver/result.hpp"

#include <utility>

#include "geometry/refuse.hpp"

namespace mwcore::detail {
namespace {

void warn_of_few_points(const Task& task, Result& result) {
  const Index k = task.objective().min_k();
  if (result.k >= k) return;
  Random random(0);
  const Index distinct = task.in_memory() ? random_points(task.rows, k, random).rows()
                                          : (result.loads.array() > 0).count();
  if (distinct >= k) return;  // a published method has lost centers, as it may
  result.warnings.push_back(join("k is ", k, ", but there ", distinct == 1 ? "is" : "are", " only ",
                                 distinct, " distinct point", distinct == 1 ? "" : "s",
                                 " of positive weight, so fewer centers are returned"));
}

}  // namespace

Matrix reported_centers(const Space& space, const Problem& problem, const Matrix& centers) {
  Matrix reported = space.outward(centers);
  if (problem.fixed && problem.fixed->rows() > 0)
    reported.topRows(problem.fixed->rows()) = *problem.fixed;
  return reported;
}

Result make_result(const Task& task, Solution solution) {
  Result result;
  static_cast<Assignment&>(result) = std::move(solution.assignment);
  result.k = solution.k();
  result.centers = std::move(solution.centers);
  result.loads = std::move(solution.loads);
  result.objective = solution.cost;
  result.penalized_objective = task.objective().value(solution.cost, result.k);
  result.status = solution.status;
  result.iterations = size_of(solution.history);
  result.history = std::move(solution.history);
  // The last iteration may have had only a sample, and its sum is rounded in another order.
  if (!result.history.empty()) result.history.pop_back();
  result.history.push_back({result.iterations, result.objective, result.k});
  warn_of_few_points(task, result);
  return result;
}

}  // namespace mwcore::detail

const char* mwcore::to_string(Status status) {
  switch (status) {
    case Status::converged: return "converged";
    case Status::max_iter: return "max_iter";
    case Status::time_limit: return "time_limit";
    default: return "stopped";
  }
}
