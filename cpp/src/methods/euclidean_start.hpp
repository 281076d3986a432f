// In many dimensions, a gauge such as linf sees few coordinates of each offset, so its splits
// follow noise. l2 sees them all, and its clusters are often the better start.
#pragma once

#include "clusters/partition.hpp"
#include "kernels/random.hpp"

namespace mwcore::detail {

/// Seeds as many centers under l2, descends from both starts under the partition's own distance,
/// and keeps the cheaper. Does nothing under l1 and l2, or in up to three dimensions.
void try_euclidean_start(Partition& partition, Random& random);

}  // namespace mwcore::detail
