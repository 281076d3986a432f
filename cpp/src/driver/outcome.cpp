#include "driver/outcome.hpp"

#include <utility>

#include "clusters/assignment.hpp"
#include "clusters/seeding.hpp"
#include "driver/request.hpp"

namespace mwcore::detail {
namespace {

void label_points(Input& input, Result& result) {
  const Matrix centers = input.space().inward(result.centers, "centers");
  static_cast<Assignment&>(result) = assign_points(input.context(), input.rows(), centers);
}

/// The way to the sphere and back costs a few digits. A center on a point gets the point's own.
bool snap_to_points(const Input& input, Index fixed, Result& result) {
  constexpr double kRoundTrip = 1e-9;  // kilometres
  bool snapped = false;
  for (Index i = 0; i < input.rows().count; ++i) {
    if (result.distances[i] > kRoundTrip || result.labels[i] < fixed) continue;
    snapped = snapped || result.distances[i] > 0;
    copy_row(input.given(), i, result.centers.row(result.labels[i]).data());
  }
  return snapped;
}

}  // namespace

Matrix reported_centers(const Space& space, const Problem& problem, const Matrix& centers) {
  Matrix reported = space.outward(centers);
  if (problem.fixed && problem.fixed->rows() > 0)
    reported.topRows(problem.fixed->rows()) = *problem.fixed;
  return reported;
}

void close_result(Result& result, const Task& task, Record record) {
  result.k = result.centers.rows();
  result.penalized_objective =
      result.objective + task.penalty.value_or(0) * static_cast<double>(result.k);
  result.status = record.status;
  result.iterations = record.iterations;
  result.history = std::move(record.history);
  if (!result.history.empty()) result.history.pop_back();
  result.history.push_back({result.iterations, result.objective, result.k});
}

Result make_result(Input& input, const Problem& problem, const Task& task, const Matrix& centers) {
  const Rows& rows = input.rows();
  Result result;
  result.centers = reported_centers(input.space(), problem, centers);
  label_points(input, result);
  if (input.space().spherical() && snap_to_points(input, task.fixed.rows(), result)) {
    label_points(input, result);
  }
  result.loads = Vector::Zero(centers.rows());
  for (Index i = 0; i < rows.count; ++i) result.loads[result.labels[i]] += weight_of(rows, i);
  result.objective =
      problem.weights ? problem.weights->dot(result.distances) : result.distances.sum();
  close_result(result, task, std::move(input.context().record));
  if (task.k && result.k < *task.k) {
    Random random(0);
    const Index distinct = random_points(rows, *task.k, random).rows();
    if (distinct < *task.k) result.warnings.push_back(few_points_warning(distinct, *task.k));
  }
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
