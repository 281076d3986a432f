#include "clusters/survey.hpp"

#include <limits>
#include <numeric>

namespace mwcore::detail {
namespace {

constexpr int kNearCenters = 7;  // always looked at, so that a tight cluster has neighbours too

/// One thread's part of a survey.
class Surveyor {
 public:
  void run(Partition& partition, const Block& table, Id j, int thread) {
    Cluster& cluster = partition.clusters[j];
    Cloud cloud = partition.cloud(j, thread);
    const Metric& metric = partition.metric();
    const double* center = partition.center(j);
    const double limit = reach(metric, cloud, center);
    choose_candidates(metric.reverse_distances(table, center, cloud.workspace()), table.count, j,
                      limit);
    cloud.workspace().spend(600 + table.count);
    pointers_.clear();
    for (const Id candidate : candidates_) pointers_.push_back(partition.center(candidate));
    const auto own =
        std::lower_bound(candidates_.begin(), candidates_.end(), j) - candidates_.begin();
    compare(metric, cloud, static_cast<Id>(own), cluster);
    choose_neighbours(static_cast<Id>(own), cluster, cloud.n());
  }

 private:
  /// A center y can take a point a from x only if rho(y - x) <= rho(x - a) + rho(a - x).
  static double reach(const Metric& metric, Cloud& cloud, const double* center) {
    double forward = 0;
    double back = 0;
    cloud.each([&](const Block& block, Index) {
      const auto largest = [&](const double* d) {
        return ConstCoordinates(d, block.count).maxCoeff();
      };
      forward = std::max(forward, largest(metric.distances(block, center, cloud.workspace())));
      if (metric.traits().symmetric) return;
      back = std::max(back, largest(metric.reverse_distances(block, center, cloud.workspace())));
    });
    return (forward + (metric.traits().symmetric ? forward : back)) * (1 + 1e-7);
  }

  /// The centers within the limit and the few nearest, in the order of their numbers.
  void choose_candidates(const double* distances, Id k, Id own, double limit) {
    candidates_.clear();
    near_.count = 0;
    double farthest = std::numeric_limits<double>::infinity();
    for (Id l = 0; l < k; ++l) {
      const double distance = distances[l];
      if (distance <= limit || l == own) candidates_.push_back(l);
      if (distance >= farthest || l == own) continue;
      int place = near_.count < kNearCenters ? near_.count++ : kNearCenters - 1;
      for (; place > 0 && distances[near_.ids[place - 1]] > distance; --place) {
        near_.ids[place] = near_.ids[place - 1];
      }
      near_.ids[place] = l;
      if (near_.count == kNearCenters) farthest = distances[near_.ids.back()];
    }
    for (const Id l : near_) {
      if (distances[l] <= limit) continue;
      candidates_.insert(std::lower_bound(candidates_.begin(), candidates_.end(), l), l);
    }
  }

  void compare(const Metric& metric, Cloud& cloud, Id own, Cluster& cluster) {
    const CenterList list{pointers_.data(), static_cast<int>(pointers_.size())};
    votes_.assign(list.count, 0);
    cluster.cost = 0;
    double loss = 0;
    cloud.each([&](const Block& block, Index first) {
      const Nearest nearest = cloud.workspace().two_nearest(block.count);
      metric.nearest(block, list, nearest, cloud.workspace());
      cloud.workspace().spend(block.count * (6 + 0.3 * list.count));
      for (int i = 0; i < block.count; ++i) {
        const bool stays = nearest.label[i] == own;
        ++votes_[stays ? nearest.second_label[i] : nearest.label[i]];
        if (stays) loss += block.weights[i] * (nearest.second_distance[i] - nearest.distance[i]);
      }
      cluster.cost +=
          list_leavers(cloud, block, first, nearest, own, candidates_.data(), cluster.leaving);
    });
    cluster.loss = loss;
  }

  /// The centers that are second choice for most members, filled up with the nearest ones.
  void choose_neighbours(Id own, Cluster& cluster, int n) {
    const int least = n == 1 ? 2 : 6;
    cluster.neighbours.count = 0;
    votes_[own] = 0;
    while (cluster.neighbours.count < kMostNeighbours) {
      const auto most = std::max_element(votes_.begin(), votes_.end());
      if (*most == 0) break;
      *most = 0;
      cluster.neighbours.push(candidates_[most - votes_.begin()]);
    }
    for (const Id l : near_) {
      if (cluster.neighbours.count < least) cluster.neighbours.push_new(l);
    }
  }

  std::vector<Id> candidates_;
  std::vector<const double*> pointers_;
  std::vector<Id> votes_;
  IdList<kNearCenters> near_{};
};

}  // namespace

Index survey(Partition& partition, const std::vector<Id>& ids) {
  const Rows centers = rows_of(partition.centers);
  Buffer<double> coordinates;
  Buffer<double> weights;
  kernels().load(centers, {nullptr, 0, centers.count},
                 coordinates.reserve(padded(centers.count) * centers.n),
                 weights.reserve(padded(centers.count)));
  const Block table{coordinates.data(), weights.data(), partition.size(), centers.n};
  struct alignas(64) PerThread : Surveyor {};
  std::vector<PerThread> surveyors(partition.context().threads());
  partition.for_each(ids, 40 + partition.size() / 4,
                     [&](Id j, int thread) { surveyors[thread].run(partition, table, j, thread); });
  return partition.deliver(ids);
}

}  // namespace mwcore::detail
