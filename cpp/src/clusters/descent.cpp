#include "clusters/descent.hpp"

#include "geometry/median.hpp"

namespace mwcore::detail {
namespace {

class Descender {
 public:
  Descender(Partition& partition, double tolerance)
      : partition_(partition), tolerance_(tolerance), targets_(partition.centers) {}

  /// False if no center has anywhere to go.
  bool choose_clusters() {
    moving_.clear();
    checked_.clear();
    stirred_.assign(partition_.size(), 0);
    for (Id j = partition_.fixed(); j < partition_.size(); ++j) {
      const Cluster& cluster = partition_.clusters[j];
      if (cluster.settled || cluster.members.empty()) continue;
      moving_.push_back(j);
      stirred_[j] = 1;
      for (const Id neighbour : cluster.neighbours) stirred_[neighbour] = 1;
    }
    for (Id j = 0; j < partition_.size(); ++j) {
      if (stirred_[j] != 0) checked_.push_back(j);
    }
    return !moving_.empty();
  }

  /// Borders between large clusters creep, so their centers overshoot by `momentum` times
  /// their last advance.
  void step_centers(double momentum) {
    partition_.for_each(moving_, 8, [&](Id j, int thread) {
      Cloud cloud = partition_.cloud(j, thread);
      Cluster& cluster = partition_.clusters[j];
      Coordinates center(partition_.center(j), cloud.n());
      cluster.settled = improve_center(partition_.metric(), cloud, center.data(), tolerance_);
      cluster.solved = false;
      auto target = targets_.row(j).transpose();
      if (momentum == 0 || cloud.size() < kCrowd || center == target) {
        target = center;
        return;
      }
      target.swap(center);
      center = target + momentum * (target - center);
      partition_.metric().retract(center.data());
      cluster.settled = false;
    });
  }

  void reassign(double negligible) {
    partition_.for_each(checked_, 8, [&](Id j, int thread) {
      Cluster& cluster = partition_.clusters[j];
      IdList<kMostNeighbours + 1> names;
      std::array<const double*, kMostNeighbours + 1> centers;
      names.push(j);
      for (const Id neighbour : cluster.neighbours) names.push(neighbour);
      for (int l = 0; l < names.count; ++l) centers[l] = partition_.center(names.ids[l]);
      Cloud cloud = partition_.cloud(j, thread);
      const double cost = find_leavers(partition_.metric(), cloud, {centers.data(), names.count},
                                       names.begin(), cluster.leaving);
      if (std::abs(cluster.cost - cost) <= negligible) cluster.settled = true;
      cluster.cost = cost;
    });
    partition_.deliver(checked_);
  }

 private:
  static constexpr Index kCrowd = 100;

  Partition& partition_;
  double tolerance_;
  Matrix targets_;  // where each center last stepped to, before momentum
  std::vector<Id> moving_;
  std::vector<Id> checked_;
  std::vector<char> stirred_;
};

}  // namespace

bool settle(Partition& partition, const Descent& descent) {
  Context& context = partition.context();
  Descender descender(partition, descent.tolerance * 3);
  double cost = partition.cost();
  double streak = 0;  // iterations since the momentum last had to be dropped
  for (Index iteration = 0; iteration < descent.max_iterations; ++iteration) {
    if (!descender.choose_clusters() || context.must_stop()) return true;
    const bool last = iteration + 1 == descent.max_iterations;
    const double momentum = last ? 0 : std::min(0.85, streak / (streak + 3));
    descender.step_centers(momentum);
    descender.reassign(0.1 * descent.tolerance * cost / partition.size());
    const double gain = cost - partition.cost();
    cost -= gain;
    if (descent.reported) context.report(cost, partition.size());
    const bool gained = gain > descent.tolerance * cost;
    if (!gained && momentum == 0) return true;
    streak = gained ? streak + 1 : 0;
  }
  return false;
}

void solve_centers(Partition& partition, double tolerance) {
  partition.for_each(partition.all(), 100, [&](Id j, int thread) {
    Cluster& cluster = partition.clusters[j];
    if (j < partition.fixed() || cluster.solved || cluster.members.empty()) return;
    Cloud cloud = partition.cloud(j, thread);
    solve_center(partition.metric(), cloud, partition.center(j), tolerance);
    cluster.solved = true;
    cluster.settled = true;
  });
}

}  // namespace mwcore::detail
