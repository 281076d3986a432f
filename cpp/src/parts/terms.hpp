// The limits of a task, in the form that the search computes with.
#pragma once

#include "model/cutoff.hpp"
#include "model/task.hpp"

namespace mwcore::detail {

/// A share of a point. In a sample it is the inverse of the chance of being drawn, and so above 1.
struct Piece {
  Id point;
  bool split = false;  // another center has some of it
  double share = 1;
  bool left_out = false;  // it only lies near its center
};
using Pieces = std::vector<Piece>;

enum class Allocator {
  nearest,    // no load is limited
  transport,  // points may be split, or have equal demands and so need not be
  whole,      // each point has one center
};

class Terms {
 public:
  /// Borrows the task.
  explicit Terms(const Task& task);

  [[nodiscard]] const Task& task() const { return task_; }
  [[nodiscard]] const Limits& limits() const { return task_.limits; }
  [[nodiscard]] Allocator allocator() const { return allocator_; }
  [[nodiscard]] bool may_leave() const { return task_.leaving.allowed(); }
  /// The points that have weight or demand.
  [[nodiscard]] const Pieces& clients() const { return clients_; }

  /// A point that has only demand gets a little, so that it too is served from nearby.
  [[nodiscard]] double weight(Id point) const {
    const double given = weight_of(task_.rows, point);
    return given > 0 ? given : least_weight_;
  }

  /// Where whole points have equal demands, loads count points: this is the demand of one.
  [[nodiscard]] double unit() const { return unit_; }
  [[nodiscard]] double demand(Id point) const { return limits().demand(point) / unit_; }
  [[nodiscard]] double total_demand() const { return total_demand_; }
  [[nodiscard]] const LoadRange& range(Index site) const {
    return ranges_[std::min(site, size_of(ranges_) - 1)];
  }
  /// Whether all the centers that can move have the same range.
  [[nodiscard]] bool ranges_alike() const;
  /// Whether they have the same tariff too.
  [[nodiscard]] bool centers_alike() const;
  [[nodiscard]] double load_violation(Id site, double load) const;

  /// For a unit of its weight, at a site within reach.
  [[nodiscard]] double unit_cost(Id point, Id site, double distance) const {
    const Tariff& tariff = task_.tariff;
    if (!tariff.applies()) return distance;
    return tariff.freight_of(point, site, distance) +
           tariff.handling_at(site) * limits().demand(point) / weight(point);
  }
  /// The same if it is left out.
  [[nodiscard]] double leaving_cost(Id point) const { return rule_.leaving_distance(point); }
  /// Puts the points out of reach that have no freight to the site.
  void bar_pairs(const Id* points, Index count, Id site, double* distances) const {
    for (Index at = 0; at < count && task_.tariff.forbids_pairs; ++at) {
      if (task_.tariff.freight_of(points[at], site, 0) == INFINITY) distances[at] = INFINITY;
    }
  }

  /// Whether a pair can be out of reach: too far, or of infinite cost.
  [[nodiscard]] bool forbids_pairs() const { return breach_cost_ > 0; }
  [[nodiscard]] double reach() const { return rule_.reach; }
  /// The violation by a pair that is out of reach: at least 1, and rising with the distance.
  [[nodiscard]] double pair_violation(double distance) const {
    return distance < kWorstBreach * reach() ? distance / reach() : kWorstBreach;
  }
  /// What an allocation pays for a unit of that: more than any plan without one costs.
  [[nodiscard]] double breach_cost() const { return breach_cost_; }

  Cutoff cutoff;

 private:
  static constexpr double kWorstBreach = 100;

  void count_in_points();
  void price_breaches();

  const Task& task_;

  Allocator allocator_;
  Pieces clients_;
  double least_weight_;
  double unit_ = 1;
  double total_demand_ = 0;
  std::vector<LoadRange> ranges_;
  PairRule rule_;
  double breach_cost_ = 0;
};

}  // namespace mwcore::detail
