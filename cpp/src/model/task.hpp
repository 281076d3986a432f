// A problem that has been checked, in the coordinates that the metric works in.
#pragma once

#include "model/chunks.hpp"
#include "model/limits.hpp"
#include "model/objective.hpp"
#include "model/site_set.hpp"
#include "model/space.hpp"
#include "model/tariff.hpp"
#include "mwcore/solve.hpp"
#include "runtime/context.hpp"

namespace mwcore::detail {

/// What it costs to serve a point over a distance.
struct PairRule {
  const double* weights = nullptr;  // null: all 1, and so for the demands
  const double* demands = weights;
  /// No farther pair may be used, and so none of infinite cost.
  double reach = std::numeric_limits<double>::max();
  double rate = 1;  // for a unit of weight over a unit of distance
  Leaving leaving{};
  const double* volumes = nullptr;  // see Task
  const Tariff* tariff = nullptr;   // null unless it applies

  [[nodiscard]] double weight(Index point) const { return weights != nullptr ? weights[point] : 1; }
  [[nodiscard]] double demand(Index point) const { return demands != nullptr ? demands[point] : 1; }
  /// The weight that is left out with it.
  [[nodiscard]] double volume(Index point) const {
    return volumes != nullptr ? volumes[point] : weight(point);
  }
  /// Whether it has to be served.
  [[nodiscard]] bool is_client(Index point) const { return weight(point) > 0 || demand(point) > 0; }
  /// Without the tariff. Infinity forbids the pair.
  [[nodiscard]] double served(Index point, double distance) const {
    return distance <= reach ? rate * weight(point) * distance : is_client(point) ? INFINITY : 0;
  }
  [[nodiscard]] double served(Index point, Index site, double distance) const {
    if (tariff == nullptr) return served(point, distance);
    const double freight = tariff->freight_of(point, site, distance);
    if (distance > reach || freight == INFINITY) return served(point, INFINITY);
    return rate * (weight(point) * freight + demand(point) * tariff->handling_at(site));
  }
  [[nodiscard]] double left_out(Index point) const {
    return volume(point) * leaving.price_of(point);
  }
  /// The distance over which serving it costs as much.
  [[nodiscard]] double leaving_distance(Index point) const {
    return volumes != nullptr && weight(point) > 0 ? left_out(point) / weight(point)
                                                   : leaving.price_of(point);
  }
  /// What the point costs without any center.
  [[nodiscard]] double ceiling(Index point) const {
    return leaving.priced() ? left_out(point) : served(point, INFINITY);
  }
  /// The cheaper of the two, if no load is limited.
  [[nodiscard]] double cost(Index point, Index site, double distance) const {
    return std::min(served(point, site, distance), ceiling(point));
  }
};

/// It borrows whatever it points to.
struct Task {
  const Problem* problem;  // as the caller gave it
  const Space* space;
  /// The points and their weights, or the precomputed costs. With chunks, only the shape is set.
  Rows rows;
  Rows given;  // the same in the caller's coordinates
  double total_weight;
  const Chunks* chunks = nullptr;

  Objective objective{};
  Matrix fixed{};     // each of these three has no rows if there are none
  Matrix init{};      // the caller's start, without the fixed centers
  Matrix previous{};  // the same for a sweep's last answer, which has too few centers
  /// Unless the centers are free.
  std::optional<SiteSet> sites{};
  Limits limits{rows.weights};
  Leaving leaving{};
  Goal goal = Goal::sum;
  double rate = 1;
  bool any_plan = false;  // that meets the limits will do
  /// Where rates differ, the weights of `rows` have them in it, and these are the true ones. Both
  /// have the same total.
  const double* volumes = nullptr;
  Tariff tariff{};
  /// The caller's distances and money, for one of the task's.
  double circuity = 1;
  double money_unit = 1;

  [[nodiscard]] PairRule pair_rule() const {
    return {rows.weights,
            limits.demands,
            std::min(limits.max_distance * (1 + kReachRounding), PairRule{}.reach),
            rate,
            leaving,
            volumes,
            tariff.applies() ? &tariff : nullptr};
  }
  /// Whether the cost of serving is something else than a multiple of the objective.
  [[nodiscard]] bool prices_differ() const { return volumes != nullptr || tariff.applies(); }
  /// Whether some points cost more to leave out than others, for their weight.
  [[nodiscard]] bool leaving_differs() const {
    return leaving.prices != nullptr || (volumes != nullptr && leaving.allowed());
  }
  [[nodiscard]] double opening_cost(Id site) const { return sites ? sites->opening_cost(site) : 0; }
  /// Whether something comes before the cost: the goal, or the number of centers.
  [[nodiscard]] bool ranks_by_goal() const {
    return goal != Goal::sum || objective.rule == KRule::fewest;
  }
  [[nodiscard]] double goal_value(const Score& score) const {
    if (goal != Goal::sum) return score.first;
    return ranks_by_goal() ? static_cast<double>(score.k) : objective.value(score);
  }
  [[nodiscard]] bool in_memory() const { return chunks == nullptr; }

  /// The centers that the answer must be no worse than.
  [[nodiscard]] const Matrix& start() const { return init.rows() > 0 ? init : previous; }

  /// From these centers, the fixed ones first, and their sites.
  void start_from(const Matrix& centers, const std::vector<Id>& their_sites) {
    init = centers.bottomRows(centers.rows() - fixed.rows());
    if (sites) sites->start.assign(their_sites.begin() + fixed.rows(), their_sites.end());
  }
  void forget_start() {
    init.resize(0, fixed.cols());
    previous = init;
    if (sites) sites->start.clear();
  }
  [[nodiscard]] Matrix with_fixed(const Matrix& movable) const {
    Matrix centers(fixed.rows() + movable.rows(), fixed.cols());
    centers.topRows(fixed.rows()) = fixed;
    centers.bottomRows(movable.rows()) = movable;
    return centers;
  }
};

}  // namespace mwcore::detail
