// The step that makes a bound hold for free centers. With each distance replaced by a concave
// function below it, the gain is convex over a box, and so greatest at a corner. So is its
// knapsack.
#pragma once

#include "bounds/boxes/boxes.hpp"
#include "parts/sampling.hpp"

namespace mwcore::detail {

/// The points, all of some weight, and the terms on which a free center serves them.
struct Market {
  PointSet points;
  Vector demands;
  double rate = 1;
  double reach = INFINITY;
  double capacity = INFINITY;

  [[nodiscard]] Market part(const std::vector<Id>& ids) const {
    return {{points.points(ids, Eigen::seqN(0, points.points.cols())), points.weights(ids)},
            demands(ids),
            rate,
            reach,
            capacity};
  }
};

/// A place that gained too much.
struct Peak {
  Vector place;
  double gain;    // before anything was lowered
  double radius;  // the mean distance of the points that it gains from
};

struct Walked {
  Vector multipliers;
  std::vector<Peak> peaks;
};

/// Lowers the multipliers until no place at all gains more than `ceiling`. Where it finds one, it
/// goes `slack` below. Nothing if it was cut short.
/// Past `patience` nominal cycles in one part of the space, it lowers ever more and looks less.
std::optional<Walked> walk_boxes(Context& context, const Boxes& boxes, const Market& market,
                                 const Vector& multipliers, double ceiling, double slack,
                                 double patience);

}  // namespace mwcore::detail
