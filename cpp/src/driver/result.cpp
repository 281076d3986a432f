#include "driver/result.hpp"

#include "driver/checks.hpp"
#include "parts/sampling.hpp"

#include <utility>

#include "geometry/refuse.hpp"
#include "model/evaluate.hpp"

namespace mwcore::detail {
namespace {

void warn_of_few_points(const Task& task, Result& result) {
  const Index k = task.objective.min_k;
  if (result.k >= k) return;
  Random random(0);
  const Index distinct = task.in_memory() ? random_points(task.rows, k, random).rows()
                                          : (result.loads.array() > 0).count();
  if (distinct >= k && task.leaving.allowed())
    result.warnings.push_back(join("k is ", k, ", but so much is left out that only ", result.k,
                                   " center", result.k == 1 ? " is" : "s are", " of use"));
  if (distinct >= k) return;  // a published method may lose centers
  result.warnings.push_back(join("k is ", k, ", but there ", distinct == 1 ? "is" : "are", " only ",
                                 distinct, " distinct point", distinct == 1 ? "" : "s",
                                 " of positive weight, so fewer centers are returned"));
}

void name_sites(const SiteSet& set, const std::vector<Id>& sites, Result& result) {
  result.sites.resize(result.k);
  for (Index j = 0; j < result.k; ++j)
    result.sites[j] = std::max(sites[j] - set.first_candidate(), -1);
  if (!set.has_places()) result.centers.resize(result.k, 0);
}

}  // namespace

Result make_result(const Task& task, Solution solution, Result result) {
  static_cast<Assignment&>(result) = std::move(solution.assignment);
  result.k = solution.score.k;
  result.penalized_objective = task.objective.value(solution.score);
  if (const std::optional<double> bound = solution.lower_bound) {
    result.lower_bound = bound;
    result.gap = *bound != result.penalized_objective ? 1 - *bound / result.penalized_objective : 0;
    if (*bound > result.penalized_objective)
      result.warnings.emplace_back(
          "the lower bound lies above this plan, so its proof is wrong; is the gauge convex?");
  }
  result.goal_value = task.goal_value(solution.score);
  result.goal_bound = solution.goal_bound;
  if (!solution.shortfall.empty()) result.warnings.push_back(solution.shortfall);
  result.unserved = solution.unserved / task.total_weight;
  result.centers = std::move(solution.centers);
  result.loads = std::move(solution.loads);
  result.split_distances = std::move(solution.share_distances);
  result.objective = solution.score.cost;
  result.status = solution.status;
  result.k_candidates = std::move(solution.k_choice.candidates);
  if (solution.k_choice.cut_short)
    result.warnings.push_back(join("the time limit cut the choice of k short, so k = ", result.k,
                                   " may be far off; allow more time, or give k"));
  result.iterations = size_of(solution.history);
  result.history = std::move(solution.history);
  result.trace = std::move(solution.plan.trace);
  // The last iteration may have had only a sample, and its sum is rounded in another order.
  if (!result.history.empty()) result.history.pop_back();
  result.history.push_back({result.iterations, result.objective, result.k});
  if (task.sites) {
    name_sites(*task.sites, solution.plan.sites, result);
  } else {
    warn_of_few_points(task, result);
  }
  if (beyond_free_centers(*task.problem) != nullptr) {
    result.flows.reserve(result.labels.size() + solution.shares.size());
    each_flow(result.labels, solution.shares,
              [&](const Flow& flow) { result.flows.push_back(flow); });
  }
  return result;
}

Result infeasible_result(const Problem& problem, Index k, const Infeasible& error) {
  const bool precomputed = problem.distance.precomputed();
  Result result;
  result.labels = Labels::Constant(problem.points.rows(), -1);
  result.distances = Vector::Constant(problem.points.rows(), INFINITY);
  result.centers = Matrix::Constant(k, precomputed ? 0 : problem.points.cols(), NAN);
  result.loads = Vector::Zero(k);
  result.k = k;
  result.objective = result.penalized_objective = result.goal_value = INFINITY;
  result.unserved = 1;
  result.status = Status::infeasible;
  result.rows_at_fault = error.rows();
  result.history.push_back({0, INFINITY, k});
  result.warnings.push_back(join("for k = ", k, ", ", error.what()));
  return result;
}

}  // namespace mwcore::detail

const char* mwcore::to_string(Status status) {
  switch (status) {
    case Status::converged: return "converged";
    case Status::max_iter: return "max_iter";
    case Status::time_limit: return "time_limit";
    case Status::infeasible: return "infeasible";
    case Status::optimal: return "optimal";
    default: return "stopped";
  }
}
