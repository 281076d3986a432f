// One center's points, and how points pass from one cluster to another.
#pragma once

#include <array>
#include <vector>

#include "geometry/metric.hpp"

namespace mwcore::detail {

constexpr int kMostNeighbours = 12;

/// A short list of clusters.
template <int Capacity>
struct IdList {
  std::array<Id, Capacity> ids;
  int count = 0;

  [[nodiscard]] const Id* begin() const { return ids.data(); }
  [[nodiscard]] const Id* end() const { return ids.data() + count; }
  void push(Id id) { ids[count++] = id; }
  void push_new(Id id) {
    if (std::find(begin(), end(), id) == end()) push(id);
  }
};

using Neighbours = IdList<kMostNeighbours>;

/// A point on its way to a nearer center.
struct Transfer {
  Id position;  // among the members it leaves
  Id point;
  Id to;
  double cost;  // at its new center
};

struct alignas(64) Cluster {
  std::vector<Id> members;
  double cost = 0;

  // As of the last survey.
  Neighbours neighbours{};  // where the members would go next
  double loss = 0;          // the rise in cost if the center were closed

  // As of the last plan to split it.
  std::vector<double> site;  // a good place for a second center; empty before the first plan
  double gain = 0;           // the fall in cost if one were opened there
  Index churn = 0;           // points that have come or gone since

  bool settled = false;  // more steps would not help the center
  bool solved = false;   // the center is the median of these members
  std::vector<Transfer> leaving;

  void note_change(Index points) {
    churn += points;
    settled = false;
    solved = false;
  }
};

/// Lists the points of a block that `nearest` gives to a center other than number `own`, under
/// the clusters' `names`, and returns the cost of those that stay. Spoils the distances.
inline double list_leavers(const Cloud& cloud, const Block& block, Index first,
                           const Nearest& nearest, Id own, const Id* names,
                           std::vector<Transfer>& leaving) {
  for (int group = 0; group < block.count; group += kGroup) {
    const int end = std::min(group + kGroup, block.count);
    if (end == group + kGroup) {
      Id foreign = 0;
      for (int i = 0; i < kGroup; ++i) foreign |= nearest.label[group + i] ^ own;
      if (foreign == 0) continue;
    }
    for (int i = group; i < end; ++i) {
      if (nearest.label[i] == own) continue;
      leaving.push_back({static_cast<Id>(first + i), static_cast<Id>(cloud.row(first + i)),
                         names[nearest.label[i]], block.weights[i] * nearest.distance[i]});
      nearest.distance[i] = 0;
    }
  }
  return ConstCoordinates(block.weights, block.count)
      .dot(Coordinates(nearest.distance, block.count));
}

/// The same for a whole cloud against `centers`, of which the first is its own.
inline double find_leavers(const Metric& metric, Cloud& cloud, CenterList centers, const Id* names,
                           std::vector<Transfer>& leaving) {
  double cost = 0;
  leaving.clear();
  cloud.each([&](const Block& block, Index first) {
    const Nearest nearest = cloud.workspace().nearest(block.count);
    metric.nearest(block, centers, nearest, cloud.workspace());
    cost += list_leavers(cloud, block, first, nearest, 0, names, leaving);
  });
  return cost;
}

inline void remove_leavers(std::vector<Id>& members, const std::vector<Transfer>& leaving) {
  for (auto transfer = leaving.rbegin(); transfer != leaving.rend(); ++transfer) {
    members[transfer->position] = members.back();
    members.pop_back();
  }
}

}  // namespace mwcore::detail
