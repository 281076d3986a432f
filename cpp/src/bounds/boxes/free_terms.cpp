#include "bounds/boxes/free_terms.hpp"

namespace mwcore::detail {
namespace {

constexpr double kReachAllowance = 2e-9;  // as a share, and in kilometres: a result's own rounding

}  // namespace

FreeTerms::FreeTerms(Context& context, const Task& task)
    : rule(task.pair_rule()), held(task.limits.bounds_loads() ? task.fixed.rows() : 0) {
  if (!task.leaving_differs() && (!task.limits.bounds_loads() || rule.demands == rule.weights)) {
    market.points = merge_duplicates(draw_sample(context, task.rows, {}));
    if (market.points.weights.size() == 0)
      market.points.weights.setOnes(market.points.points.rows());
    market.demands = market.points.weights;
  } else {
    take_each_point(context, task);
  }
  market.rate = rule.rate;
  market.reach = task.limits.max_distance * (1 + kReachAllowance) +
                 (task.space->spherical() ? kReachAllowance : 0);
  LoadRange widest{0, 0};
  for (Index j = task.fixed.rows(); j <= std::max(task.fixed.rows(), size_of(task.limits.ranges));
       ++j)
    widest.most = std::max(widest.most, task.limits.range(j).most);
  market.capacity = widest.with_rounding().most;
  limits = {market.demands.data(), {}};
  for (Index j = 0; j < held; ++j) limits.ranges.push_back({0, task.limits.range(j).most});
  limits.ranges.push_back(widest);
  rule.weights = market.points.weights.data();
  rule.demands = limits.demands;
  rule.volumes = nullptr;
  rule.tariff = nullptr;  // handling only adds to the cost
  rule.reach = std::min(market.reach, PairRule{}.reach);
}

void FreeTerms::take_each_point(Context& context, const Task& task) {
  std::vector<Id> ids;
  for (Id i = 0; i < task.rows.count; ++i) {
    if (rule.weight(i) > 0) ids.push_back(i);
  }
  market.points = gather(context, task.rows, ids);
  market.points.weights.resize(size_of(ids));
  market.demands.resize(size_of(ids));
  prices.resize(size_of(ids));
  for (Index at = 0; at < size_of(ids); ++at) {
    market.points.weights[at] = rule.weight(ids[at]);
    market.demands[at] = task.limits.demand(ids[at]);
    prices[at] = rule.leaving_distance(ids[at]);
  }
  rule.leaving = {rule.leaving.budget, prices.data()};
}

}  // namespace mwcore::detail
