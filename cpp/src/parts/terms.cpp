#include "parts/terms.hpp"

#include <algorithm>

namespace mwcore::detail {
namespace {

constexpr double kTokenWeight = 1e-9;  // of the least weight; too little to change a choice

}  // namespace

Terms::Terms(const Task& task)
    : task_(task),

      allocator_(!task.limits.bounds_loads() ? Allocator::nearest
                 : task.limits.split         ? Allocator::transport
                                             : Allocator::whole),
      least_weight_(task.total_weight),
      ranges_(task.limits.ranges),
      rule_(task.pair_rule()) {
  for (Id i = 0; i < task.rows.count; ++i) {
    const double weight = weight_of(task.rows, i);
    if (weight > 0) least_weight_ = std::min(least_weight_, weight);
    if (rule_.is_client(i)) clients_.push_back({i});
  }
  least_weight_ *= kTokenWeight;
  if (allocator_ == Allocator::whole) count_in_points();
  for (const Piece& client : clients_) total_demand_ += demand(client.point);
  price_breaches();
}

void Terms::count_in_points() {
  double unit = 0;
  for (const Piece& client : clients_) {
    const double demand = limits().demand(client.point);
    if (demand > 0 && unit > 0 && demand != unit) return;
    unit = std::max(unit, demand);
  }
  if (unit == 0) return;
  std::vector<LoadRange> counted;
  for (const LoadRange& given : ranges_) {
    const LoadRange range = given.with_rounding();
    counted.push_back({std::ceil(range.least / unit), std::floor(range.most / unit)});
    if (counted.back().least > counted.back().most) return;
  }
  unit_ = unit;
  ranges_ = std::move(counted);
  allocator_ = Allocator::transport;
}

void Terms::price_breaches() {
  constexpr double kLargest = 1e120;  // beyond any distance
  double farthest = std::min(reach(), kLargest);
  bool barred = limits().max_distance < kLargest;
  if (task_.sites && !task_.sites->has_places()) {
    farthest = 0;
    barred = false;
    for (const Piece& client : clients_) {
      for (int c = 0; c < task_.rows.n; ++c) {
        const double cost = coordinate_of(task_.rows, client.point, c);
        barred = barred || cost > reach();
        if (cost <= reach()) farthest = std::max(farthest, cost);
      }
    }
  }
  const Tariff& tariff = task_.tariff;
  if (tariff.has_freight()) farthest = tariff.dearest_freight;
  for (const Piece& client : clients_)
    farthest = std::max(farthest, task_.leaving.price_of(client.point));
  farthest += tariff.dearest_handling() * total_demand_ * unit_ / task_.total_weight;
  if (barred || tariff.forbids_pairs)
    breach_cost_ = 2 * task_.total_weight * (farthest > 0 ? farthest : 1);
}

bool Terms::ranges_alike() const {
  return size_of(ranges_) <=
         1 + (task_.sites ? task_.sites->first_candidate() : task_.fixed.rows());
}

bool Terms::centers_alike() const {
  const Index fixed = task_.sites ? task_.sites->first_candidate() : task_.fixed.rows();
  return ranges_alike() && !task_.tariff.has_freight() &&
         size_of(task_.tariff.handling) <= 1 + fixed;
}

double Terms::load_violation(Id site, double load) const {
  constexpr double kLeastViolation = 0.05;  // so that a near miss still counts
  const double excess = std::abs(range(site).breach(load));
  return excess > 0
             ? kLeastViolation + excess * static_cast<double>(clients_.size()) / total_demand_
             : 0;
}

}  // namespace mwcore::detail
