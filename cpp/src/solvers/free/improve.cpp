#include "solvers/free/improve.hpp"

#include <cmath>

#include "geometry/median.hpp"
#include "parts/annealing.hpp"
#include "parts/stagnation.hpp"
#include "solvers/free/enumeration.hpp"
#include "solvers/free/moves/local_search.hpp"
#include "solvers/free/partition/descent.hpp"
#include "solvers/free/stochastic.hpp"

namespace mwcore::detail {
namespace {

// Temperatures, as shares of the mean gain of a split.
constexpr double kHot = 0.3;     // lets a region change its pattern
constexpr double kCold = 0.003;  // accepts next to nothing
/// A small problem has time to spare, and high barriers between its arrangements. It starts twice
/// as hot when it has so many points, a center counting as kPointsPerCenter of them.
constexpr double kSmallProblem = 400;
constexpr double kPointsPerCenter = 20;

// Moves at effort 1: kLeastMoves + kMoves * k^kMovesExponent. Arrangements multiply faster than k.
constexpr double kLeastMoves = 600;
constexpr double kMovesIn3D = 10;
constexpr double kMovesAbove3D = 50;  // nearly equal optima lie closer together there
constexpr double kMovesExponent = 1.6;
/// Times as many in up to three dimensions, where a descent stalls sooner unless the gauge is
/// round.
constexpr double kMovesUnlessRound = 2;

// Nominal cycles at effort 1. They bind where moves are dear: in large clusters, or under a slow
// gauge.
constexpr double kLeastWork = 2e8;
constexpr double kWorkPerCenter = 1e7;
constexpr double kCentersAtHalfWork = 1500;  // keeps a very large k to seconds

/// The estimates are refreshed once each cluster has met about two moves.
constexpr Index kMovesPerCenterAndRefresh = 2;
constexpr Index kLeastMovesPerRefresh = 30;

// The last gains on a sample are its own noise, and finishing on all the points needs time.
constexpr double kEffortOnSample = 0.35;
constexpr double kTimeOnSample = 0.7;
constexpr double kTimeOnAll = 0.95;

/// Where there are no clusters, a stochastic descent takes over after this share of the effort ...
constexpr double kEffortWithoutClusters = 0.03;
/// ... unless a center has fewer points. Single points count then, and only moves see them.
constexpr Index kCrowdedForChains = 100;
/// In up to three dimensions it follows the moves, if these are few because the clusters are large.
constexpr Index kCrowdedForMoves = 1000;

/// In place of a search; the finish goes on from there.
constexpr StoppingRule kPlainDescent{1e-4, 100};

Cooling cooling_for(const Partition& partition) {
  const double k = partition.size();
  const double size = static_cast<double>(partition.rows().count) + kPointsPerCenter * k;
  const double moves = partition.rows().n > 3 ? kMovesAbove3D : kMovesIn3D;
  const double work = kLeastWork + kWorkPerCenter * k / (1 + k / kCentersAtHalfWork);
  const bool stalls = partition.rows().n <= 3 && partition.metric().traits().shape != Shape::round;
  return {(stalls ? kMovesUnlessRound : 1) * (kLeastMoves + moves * std::pow(k, kMovesExponent)),
          work * step_dearness(partition.metric()), kHot * (1 + kSmallProblem / size), kCold};
}

/// The best centers so far.
class BestCenters {
 public:
  BestCenters(const Partition& partition, const Objective& objective) : objective_(objective) {
    offer(partition);
  }

  void offer(const Partition& partition) {
    if (value_of(partition) >= value()) return;
    cost_ = partition.cost();
    centers_ = partition.centers;
  }

  void report(Context& context) const { context.report(cost_, centers_.rows()); }

  void restore(Partition& partition) const {
    if (value_of(partition) > value()) partition.restart_from(centers_);
  }

  [[nodiscard]] double value() const { return objective_.value(cost_, centers_.rows()); }

 private:
  [[nodiscard]] double value_of(const Partition& partition) const {
    return objective_.value(partition.cost(), partition.size());
  }

  const Objective& objective_;
  Matrix centers_;
  double cost_ = INFINITY;
};

void anneal(Partition& partition, const Objective& objective, Annealing annealing, double effort,
            Random& random) {
  LocalSearch search(partition, objective, random);
  search.improve_greedily();
  BestCenters best(partition, objective);
  Stagnation stagnation(best.value(), effort);
  bool stagnant = false;
  while (!stagnant && annealing.next_cycle(cooling_for(partition))) {
    for (Index since_refresh = 0; !stagnant && annealing.cooling();) {
      const double before = objective.value(partition.cost(), partition.size());
      const Index moves = search.try_random_moves(annealing.temperature());
      annealing.count(moves);
      stagnation.note_trials(before, search.rises(), search.scale());
      since_refresh += moves;
      const bool due =
          since_refresh >= kMovesPerCenterAndRefresh * partition.size() + kLeastMovesPerRefresh;
      if (due || annealing.cold()) {
        search.refresh();
        since_refresh = 0;
      }
      best.offer(partition);
      stagnation.note_best(best.value(), moves, search.scale());
      stagnant = stagnation.reached(partition.size(), partition.rows().count);
      if (since_refresh == 0 || stagnant) best.report(partition.context());
    }
    best.restore(partition);
  }
}

/// Whether stochastic steps do better than most of the moves.
bool moves_are_futile(const Partition& partition, const Objective& objective, double effort) {
  return partition.rows().n > 3 && !objective.k_varies() &&
         partition.rows().count >= kCrowdedForChains * partition.size() &&
         suits_stochastic_descent(partition, effort);
}

bool has_choices(const Partition& partition, const Objective& objective) {
  if (objective.k_varies()) return true;
  const bool one_median = partition.size() == 1 && partition.metric().traits().flat &&
                          std::isinf(partition.metric().traits().cap);
  return !one_median && partition.size() > partition.fixed() && partition.cost() > 0;
}

}  // namespace

void improve(Partition& partition, const Objective& objective, const Sample& sample, double effort,
             Random& random) {
  Context& context = partition.context();
  partition.store_by_cluster();
  if (effort == 0 || !has_choices(partition, objective) || context.must_stop()) {
    descend(partition, kPlainDescent, Reporting::each_iteration);
  } else if (can_enumerate(partition)) {
    enumerate(partition, objective);
  } else if (moves_are_futile(partition, objective, effort)) {
    anneal(partition, objective, {context, kEffortWithoutClusters * effort, kTimeOnSample}, effort,
           random);
    if (sample.complete) descend_stochastically(partition, effort, random);  // else in the finish
  } else if (sample.complete) {
    anneal(partition, objective, {context, effort, kTimeOnAll}, effort, random);
    const bool few_moves = partition.rows().count >= kCrowdedForMoves * partition.size();
    if (few_moves && !objective.k_varies() && suits_stochastic_descent(partition, effort))
      descend_stochastically(partition, effort, random);
  } else {
    anneal(partition, objective, {context, kEffortOnSample * effort, kTimeOnSample}, effort,
           random);
  }
  context.fraction = Annealing::kShareOfRun;
}

}  // namespace mwcore::detail
