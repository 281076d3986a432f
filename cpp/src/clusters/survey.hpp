#pragma once

#include "clusters/partition.hpp"

namespace mwcore::detail {

/// Sends each member of these clusters to its nearest center of all, and notes the clusters'
/// neighbours and losses. Returns the number of points that moved.
Index survey(Partition& partition, const std::vector<Id>& ids);

/// A new partition whose clusters have all been surveyed.
Partition surveyed(Context& context, const Rows& rows, Matrix centers, Index fixed);

}  // namespace mwcore::detail
