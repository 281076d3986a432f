#include "driver/goals.hpp"

#include "driver/goal_bound.hpp"
#include "driver/run.hpp"
#include "model/pair_costs.hpp"
#include "mwcore/infeasible.hpp"
#include "parts/leaving.hpp"
#include "runtime/side_run.hpp"
#include "solvers/cover/settle.hpp"

namespace mwcore::detail {

namespace {

constexpr double kProbingEffort = 0.03;  // only whether there is a plan matters
constexpr double kProbingTime = 0.2;     // of what is left
constexpr double kEffortForTies = 0.3;
constexpr double kCoveringTime = 0.85;
constexpr double kCoveringShare = 0.9;  // of the progress
/// With more points, the search among ties keeps to the points that are served, and is brief.
constexpr Index kMostPointsForTies = 200;
constexpr double kEffortForManyTies = 0.05;
/// With more coordinates, free centers only descend, while a step gains this share.
constexpr Index kMostNumbersForTies = 10000;
constexpr double kWorthSettling = 1e-4;
constexpr double kRadiusTolerance = 1e-7;  // for free centers
constexpr double kOutweighingPrice = 1e4;  // times the dearest service

class GoalSearch {
 public:
  GoalSearch(Context& context, const Task& task, double effort, Random& random)
      : context_(context), task_(task), plain_(task), effort_(effort), random_(random) {
    plain_.goal = Goal::sum;
  }

  Solution run() {
    const bool covered = can_cover(task_) && cover();
    if (task_.goal == Goal::worst) {
      if (!covered || can_branch(task_)) shrink_radius();
    } else if (task_.goal == Goal::covered) {
      if (!covered || can_branch(task_)) cover_most();
    } else if (!covered) {
      count_down();
    }
    plain_ = ties_of(task_, best_);
    if (best_.score.feasible() && !context_.must_stop()) {
      plain_.start_from(best_.plan.centers, best_.plan.sites);
      const bool many = covered && task_.rows.count > kMostPointsForTies && !can_branch(task_);
      if (many && !task_.sites && task_.rows.count * task_.rows.n > kMostNumbersForTies) {
        settle();
      } else if (many) {
        lower_cost_of_served();
      } else {
        probe(plain_, kEffortForTies * effort_, 1);
      }
    }
    if (task_.objective.rule == KRule::fewest && can_branch(task_))
      branch_on_sites(context_, task_, std::max(effort_, 1.0), best_);
    best_.history = context_.take_history();
    return std::move(best_);
  }

 private:
  /// Keeps what is better by the true goal. True if the variant has a solution.
  bool offer(Solution found) {
    const bool solves = found.score.feasible();
    judge(task_, found);
    if ((solves || best_.score.k == 0) && task_.objective.better(found.score, best_.score))
      best_ = std::move(found);
    if (best_.score.feasible()) context_.report(best_.score.cost, best_.score.k);
    return solves;
  }

  Solution solve(const Task& variant, double effort, double time_share) {
    SideRun side(context_, time_share);
    Solution found = find_solution(side.context(), variant, Search{effort}, random_);
    side.pass_on_hurry();
    return found;
  }
  bool probe(const Task& variant, double effort, double time_share) {
    return offer(solve(variant, effort, time_share));
  }
  bool probe(Task variant) {
    variant.any_plan = true;
    // Branching finds a plan sooner than annealing does.
    return probe(variant, can_branch(variant) ? 0 : std::min(effort_, kProbingEffort),
                 kProbingTime);
  }

  /// Serves the nearest points within the radius, and leaves out what the budget allows.
  void offer_within(Plan plan, double radius) {
    Task variant = plain_;
    variant.limits.max_distance = std::min(radius, task_.limits.max_distance);
    if (task_.goal == Goal::covered) variant.leaving = {kLeastBudget};
    Solution found = evaluate_leaving(context_, variant, std::move(plan));
    judge(task_, found);
    found.status = Status::converged;
    if (found.score.k <= task_.objective.max_k) offer(std::move(found));
  }

  /// True if the search for covers has found a plan.
  bool cover() {
    SideRun side(context_, kCoveringTime);
    run_cover(side.context(), task_, effort_, random_, [&](Plan plan, double radius) {
      offer_within(std::move(plan), radius);
      if (best_.score.feasible())
        side.report_as(best_.score.cost, best_.score.k, {0, kCoveringShare});
    });
    side.pass_on_hurry();
    return best_.score.feasible();
  }

