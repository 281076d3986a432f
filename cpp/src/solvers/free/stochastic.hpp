// For data without clusters. Many arrangements then cost so nearly the same that a sample cannot
// rank them, and a descent creeps from one saddle to the next. Stochastic gradient steps see all
// the points, and their noise, which falls with their length, anneals all the centers at once.
#pragma once

#include "solvers/free/partition/partition.hpp"

namespace mwcore::detail {

/// Under l2, if the points show no clusters and the effort is enough for so many centers.
bool suits_stochastic_descent(const Partition& partition, double effort);

/// Never raises the cost.
void descend_stochastically(Partition& partition, double effort, Random& random);

}  // namespace mwcore::detail
