// Where there are few sets of sites, branch and bound goes through them all: first which sites
// open, then which serves each whole point (Holmberg, Roennqvist and Yuan, EJOR 113, 1999).
#include "parts/leaving.hpp"
#include "solvers/exact/tree.hpp"
#include "solvers/solvers.hpp"

namespace mwcore::detail {

namespace {

constexpr double kMostSiteSets = 2e5;
constexpr Index kMostBranchedPairs = 10000;
constexpr Index kMostPairsAtNeed = 250000;
constexpr double kSiteSetsWork = 3e9;         // nominal cycles at effort 1: about a second
constexpr double kBriefEffort = 0.05;         // for many sets, under limits on the loads
constexpr double kMostBranchingEffort = 100;  // so that an unlimited effort still ends

double count_site_sets(const Task& task, const SiteSet& set, const Objective& objective) {
  const Objective movable = objective.beside(task.fixed.rows());
  const Index sites = set.size() - task.fixed.rows();
  double total = 0;
  double ways = 1;
  for (Index k = 0; k <= std::min(movable.max_k, sites); ++k) {
    if (k >= movable.min_k) total += ways;
    ways *= static_cast<double>(sites - k) / static_cast<double>(k + 1);
  }
  return total;
}

/// Until the run's work reaches `end`. True if it has seen every plan of this objective.
bool search_tree(Context& context, const Task& task, const Objective& objective, double end,
                 Solution& best) {
  if (!task.sites) return false;
  Task counted = task;
  counted.objective = objective;
  const branching::Program program(context, counted, *task.sites);
  std::optional<branching::Pairs> pairs = program.read_pairs(context, INFINITY);
  if (!pairs) return false;
  const auto cost = [&] {
    return best.score.feasible() && best.score.k <= objective.max_k ? objective.value(best.score)
                                                                    : INFINITY;
  };
  branching::Tree tree(
      context, program, root_of(program, *std::move(pairs)), 0, cost(),
      [&](const branching::Proposal& proposal) {
        Solution found = evaluate_leaving(context, task, program.plan_of(proposal));
        found.status = Status::converged;
        if (found.score.feasible() && task.objective.better(found.score, best.score))
          best.take_plan(std::move(found));
        return cost();
      });
  while (!tree.complete() && !(task.any_plan && best.score.feasible())) {
    if (context.work() > end || context.must_stop()) return false;
    tree.advance();
  }
  return true;
}

}  // namespace

bool can_branch(const Task& task) {
  return task.sites && task.rows.count * task.sites->size() <= kMostBranchedPairs;
}

bool can_branch_at_need(const Task& task) {
  return can_branch(task) ||
         (task.sites && !task.any_plan && task.rows.count * task.sites->size() <= kMostPairsAtNeed);
}

bool branch_on_sites(Context& context, const Task& task, double effort, Solution& best) {
  Objective objective = task.objective;
  const bool feasible = best.score.feasible();
  if (objective.rule == KRule::chosen) objective = {feasible ? best.score.k : 1, best.score.k};
  if (objective.rule == KRule::fewest && feasible) objective.max_k = best.score.k;
  if (!task.sites || (!feasible && best.plan.impossible)) return true;
  const bool few = count_site_sets(task, *task.sites, objective) <= kMostSiteSets;
  if (!few && feasible && !task.limits.bounds_loads() &&
      (task.leaving.priced() || !task.leaving.allowed()))
    return false;  // swaps leave little to find
  const double budget =
      kSiteSetsWork *
      std::clamp(few || (!feasible && !task.any_plan) ? effort : effort * kBriefEffort,
                 kBriefEffort, kMostBranchingEffort);
  bool complete = true;
  if (objective.rule == KRule::fewest) {
    const double end = context.work() + budget;
    for (Index k = std::max<Index>(task.fixed.rows(), 1);
         k <= std::min(objective.max_k, task.sites->size()) &&
         !(best.score.feasible() && best.score.k <= k);
         ++k)
      complete =
          search_tree(context, task, Objective::exactly(k), (context.work() + end) / 2, best) &&
          complete;
    objective = Objective::exactly(best.score.k);
  }
  if (task.objective.rule != KRule::fewest || best.score.feasible())
    complete = search_tree(context, task, objective, context.work() + budget, best) && complete;
  best.plan.impossible = complete && !best.score.feasible() && task.objective.rule != KRule::chosen;
  return complete;
}

}  // namespace mwcore::detail
