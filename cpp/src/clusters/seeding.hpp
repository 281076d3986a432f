// Where centers start.
#pragma once

#include "clusters/partition.hpp"
#include "kernels/random.hpp"

namespace mwcore::detail {

/// Up to k distinct points of positive weight, drawn uniformly: the published methods' start.
Matrix random_points(const Rows& rows, Index k, Random& random);

/// Drops the centers without points, then opens centers until there are k or every point has
/// one of its own. Each round splits the clusters that gain most, so there are O(log k) rounds.
void grow(Partition& partition, Index k, Random& random);

/// The clusters from `first` on, in falling order of key(cluster).
template <class Key>
std::vector<Id> ranked(const Partition& partition, Id first, const Key& key) {
  std::vector<Id> ids = partition.all();
  ids.erase(ids.begin(), ids.begin() + first);
  std::stable_sort(ids.begin(), ids.end(), [&](Id a, Id b) {
    return key(partition.clusters[a]) > key(partition.clusters[b]);
  });
  return ids;
}

}  // namespace mwcore::detail
