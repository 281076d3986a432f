#include "solvers/free/stochastic.hpp"

#include <array>
#include <cmath>

#include "model/assignment.hpp"
#include "parts/pass.hpp"

namespace mwcore::detail {
namespace {

// Data has no clusters if so many random points show ...
constexpr Index kShapeProbes = 1024;
/// ... distances that deviate by less than this share of their mean (0.38 in a square) ...
constexpr double kAlikeDistances = 0.45;
/// ... and no valleys: this share of the points lies within kBorderDepth of the way from a border
/// to their center. Even points on a line have that times (k - 1) / k, and more in more dimensions.
constexpr double kCrowdedBorders = 0.2;
constexpr double kBorderDepth = 0.2;

// The chains of a round, at effort 1, end with their visits to points or their nominal cycles.
constexpr double kRoundVisits = 2e6;
constexpr double kRoundVisitsPerPoint = 50;
constexpr double kRoundWork = 2.8e8;
constexpr double kMostEffortForChains = 16;
constexpr double kLeastVisitsPerCenter = 2500;  // fewer melt the arrangement and set no better one
constexpr double kTimeForChains = 0.5;          // of what is left; the last descent needs the rest
constexpr Index kBatchPerCenter = 4;  // points that are allocated at once, before the centers move
/// In up to three dimensions the sample is stratified, and the search on it does as well with more
/// centers than this.
constexpr Index kMostCentersIn3D = 32;

/// Few centers settle soon, in any of many mirror images that differ only by the points' chance.
/// So visits beyond these, and beyond a pass that judges the chain, go to further pairs of chains.
constexpr double kAmpleVisitsPerCenter = 2e4;

// A step's length, as a share of its cluster's mean distance. In each round pairs of chains cool
// from these, and the best so far starts the next. Many centers gain most from a hot start, and few
// from a mild one.
constexpr Index kPair = 2;
constexpr std::array<std::array<double, kPair>, 2> kHotSteps{{{0.2, 0.1}, {0.06, 0.03}}};
constexpr double kColdStep = 1e-3;

/// Nominal cycles to draw a point and step towards it.
double pull_work(Index n) { return 40 + 3 * static_cast<double>(n); }

double visits_in_round(const Partition& partition, double effort) {
  return std::min(effort, kMostEffortForChains) *
         std::min({kRoundVisits, kRoundVisitsPerPoint * static_cast<double>(partition.rows().count),
                   kRoundWork / (partition.context().cost_of(1, partition.size()) +
                                 pull_work(partition.rows().n))});
}

/// Of the round metrics in flat space, l2 alone is its own round coordinates.
bool is_plain_l2(const Metric& metric, Index n) {
  const Metric::Traits& traits = metric.traits();
  if (traits.shape != Shape::round || !traits.flat || !traits.symmetric ||
      std::isfinite(traits.cap))
    return false;
  const Vector probe = Vector::LinSpaced(n, 1, 2);
  Vector image = probe;
  metric.to_round(image.data());
  return image == probe;
}

/// What random points show of a partition.
struct Probes {
  explicit Probes(const Partition& partition) {
    CenterPointers pointers;
    const CenterList centers = pointers.of(partition.centers);
    Random random(0);
    std::vector<Id> ids(kShapeProbes);
    for (Id& id : ids) id = static_cast<Id>(random.below(partition.rows().count));
    Workspace& workspace = partition.context().workspace();
    Cloud(partition.rows(), all_of(ids), workspace).each([&](const Block& block, Index) {
      const Nearest nearest = workspace.two_nearest(block.count);
      partition.metric().nearest(block, centers, nearest, workspace);
      for (int i = 0; i < block.count; ++i) {
        const double w = block.weights[i];
        const double own = nearest.distance[i];
        const double next = nearest.second_distance[i];
        const double gap = (partition.centers.row(nearest.label[i]) -
                            partition.centers.row(nearest.second_label[i]))
                               .squaredNorm();
        weight += w;
        cost += w * own;
        squared_cost += w * own * own;
        // (next^2 - own^2) / gap runs from 0 on the border to 1 at the center.
        if (next * next - own * own < kBorderDepth * gap) near_border += w;
      }
    });
  }

  [[nodiscard]] bool show_no_clusters(double k) const {
    const double mean = cost / weight;
    return cost > 0 && near_border >= kCrowdedBorders * (k - 1) / (k + 1) * weight &&
           squared_cost / weight <= (1 + kAlikeDistances * kAlikeDistances) * mean * mean;
  }

