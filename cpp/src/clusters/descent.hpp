// Descent: each center steps towards the median of its points, and the points follow.
#pragma once

#include "clusters/partition.hpp"

namespace mwcore::detail {

struct Descent {
  /// It ends when an iteration gains less than this share of the cost.
  double tolerance;
  Index max_iterations;
  /// Whether its iterations go into the history.
  bool reported = false;
};

/// Points pass only to the neighbours that the last survey found. False if the iterations ran out.
bool settle(Partition& partition, const Descent& descent);

/// Makes each center that is not yet solved the median of its members. Their costs are out of
/// date until the next survey.
void solve_centers(Partition& partition, double tolerance);

}  // namespace mwcore::detail
