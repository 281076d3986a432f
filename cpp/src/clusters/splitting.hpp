// Where a cluster could use a second center.
#pragma once

#include "clusters/partition.hpp"
#include "kernels/random.hpp"

namespace mwcore::detail {

/// Writes a site between cluster j's center and one of its members, drawn in proportion to
/// weight * distance. False if all the members lie at the center.
bool draw_site(const Partition& partition, Id j, Random& random, int thread, double* site);

/// Gives a site and a gain to each of these clusters that has changed much since it got them.
void plan_splits(Partition& partition, const std::vector<Id>& ids, std::uint64_t seed);

/// The same at once and for all clusters: the site is the costliest member, where a center is
/// sure to be used.
void plan_safe_splits(Partition& partition);

}  // namespace mwcore::detail