  void settle() {
    const double reach = plain_.limits.max_distance;
    for (double before = INFINITY;
         best_.score.value() < before * (1 - kWorthSettling) && !context_.must_stop();) {
      before = best_.score.value();
      offer_within(settle_centers(context_, task_, best_, reach), reach);
    }
  }

  void lower_cost_of_served() {
    Task kept = plain_;
    Vector weights(task_.rows.count);
    Vector demands(task_.rows.count);
    if (task_.leaving.allowed()) {
      for (Id i = 0; i < weights.size(); ++i) {
        const bool served = best_.assignment.labels[i] >= 0;
        weights[i] = served ? weight_of(task_.rows, i) : 0;
        demands[i] = served ? task_.limits.demand(i) : 0;
      }
      kept.rows.weights = weights.data();
      kept.limits.demands = demands.data();
      kept.total_weight = weights.sum();
      kept.leaving = {};
    }
    if (kept.total_weight == 0 || best_.score.k == task_.fixed.rows()) return;
    SideRun side(context_);
    side.report_as(best_.score.cost, best_.score.k, {kCoveringShare, 1});
    Plan plan =
        find_plan(side.context(), kept, best_.plan, Search{kEffortForManyTies * effort_}, random_);
    side.pass_on_hurry();
    offer_within(std::move(plan), plain_.limits.max_distance);
  }

  /// The greatest distance of a pair that is below this one, or -1. Free centers have any.
  [[nodiscard]] double distance_below(double radius) const {
    if (!task_.sites) return radius > 0 ? radius * (1 - kRadiusTolerance) : -1;
    return distances_around(context_, task_, radius / (1 + 2 * kReachRounding)).below;
  }

  /// Bisection. A plan's own radius bounds the next step.
  void shrink_radius() {
    const bool nearly_least = best_.score.feasible();
    if (!nearly_least && !probe(plain_)) return;
    Task variant = plain_;
    for (double too_short = -1; !context_.must_stop();) {
      const double next = distance_below(best_.score.first);
      if (next <= too_short) return;
      const double middle = (std::max(too_short, 0.0) + best_.score.first) / 2;
      variant.limits.max_distance = nearly_least ? next : std::min(middle, next);
      variant.start_from(best_.plan.centers, best_.plan.sites);
      if (!probe(variant)) too_short = variant.limits.max_distance;
    }
  }

  void cover_most() {
    Task variant = plain_;
    if (variant.sites) variant.sites->opening_costs.resize(0);
    variant.tariff.handling.clear();
    const double reach =
        task_.tariff.has_freight() ? task_.tariff.dearest_freight : task_.limits.max_distance;
    variant.leaving = Leaving::at(reach > 0 && std::isfinite(reach) ? kOutweighingPrice * reach
                                                                    : kOutweighingPrice);
    Solution found = solve(variant, effort_, 1 - kEffortForTies);
    if (can_branch(variant)) {
      variant.rate = 0;
      judge(variant, found);
      branch_on_sites(context_, variant, std::max(effort_, 1.0), found);
    }
    offer(std::move(found));
  }

  /// k doubles until there is a plan, and is then bisected.
  void count_down() {
    Index most = std::min(
        task_.objective.max_k,
        task_.sites ? task_.sites->size()
                    : task_.fixed.rows() + most_free_centers(task_.rows.count, task_.limits.split));
    Task variant = plain_;
    Index too_few = std::max<Index>(task_.fixed.rows(), 1) - 1;
    while (too_few < most && too_few + 1 != (best_.score.feasible() ? best_.score.k : 0) &&
           !(best_.score.feasible() && context_.must_stop())) {
      const Index k = best_.score.feasible() ? (too_few + best_.score.k) / 2
                                             : std::min(std::max(2 * too_few, too_few + 1), most);
      variant.objective = Objective::exactly(k);
      try {
        if (!probe(variant)) too_few = k;
      } catch (const Infeasible&) {  // too many for a min_load
        if (best_.score.k == 0) throw;
        if (best_.score.feasible()) return;
        most = k - 1;
      }
      best_.plan.impossible = false;  // that holds only for this k
      if (best_.score.feasible() && best_.score.k <= too_few) return;
    }
  }

  Context& context_;
  const Task& task_;
  Task plain_;
  double effort_;
  Random& random_;
  Solution best_;
};

}  // namespace

Solution pursue_goal(Context& context, const Task& task, const Method& method, Random& random) {
  const bool partial_cover = task.objective.rule == KRule::fewest && task.leaving.allowed();
  if (task.goal == Goal::sum && !partial_cover) return find_solution(context, task, method, random);
  return GoalSearch(context, task, std::get<Search>(method).effort, random).run();
}

}  // namespace mwcore::detail
