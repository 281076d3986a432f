#include "bounds/relaxation/relaxation.hpp"

#include <cmath>
#include <numeric>
#include <tuple>

#include "bounds/relaxation/ascent.hpp"
#include "bounds/relaxation/knapsacks.hpp"
#include "bounds/relaxation/tiling.hpp"

namespace mwcore::detail {
namespace {

/// A place's gain is smoothed by this share of the smoothing of all the points of a mean cluster.
constexpr double kGainSmoothing = 0.05;
constexpr double kRise =
    0.3;  // margins in a call; with 0.05 the bound ended three times as far off
constexpr double kMostTrust = 1000;     // times that
constexpr double kStartBetween = 0.25;  // of the way from a point's first cost to its second
constexpr double kLeastMargin = 0.05;   // of the mean, for a point with ties

/// Cluster by cluster, and within one by the border that a point is nearest to.
std::vector<Id> order_by_service(const std::vector<Service>& service) {
  std::vector<Id> order(service.size());
  std::iota(order.begin(), order.end(), 0);
  const auto key = [&](Id i) {
    const Service& point = service[i];
    return std::tuple(point.first, point.second, point.first_cost - point.second_cost, i);
  };
  std::sort(order.begin(), order.end(), [&](Id a, Id b) { return key(a) < key(b); });
  return order;
}

}  // namespace

Relaxation::Relaxation(Context& context, const Objective& openings,
                       const std::vector<Service>& service, const double* weights,
                       double value_of_center, const Vector& caps)
    : context_(context),
      openings_(openings),
      multipliers_(caps.size()),
      caps_(caps),
      margins_(caps.size()),
      trust_(Vector::Ones(caps.size())),
      position_(caps.size()) {
  const Vector weight = weights != nullptr ? Vector(ConstCoordinates(weights, caps.size()))
                                           : Vector::Ones(caps.size());
  // What a point loses with its center. A prohibitive second cost says nothing of the scale.
  Vector loss(caps.size());
  for (Index i = 0; i < caps.size(); ++i) {
    const Service& point = service[i];
    loss[i] = std::min(point.second >= 0 ? point.second_cost - point.first_cost : point.first_cost,
                       value_of_center);
    multipliers_[i] = std::min(point.first_cost + kStartBetween * loss[i], caps[i]);
  }
  const double least =
      kLeastMargin * (loss.sum() > 0 ? loss.sum() : value_of_center) / weight.sum();
  const std::vector<Id> order = order_by_service(service);
  for (auto first = order.begin(); first != order.end(); ++open_) {
    const Id center = service[*first].first;
    const auto end =
        std::find_if(first, order.end(), [&](Id i) { return service[i].first != center; });
    const std::vector<Id> members(first, end);
    const double mean = center >= 0 ? loss(members).sum() / weight(members).sum() : 0;
    margins_(members) = weight(members) * (mean > least ? mean : least);
    // However light it is, a point that only one center reaches may have to pay for that center.
    for (const Id i : members) {
      if (service[i].second < 0 && members.size() < order.size())
        margins_[i] = std::max(margins_[i], value_of_center / static_cast<double>(members.size()));
    }
    first = end;
  }
  for (Id at = 0; at < size_of(order); ++at) position_[order[at]] = at;
}

Vector Relaxation::by_position(const Vector& by_point) const {
  Vector placed = Vector::Zero(padded(by_point.size()));
  placed(position_) = by_point;
  return placed;
}

void Relaxation::set_demands(const double* demands) {
  demands_ = by_position(demands != nullptr ? Vector(ConstCoordinates(demands, caps_.size()))
                                            : Vector::Ones(caps_.size()));
}

Vector Relaxation::limits() const {
  return caps_.cwiseMin(multipliers_ + kRise * margins_.cwiseProduct(trust_));
}

void Relaxation::maximise(const Listing& listing, double smoothing, int iterations) {
  const Vector widths = by_position(smoothing * margins_);
  const Vector limits = by_position(this->limits());
  const Vector moves = (widths.array() > 0).cast<double>();
  const Vector inverses = (widths.array() > 0).select(widths.cwiseInverse(), 0);
  const double temperature = kGainSmoothing * widths.sum() / std::max(open_, 1.0);
  const PointOrder order{position_, limits, widths};
  std::unique_ptr<Gains> gains;
  if (!listing.capacities.empty()) {
    gains =
        std::make_unique<Knapsacks>(context_, listing.columns, order, demands_, listing.capacities);
  } else {
    gains = std::make_unique<Tiling>(context_, listing.columns, order);
  }
  // A limit acts as a place that is always open.
  const auto smooth_bound = [&](const Vector& u, Vector& gradient) {
    const auto excess = ((u - limits) + widths / 2).array().max(0.0);
    gradient = (excess * inverses.array()).min(1.0);
    const double capped =
        (u.array() - gradient.array() * (excess - gradient.array() * widths.array() / 2)).sum();
    gradient = moves - gradient;
    const Vector net = gains->net_gains(u);
    const double gained = net.head(listing.fixed).sum() +
                          openings_.open(net.tail(net.size() - listing.fixed), temperature);
    shares_.setOnes(net.size()).tail(net.size() - listing.fixed) = openings_.shares();
    gains->subtract_slopes(shares(), gradient);
    return capped - gained;
  };
  Vector u = by_position(multipliers_);
  ascend(context_, smooth_bound, kGainSmoothing * widths, iterations, u);
  Vector gradient;
  smooth_bound(u, gradient);  // the shares are those of the last trial step
  const Vector room = limits - u - widths / 2;
  trust_ =
      (room(position_).array() < 0).select(2 * trust_, trust_ / 2).cwiseMax(1).cwiseMin(kMostTrust);
  u = u.cwiseMin(limits);
  multipliers_ = u(position_);
  open_ = shares().sum();
}

}  // namespace mwcore::detail
