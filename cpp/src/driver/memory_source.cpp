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
  Solution solution;
  solution.centers = reported_centers(input_.space(), problem_, centers);
  solution.assignment = input_.assign(context, solution.centers);
  if (input_.space().spherical() && snap_to_points(solution))
    solution.assignment = input_.assign(context, solution.centers);
  add_up(solution);
  return solution;
}

Solution MemorySource::serve_from_sites(Context& context, const SiteSet& set,
                                        const std::vector<Id>& sites) const {
  Solution solution;
  solution.centers = reported_sites(set, sites);
  solution.assignment = input_.assign(context, solution.centers);
  solution.sites = sites;
  for (const Id site : sites) solution.opening_cost += set.opening_cost(site);
  add_up(solution);
  return solution;
}

/// Exactly as the caller gave them.
Matrix MemorySource::reported_sites(const SiteSet& set, const std::vector<Id>& sites) const {
  if (!problem_.sites) return set.centers(sites);
  SiteSet given;
  given.candidates =
      problem_.sites->are_points() ? input_.given() : rows_of(problem_.sites->places());
  given.leading = problem_.fixed.value_or(Matrix());
  return given.centers(sites);
}

void MemorySource::add_up(Solution& solution) const {
  const Rows& rows = input_.rows();
  const auto& [labels, distances] = solution.assignment;
  solution.loads = Vector::Zero(solution.k());
  for (Index i = 0; i < rows.count; ++i) solution.loads[labels[i]] += weight_of(rows, i);
  const std::optional<Vector>& weights = problem_.weights;
  // A point of no weight may be infinitely far.
  solution.cost =
      weights ? weights->dot((weights->array() > 0).select(distances, 0)) : distances.sum();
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