  double weight = 0;
  double cost = 0;
  double squared_cost = 0;
  double near_border = 0;
};

/// Random points pull their nearest center towards them, by ever shorter steps.
class Chain {
 public:
  Chain(const Partition& partition, double visits)
      : partition_(partition),
        batch_(padded(kBatchPerCenter * partition.size())),
        batches_(static_cast<Index>(visits) / batch_),
        end_(partition.context().time_after(kTimeForChains)),
        reaches_(Vector::Zero(partition.size())) {
    for (Id j = partition.fixed(); j < partition.size(); ++j) {
      double weight = 0;
      double heaviest = 0;
      for (const Id member : partition.clusters[j].members) {
        weight += weight_of(partition.rows(), member);
        heaviest = std::max(heaviest, weight_of(partition.rows(), member));
      }
      if (weight > 0) reaches_[j] = partition.clusters[j].cost / weight / heaviest;
    }
  }

  [[nodiscard]] bool late() const {
    return (end_ != Control::kNever && partition_.context().control().elapsed() >= end_) ||
           partition_.context().out_of_time();
  }

  void cool(Matrix& centers, double hot, Random random, Workspace& workspace) const {
    CenterPointers pointers;
    const CenterList list = pointers.of(centers);
    std::vector<Id> ids(batch_);
    const double cooling = std::pow(kColdStep / hot, 1 / static_cast<double>(batches_));
    double step = hot;
    for (Index batch = 0; batch < batches_ && !late(); ++batch) {
      for (Id& id : ids) id = static_cast<Id>(random.below(partition_.rows().count));
      Cloud(partition_.rows(), all_of(ids), workspace).each([&](const Block& block, Index) {
        const Nearest nearest = workspace.nearest(block.count);
        partition_.metric().nearest(block, list, nearest, workspace);
        pull(block, nearest, step, centers);
        workspace.spend(block.count * pull_work(block.n));
      });
      step *= cooling;
    }
  }

 private:
  /// The gradient of a distance has the length 1. No step goes past its point.
  void pull(const Block& block, const Nearest& nearest, double step, Matrix& centers) const {
    for (int i = 0; i < block.count; ++i) {
      const double length = step * block.weights[i] * reaches_[nearest.label[i]];
      if (length == 0) continue;
      const double share = length / std::max(nearest.distance[i], length);
      const double* point = block.coordinates + block_index(i, 0, block.n);
      double* center = centers.row(nearest.label[i]).data();
      for (Index c = 0; c < block.n; ++c) center[c] += share * (point[c * kGroup] - center[c]);
    }
  }

  const Partition& partition_;
  Index batch_;
  Index batches_;
  double end_;      // by the clock
  Vector reaches_;  // a step of 1, for each unit of weight; 0 for a fixed center
};

}  // namespace

bool suits_stochastic_descent(const Partition& partition, double effort) {
  const Index n = partition.rows().n;
  const Index k = partition.size();
  return k > std::max(partition.fixed(), 1) && (n > 3 || k <= kMostCentersIn3D) &&
         visits_in_round(partition, effort) >=
             kPair * kLeastVisitsPerCenter * static_cast<double>(k) &&
         is_plain_l2(partition.metric(), n) && Probes(partition).show_no_clusters(partition.size());
}

void descend_stochastically(Partition& partition, double effort, Random& random) {
  Context& context = partition.context();
  const double visits = visits_in_round(partition, effort);
  const double ample = std::max(kAmpleVisitsPerCenter * partition.size(),
                                static_cast<double>(partition.rows().count));
  const Index chains = kPair * std::max<Index>(1, static_cast<Index>(visits / ample) / kPair);
  const Chain chain(partition, visits / static_cast<double>(chains));
  Pass pass(context, partition.rows());
  Matrix best = partition.centers;
  double least = partition.cost();
  for (const auto& hot : kHotSteps) {
    std::vector<Matrix> ends(chains, best);
    const std::uint64_t seed = random.bits();
    context.for_each(chains, INFINITY, [&](Index i, int thread) {
      chain.cool(ends[i], hot[i % kPair], Random(seed, i), context.workspace(thread));
    });
    if (context.must_stop() || chain.late()) {
      context.note_hurry();
      break;
    }
    for (const Matrix& end : ends) {
      const double cost = pass.run(Pass::Kind::cost, end, 0, nullptr).cost().sum();
      if (cost >= least) continue;
      least = cost;
      best = end;
    }
  }
  if (least < partition.cost()) partition.restart_from(best);
}

}  // namespace mwcore::detail
