// Finding the number of centers. Both functions start from a partition with few of them.
#pragma once

#include "clusters/relocation.hpp"

namespace mwcore::detail {

/// Leaves a partition near the least objective + penalty * k, with at most goal.k centers.
void choose_k_by_penalty(Partition& partition, const Goal& goal, Random& random);

/// Leaves the partition that describes the points most briefly, with at most max_k centers.
/// The points must be distinct; they stand for so many `rows`.
void choose_k_by_criterion(Partition& partition, Index max_k, Index rows, Random& random);

}  // namespace mwcore::detail
