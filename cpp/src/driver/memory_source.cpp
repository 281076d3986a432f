#include "driver/memory_source.hpp"

#include "driver/result.hpp"

namespace mwcore::detail {

PointSet MemorySource::sample(Context& context, const SamplePlan& plan) const {
  return draw_sample(context, input_.rows(), plan);
}

CenterSums MemorySource::sums(Context& context, const Matrix& centers, double mu) const {
  return Pass(context, input_.rows()).run(Pass::Kind::nearest, centers, mu);
}

double MemorySource::cost(Context& context, const Matrix& centers) const {
  return Pass(context, input_.rows()).run(Pass::Kind::cost, centers, 0).cost().sum();
}

Solution MemorySource::serve_nearest(Context& context, const Matrix& centers) const {
  const Rows& rows = input_.rows();
  Solution solution;
  solution.centers = reported_centers(input_.space(), problem_, centers);
  label_points(context, solution);
  if (input_.space().spherical() && snap_to_points(solution)) label_points(context, solution);
  const auto& [labels, distances] = solution.assignment;
  solution.loads = Vector::Zero(centers.rows());
  for (Index i = 0; i < rows.count; ++i) solution.loads[labels[i]] += weight_of(rows, i);
  solution.cost = problem_.weights ? problem_.weights->dot(distances) : distances.sum();
  return solution;
}

void MemorySource::label_points(Context& context, Solution& solution) const {
  solution.assignment =
      assign_points(context, input_.rows(), input_.space().inward(solution.centers, "centers"));
}

/// The way to the sphere and back costs a few digits. A center on a point gets the point's own.
bool MemorySource::snap_to_points(Solution& solution) const {
  constexpr double kRoundTrip = 1e-9;  // kilometres
  const Index fixed = problem_.fixed ? problem_.fixed->rows() : 0;
  const auto& [labels, distances] = solution.assignment;
  bool snapped = false;
  for (Index i = 0; i < input_.rows().count; ++i) {
    if (distances[i] > kRoundTrip || labels[i] < fixed) continue;
    snapped = snapped || distances[i] > 0;
    copy_row(input_.given(), i, solution.centers.row(labels[i]).data());
  }
  return snapped;
}

}  // namespace mwcore::detail
