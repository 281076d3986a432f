#include "driver/certify.hpp"

#include <iomanip>

#include "bounds/boxes/boxes.hpp"
#include "driver/goal_bound.hpp"
#include "geometry/refuse.hpp"
#include "model/ledger.hpp"

namespace mwcore::detail {
namespace {

// The time of a proof grows with these, to minutes.
constexpr Index kMostCertifiedPoints = 200000;
constexpr double kMostCertifiedPairs = 1e9;

constexpr double kBoundRounding =
    3e-9;                           // covers that of a proof, and the one that a load is allowed
constexpr double kWidestGap = 0.9;  // a proof needs a bound above 0 to aim at
constexpr double kTimeForGoal = 0.85;
constexpr double kProgressForGoal = 0.5;

/// Only rounding may lift a bound above a plan. Anything more is a fault, and must show. Where a
/// gap is asked for, a bound that only rounding keeps below the plan counts as meeting it.
double settled(double bound, double value, const Options& options) {
  const bool meets =
      std::abs(bound - value) <= kBoundRounding * value && (options.max_gap || bound > value);
  return meets ? value : std::max(bound, 0.0);
}

double gap_of(double bound, double value) { return bound < value ? (value - bound) / value : 0; }

std::string shortfall(const Task& task, double gap, bool too_large) {
  const char* cause =
      !task.sites
          ? "free centers are not branched on; give sites, such as 'points', or allow a wider gap"
      : too_large ? "too many pairs of a point and a site are left to branch on; unite near "
                    "points, or give fewer sites"
                  : "the plans that would close it miss a limit by its rounding; change the limits "
                    "slightly";
  return join("the proven gap is ", std::setprecision(3), 100 * gap,
              "%, which is above max_gap: ", cause);
}

}  // namespace

void check_certifiable(const Task& task, const char* option) {
  if (!task.sites && task.space->n() > kMostProofDimensions) {
    refuse(option, " needs free centers to have at most ", kMostProofDimensions,
           " dimensions, not ", task.space->n(),
           "; with sites, such as 'points', any number will do");
  }
  if (task.rows.count > kMostCertifiedPoints)
    refuse(option, " takes at most ", kMostCertifiedPoints, " points, not ", task.rows.count,
           "; unite near ones and add up their weights");
  if (task.sites &&
      static_cast<double>(task.rows.count * task.sites->size()) > kMostCertifiedPairs) {
    refuse(option, " takes at most ", static_cast<Index>(kMostCertifiedPairs),
           " pairs of a point and a site, not ", task.rows.count, " x ", task.sites->size());
  }
}

void certify(Context& context, const Task& task, const Options& options,
             const IntegerSolver& outside, Solution& solution) {
  context.begin_run(options.progress);
  Prover prover(context, task, options, outside, solution);
  const double first_goal = task.goal_value(solution.score);
  Proof goal;
  if (task.ranks_by_goal()) {
    prover.begin_stage(kTimeForGoal, {0, kProgressForGoal});
    goal = bound_goal(context, task, options.max_gap, prover);
  }
  prover.begin_stage(1, {task.ranks_by_goal() ? kProgressForGoal : 0, 1});
  if (task.goal_value(solution.score) < first_goal) prover.polish(ties_of(task, solution));
  const Task ties = ties_of(task, solution);
  // The gap is a share of the caller's total, which differs from the task's value by a constant.
  const double offset =
      has_money(*task.problem)
          ? ledger_of(task, solution).total / task.money_unit - task.objective.value(solution.score)
          : 0;
  const auto own_gap = [&]() -> std::optional<double> {
    const double value = task.objective.value(solution.score);
    if (!options.max_gap || offset == 0 || value == 0) return options.max_gap;
    return std::clamp(*options.max_gap * (1 + offset / value), 0.0, kWidestGap);
  };
  Proof cost;
  for (std::optional<double> asked = INFINITY; own_gap() < asked;) {
    asked = own_gap();
    cost = prover.bound(ties, asked);
  }

  const double value = task.objective.value(solution.score);
  const double goal_value = task.goal_value(solution.score);
  const double least = task.objective.price_of(std::max<Index>(task.fixed.rows(), 1));
  solution.lower_bound = settled(std::max(cost.bound, least), value, options);
  solution.goal_bound =
      task.ranks_by_goal() ? settled(goal.bound, goal_value, options) : solution.lower_bound;
  if (solution.status != Status::stopped)
    solution.status = context.interruption().value_or(solution.status);
  const double gap = std::max(gap_of(*solution.lower_bound + offset, value + offset),
                              task.ranks_by_goal() ? gap_of(*solution.goal_bound, goal_value) : 0);
  const bool sound = *solution.lower_bound <= value && *solution.goal_bound <= goal_value;
  if (options.max_gap && gap <= *options.max_gap && sound) {
    solution.status = Status::optimal;
  } else if (options.max_gap && sound && !context.interruption()) {
    solution.shortfall = shortfall(task, gap, goal.too_large || cost.too_large);
  }
}

}  // namespace mwcore::detail
