// The near pairs of points and places, laid out for the vector kernels. Points are cut into parts
// by the number of pairs alone, and a thread takes whole parts.
#pragma once

#include <vector>

#include "run/context.hpp"

namespace mwcore::detail {

/// One place's weighted costs to the points near it. It never serves the others.
struct Column {
  std::vector<Id> points;
  std::vector<double> costs;
  double opening_cost = 0;

  [[nodiscard]] double net_gain(const Vector& multipliers) const;
};

/// A point's `position` is its place in every vector here. Near points should have near positions.
class Tiling {
 public:
  /// Keeps the pairs that cost less than their point's limit. A hinge is rounded over its width.
  Tiling(Context& context, const std::vector<const Column*>& columns,
         const std::vector<Id>& position, const Vector& limits, const Vector& widths);

  /// For each column, the sum of its hinges at these multipliers, less its opening cost.
  Vector net_gains(const Vector& multipliers);
  /// Subtracts the gradient of the sum of share * gain, at the last multipliers.
  void subtract_slopes(const Vector& shares, Vector& gradient) const;

 private:
  struct Part {
    std::vector<Id> columns;       // that have tiles here
    std::vector<Index> starts{0};  // of their tiles
    std::vector<Id> groups;
    std::vector<double> costs;

    [[nodiscard]] Tiles tiles(Index at) const {
      return {&groups[starts[at]], &costs[starts[at] * kGroup], starts[at + 1] - starts[at]};
    }
  };

  Context& context_;
  Vector opening_costs_;
  std::vector<Hinges> hinges_;
  std::vector<Part> parts_;
  double work_ = 0;  // of one visit to every tile
};

}  // namespace mwcore::detail
