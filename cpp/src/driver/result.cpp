#include "driver/result.hpp"

#include "driver/checks.hpp"
#include "parts/sampling.hpp"

#include <utility>

#include "geometry/refuse.hpp"
#include "model/ledger.hpp"

namespace mwcore::detail {
namespace {

void warn_of_few_points(const Task& task, Result& result) {
  const Index k = task.objective.min_k;
  if (result.k >= k) return;
  Random random(0);
  const Index distinct = task.in_memory() ? random_points(task.rows, k, random).rows()
                                          : (result.loads.array() > 0).count();
  if (distinct >= k && task.leaving.allowed())
    result.warnings.push_back(join("k is ", k, ", but so much is left out that only ", result.k,
                                   " center", result.k == 1 ? " is" : "s are", " of use"));
  if (distinct >= k) return;  // a published method may lose centers
  result.warnings.push_back(join("k is ", k, ", but there ", distinct == 1 ? "is" : "are", " only ",
                                 distinct, " distinct point", distinct == 1 ? "" : "s",
                                 " of positive weight, so fewer centers are returned"));
}

void name_sites(const SiteSet& set, const std::vector<Id>& sites, Result& result) {
  result.sites.resize(result.k);
  for (Index j = 0; j < result.k; ++j)
    result.sites[j] = std::max(sites[j] - set.first_candidate(), -1);
  if (!set.has_places()) result.centers.resize(result.k, 0);
}

/// A bound lies as far below the total as it does below the task's own value.
void state_bounds(const Task& task, const Solution& solution, Result& result) {
  const double total = result.penalized_objective;
  if (solution.lower_bound) {
    double bound = *solution.lower_bound;
    if (has_money(*task.problem))
      bound =
          std::max(total - task.money_unit * (task.objective.value(solution.score) - bound), 0.0);
    result.lower_bound = bound;
    result.gap = bound != total ? 1 - bound / total : 0;
    if (bound > total)
      result.warnings.emplace_back(
          "the lower bound lies above this plan, so its proof is wrong; is the gauge convex?");
  }
  const double unit = task.goal == Goal::worst ? task.circuity : 1;
  result.goal_value = task.ranks_by_goal() ? unit * task.goal_value(solution.score) : total;
  if (solution.goal_bound)
    result.goal_bound = task.ranks_by_goal() ? unit * *solution.goal_bound : result.lower_bound;
}

}  // namespace

Result make_result(const Task& task, Solution solution, Result result) {
  Ledger ledger = ledger_of(task, solution);
  result.objective = ledger.objective;
  result.penalized_objective = ledger.total;
  result.breakdown = ledger.breakdown;
  result.charges = std::move(ledger.charges);
  state_bounds(task, solution, result);
  if (task.circuity != 1) {
    solution.assignment.distances *= task.circuity;
    for (double& distance : solution.share_distances) distance *= task.circuity;
    for (HistoryEntry& entry : solution.history) entry.objective *= task.circuity;
  }
  static_cast<Assignment&>(result) = std::move(solution.assignment);
  result.k = solution.score.k;
  if (!solution.shortfall.empty()) result.warnings.push_back(solution.shortfall);
  result.unserved = solution.unserved / task.total_weight;
  result.centers = std::move(solution.centers);
  result.loads = std::move(solution.loads);
  result.split_distances = std::move(solution.share_distances);
  result.status = solution.status;
  result.k_candidates = std::move(solution.k_choice.candidates);
  if (solution.k_choice.cut_short)
    result.warnings.push_back(join("the time limit cut the choice of k short, so k = ", result.k,
                                   " may be far off; allow more time, or give k"));
  result.iterations = size_of(solution.history);
  result.history = std::move(solution.history);
  result.trace = std::move(solution.plan.trace);
  // The last iteration may have had only a sample, and its sum is rounded in another order.
  if (task.prices_differ()) result.history.clear();
  if (!result.history.empty()) result.history.pop_back();
  result.history.push_back({result.iterations, result.objective, result.k});
  if (task.sites) {
    name_sites(*task.sites, solution.plan.sites, result);
  } else {
    warn_of_few_points(task, result);
  }
  if (beyond_free_centers(*task.problem) != nullptr || !solution.shares.empty()) {
    result.flows.reserve(result.labels.size() + solution.shares.size());
    each_flow(result.labels, solution.shares,
              [&](const Flow& flow) { result.flows.push_back(flow); });
  }
  return result;
}

Result infeasible_result(const Problem& problem, Index k, const Infeasible& error) {
  const bool precomputed = problem.distance.precomputed();
  Result result;
  result.labels = Labels::Constant(problem.points.rows(), -1);
  result.distances = Vector::Constant(problem.points.rows(), INFINITY);
  result.centers = Matrix::Constant(k, precomputed ? 0 : problem.points.cols(), NAN);
  result.loads = Vector::Zero(k);
  result.k = k;
  result.objective = result.penalized_objective = result.goal_value = INFINITY;
  result.breakdown.transport = INFINITY;
  result.unserved = 1;
  result.status = Status::infeasible;
  result.rows_at_fault = error.rows();
  result.history.push_back({0, INFINITY, k});
  result.warnings.push_back(join("for k = ", k, ", ", error.what()));
  return result;
}

}  // namespace mwcore::detail

const char* mwcore::to_string(Status status) {
  switch (status) {
    case Status::converged: return "converged";
    case Status::max_iter: return "max_iter";
    case Status::time_limit: return "time_limit";
    case Status::infeasible: return "infeasible";
    case Status::optimal: return "optimal";
    case Status::evaluated: return "evaluated";
    default: return "stopped";
  }
}
