#include "clusters/seeding.hpp"

#include <numeric>
#include <set>

#include "clusters/descent.hpp"
#include "clusters/splitting.hpp"
#include "clusters/survey.hpp"

namespace mwcore::detail {
namespace {

constexpr double kNearly = 0.6;

/// The sites of the clusters that gain most. Their plans are then used up. A round takes about a
/// quarter of the clusters: more if the rest gain nearly as much, fewer if they gain far less.
Matrix take_best_sites(Partition& partition, Index most) {
  const std::vector<Id> order =
      ranked(partition, 0, [](const Cluster& cluster) { return cluster.gain; });
  const double top = partition.clusters[order[0]].gain;
  Matrix sites(std::min(most, size_of(order)), partition.rows().n);
  Index count = 0;
  double taken = 0;
  for (; count < sites.rows(); ++count) {
    Cluster& cluster = partition.clusters[order[count]];
    const auto rank = static_cast<double>(count);
    const double mean = count > size_of(order) / 32 ? taken / rank : 0;
    const double bar = count > size_of(order) / 4 ? top : mean;
    if (cluster.gain <= kNearly * bar) break;
    taken += cluster.gain;
    sites.row(count) = ConstCoordinates(cluster.site.data(), sites.cols());
    cluster.site.clear();
  }
  return sites.topRows(count);
}

}  // namespace

Matrix random_points(const Rows& rows, Index k, Random& random) {
  std::vector<Id> order(rows.count);
  std::iota(order.begin(), order.end(), 0);
  Matrix points(std::min<Index>(k, rows.count), rows.n);
  std::set<std::vector<double>> seen;
  std::vector<double> point(rows.n);
  Index count = 0;
  for (Index i = 0; i < rows.count && count < k; ++i) {
    std::swap(order[i], order[i + random.below(rows.count - i)]);
    if (weight_of(rows, order[i]) == 0) continue;
    copy_row(rows, order[i], point.data());
    if (seen.insert(point).second) points.row(count++) = Coordinates(point.data(), rows.n);
  }
  return points.topRows(count);
}

void grow(Partition& partition, Index k, Random& random) {
  partition.drop_empty();
  bool stalled = false;
  while (partition.size() < k) {
    const Id before = partition.size();
    const double cost = partition.cost();
    const bool safe = stalled || partition.context().must_stop();
    if (safe) {
      plan_safe_splits(partition);
    } else {
      plan_splits(partition, partition.all(), random.bits());
    }
    partition.open(take_best_sites(partition, k - before));
    survey(partition, partition.all());
    if (!safe) settle(partition, {1e-3, 2});
    partition.drop_empty();
    stalled = partition.size() <= before;
    if (stalled && safe && !(partition.cost() < cost)) break;
  }
}

}  // namespace mwcore::detail
