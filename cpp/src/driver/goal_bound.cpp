#include "driver/goal_bound.hpp"

#include "model/pair_costs.hpp"

namespace mwcore::detail {
namespace {

constexpr int kRadiusBisections = 6;
constexpr double kFirstFreeShrinking = 1e-3;  // a share of the radius
constexpr double kShrinkingGrowth = 4;

/// Pairs and sites cost nothing in it.
Task costless(Task task) {
  task.goal = Goal::sum;
  task.rate = 0;
  task.leaving = {task.leaving.budget};
  task.objective.penalty = 0;
  if (task.sites) task.sites->opening_costs.resize(0);
  return task;
}

/// Its cost is the number of centers.
Task counting(const Task& given) {
  Task task = costless(given);
  task.objective = {task.fixed.rows(), Objective::kUnlimited, 1, KRule::priced};
  return task;
}

/// The free centers that it takes to hold the demand, if all of it is served.
double count_by_capacity(const Task& task) {
  const Index fixed = task.fixed.rows();
  const bool by_weight =
      task.limits.demands == (task.volumes != nullptr ? task.volumes : task.rows.weights);
  if (task.leaving.allowed() && !by_weight) return 0;
  double left = -task.leaving.room();
  for (Index i = 0; i < task.rows.count; ++i) left += task.limits.demand(i);
  for (Index j = 0; j < fixed; ++j) left -= task.limits.range(j).with_rounding().most;
  return static_cast<double>(fixed) +
         (left > 0 ? std::ceil(left / task.limits.range(fixed).with_rounding().most) : 0);
}

Proof bound_count(const Task& task, std::optional<double> max_gap, Prover& prover) {
  const auto held = static_cast<double>(std::max<Index>(task.fixed.rows(), 1));
  const double least = std::max(held, task.sites ? 0 : count_by_capacity(task));
  if (least >= task.goal_value(prover.solution().score) ||
      (!task.sites && std::isinf(task.limits.max_distance)))
    return {least};
  Proof proof = prover.bound(counting(task), max_gap);
  proof.bound = std::max(proof.bound, least);
  return proof;
}

Proof bound_unserved(const Task& task, std::optional<double> max_gap, Prover& prover) {
  Task variant = costless(task);
  variant.leaving = Leaving::at(1);
  return prover.bound(variant, max_gap);
}

class RadiusProof {
 public:
  RadiusProof(Context& context, const Task& task, std::optional<double> max_gap, Prover& prover)
      : context_(context), task_(task), max_gap_(max_gap), prover_(prover) {}

  double run() {
    if (!task_.sites) {
      for (double share = std::max(kFirstFreeShrinking, max_gap_.value_or(0) / 2);
           share < 1 && !done(); share *= kShrinkingGrowth) {
        if (rule_out(radius() * (1 - share), false)) break;
      }
      if (bound_ == 0) bisect();
      return bound_;
    }
    close_gap(false);
    bisect();
    if (max_gap_) close_gap(true);
    return bound_;
  }

 private:
  [[nodiscard]] double radius() const { return prover_.solution().score.first; }
  [[nodiscard]] double aim() const { return radius() * (1 - max_gap_.value_or(0)); }
  [[nodiscard]] bool done() const {
    return bound_ >= aim() * (1 - kRadiusRounding) || prover_.must_stop();
  }

  /// Whether no plan has a radius below this one.
  bool rule_out(double limit, bool persists) {
    const DistancesAround around = distances_around(context_, task_, limit / (1 + kRadiusRounding));
    prover_.show_gap(1 - bound_ / radius());
    if (around.below >= 0 && !refutes(around.below, persists)) return false;
    bound_ = std::max(bound_, around.from);
    return true;
  }

  /// Without a min_load further centers do no harm, so it is enough that k are too few.
  bool refutes(double reach, bool persists) {
    Task within = task_;
    within.goal = Goal::sum;
    within.limits.max_distance = reach;
    Task relaxed = counting(within);
    for (LoadRange& range : relaxed.limits.ranges) range.least = 0;
    const bool exact = !task_.limits.has_least();
    return prover_.refutes(relaxed, static_cast<double>(task_.objective.max_k + 1),
                           persists && exact) ||
           (!exact && task_.sites && prover_.refutes(within, INFINITY, persists));
  }

  /// A plan that is found lowers the aim.
  void close_gap(bool persists) {
    for (double before = INFINITY; radius() < before && !done();) {
      before = radius();
      rule_out(aim(), persists);
    }
  }

  /// A bound to fall back on.
  void bisect() {
    double unproven = aim();
    for (int step = 0; step < kRadiusBisections && !done(); ++step) {
      unproven = std::min(unproven, aim());
      const double middle = (bound_ + unproven) / 2;
      if (middle <= bound_) return;
      if (!rule_out(middle, false)) unproven = middle;
    }
  }

  static constexpr double kRadiusRounding = 2 * kReachRounding;

  Context& context_;
  const Task& task_;
  std::optional<double> max_gap_;
  Prover& prover_;
  double bound_ = 0;
};

}  // namespace

Proof bound_goal(Context& context, const Task& task, std::optional<double> max_gap,
                 Prover& prover) {
  if (task.goal == Goal::worst) return {RadiusProof(context, task, max_gap, prover).run()};
  return (task.goal == Goal::covered ? bound_unserved : bound_count)(task, max_gap, prover);
}

Task ties_of(const Task& task, const Solution& solution) {
  Task ties = task;
  ties.goal = Goal::sum;
  if (task.objective.rule != KRule::priced)
    ties.objective = Objective::exactly(std::max(solution.score.k, task.objective.min_k));
  if (task.goal == Goal::worst)
    ties.limits.max_distance = std::min(solution.score.first, task.limits.max_distance);
  if (task.goal == Goal::covered) ties.leaving = {std::max(solution.unserved, kLeastBudget)};
  return ties;
}

}  // namespace mwcore::detail
