#pragma once

#include <vector>

#include "parts/knapsack.hpp"
#include "runtime/context.hpp"

namespace mwcore::detail {

/// One place's weighted costs to the points near it. It never serves the others.
struct Column {
  std::vector<Id> points;
  std::vector<double> costs;
  double opening_cost = 0;

  void add(Id point, double cost) {
    points.push_back(point);
    costs.push_back(cost);
  }

  /// Whatever the capacity.
  [[nodiscard]] double net_gain(const Vector& multipliers) const {
    double gain = -opening_cost;
    for (std::size_t at = 0; at < points.size(); ++at)
      gain += std::max(0.0, multipliers[points[at]] - costs[at]);
    return gain;
  }
  /// Within the capacity of this site, of which a point may take a part.
  [[nodiscard]] double net_gain(const Vector& multipliers, const Limits& limits, Index site,
                                Workspace& workspace) const {
    if (std::isinf(limits.range(site).most)) return net_gain(multipliers);
    Knapsack knapsack;
    for (std::size_t at = 0; at < points.size(); ++at)
      knapsack.items.push_back(
          {points[at], multipliers[points[at]] - costs[at], limits.demand(points[at])});
    return knapsack.solve({0, limits.range(site).with_rounding().most}, false, workspace) -
           opening_cost;
  }
};

/// The points of a relaxation, in an order of its own that keeps near ones together.
struct PointOrder {
  const std::vector<Id>& position;
  // By position, in whole groups.
  const Vector& limits;  // a pair counts only if it costs less
  const Vector& widths;  // over which a hinge is rounded
};

/// The smooth gains of some columns. Its vectors are by position.
class Gains {
 public:
  virtual ~Gains() = default;

  /// For each column, the sum of its hinges at these multipliers, less its opening cost.
  virtual Vector net_gains(const Vector& multipliers) = 0;
  /// Subtracts the gradient of the sum of share * gain, at the last multipliers.
  virtual void subtract_slopes(const Vector& shares, Vector& gradient) const = 0;
};

}  // namespace mwcore::detail
