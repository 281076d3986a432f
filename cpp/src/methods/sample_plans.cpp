#include "methods/sample_plans.hpp"

#include <cmath>

namespace mwcore::detail {

double SamplePlanner::size_for(Index k) const {
  const auto centers = static_cast<double>(k);
  const double rows_at_least = task_.rows.n <= 3 ? 2e4 : 1e4;
  const double wanted = std::clamp(200 * centers, rows_at_least, 2e5 + 30 * centers);
  const double affordable = std::max(1e6 / task_.rows.n, 50 * centers + 1000);
  const double usable = seconds_ / (0.1 + 0.01 * centers);  // about the effort that fits the time
  return std::min(wanted, affordable) * std::sqrt(std::clamp(std::min(effort_, usable), 1.0, 16.0));
}

bool SamplePlanner::takes_all(Index k) const {
  return static_cast<double>(task_.rows.count) <= 2 * size_for(k);
}

PointSet SamplePlanner::draw_pilot(Index k) {
  const double size = std::min(size_for(k), 1000 + 30 * static_cast<double>(k));
  SamplePlan plan;
  plan.per_weight[0] = size / 2 / task_.total_weight;
  plan.per_row = size / 2 / static_cast<double>(task_.rows.count);
  plan.seed = random_.bits();
  return sampler_(plan);
}

PointSet SamplePlanner::draw_around(const Partition& rough, Index k) {
  const double half = size_for(k) / 2;
  SamplePlan plan{rough.centers, Vector(rough.size()), 0, 0, random_.bits()};
  plan.per_cost = std::min(half / rough.cost(), 1e150);
  for (Id j = 0; j < rough.size(); ++j) {
    double weight = 0;
    for (const Id member : rough.clusters[j].members) weight += weight_of(rough.rows(), member);
    // A cluster counts as no lighter than a tenth of the mean: the pilot may have caught few of it.
    plan.per_weight[j] = half / std::max(rough.size() * weight, 0.1 * task_.total_weight);
  }
  return sampler_(plan);
}

}  // namespace mwcore::detail
