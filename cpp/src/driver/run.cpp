#include "driver/run.hpp"

#include "driver/goals.hpp"
#include "driver/trimming.hpp"
#include "geometry/capped_metric.hpp"
#include "model/infeasibility.hpp"
#include "parts/leaving.hpp"
#include "runtime/side_run.hpp"

namespace mwcore::detail {

namespace {

constexpr double kTimeWithoutLimits = 0.3;  // of a time limit, until it is known whether they bind
constexpr double kRoughEffort = 0.02;       // a few hundred moves

class MetricScope {
 public:
  MetricScope(Context& context, const Metric& metric)
      : context_(context), last_(context.exchange_metric(metric)) {}
  MetricScope(const MetricScope&) = delete;
  MetricScope& operator=(const MetricScope&) = delete;
  ~MetricScope() { context_.exchange_metric(last_); }

 private:
  Context& context_;
  const Metric& last_;
};

Solution run_solver(Context& context, const Task& task, const Plan& unlimited, const Method& method,
                    Random& random) {
  Solution solution =
      task.leaving.allowed() && !task.leaving.priced()
          ? search_within_budget(context, task, unlimited, std::get<Search>(method), random)
          : evaluate_leaving(context, task, find_plan(context, task, unlimited, method, random));
  solution.status = context.status(solution.plan.converged);
  solution.history = context.take_history();
  return solution;
}

/// Under limits on the loads, branching from a rough plan often ends sooner than annealing does.
Solution search(Context& context, const Task& task, const Plan& unlimited, const Method& method,
                Random& random) {
  const auto* chosen = std::get_if<Search>(&method);
  Solution rough;
  if (chosen != nullptr && chosen->effort > 0 && task.limits.bounds_loads() && can_branch(task)) {
    SideRun side(context, kTimeWithoutLimits);
    rough = run_solver(side.context(), task, unlimited, Search{kRoughEffort}, random);
    const bool settled = branch_on_sites(side.context(), task, 0, rough);
    side.pass_on_hurry();
    if (rough.score.feasible()) context.report(rough.score.cost, rough.score.k);
    if (settled) rough.status = Status::converged;
    if (settled) return rough;
  }
  Solution solution = run_solver(context, task, unlimited, method, random);
  if (task.objective.better(rough.score, solution.score)) solution.take_plan(std::move(rough));
  if (chosen != nullptr && (solution.score.feasible() ? chosen->effort > 0 && can_branch(task)
                                                      : can_branch_at_need(task)))
    branch_on_sites(context, task, std::max(chosen->effort, 1.0), solution);
  return solution;
}

/// The solution that the same call would have without its limits, judged under them. Where the aim
/// is the fewest centers, it has as few as there can be.
Solution ignore_limits(Context& context, const Task& task, const Method& method, double time_share,
                       Random random) {
  const Objective fewest = Objective::exactly(std::max<Index>(task.fixed.rows(), 1));
  const Task relaxed =
      without_limits(task, task.objective.rule == KRule::fewest ? fewest : task.objective);
  SideRun side(context, time_share);
  Solution solution = search(side.context(), relaxed, {}, method, random);
  side.pass_on_hurry();
  judge(task, solution);
  // Free centers are fewer than k where the points are, which would dodge a min_load.
  if (solution.score.k < task.objective.min_k && task.limits.bounds_loads())
    ++solution.score.violation;
  return solution;
}

}  // namespace

Plan find_plan(Context& context, const Task& task, const Plan& unlimited, const Method& method,
               Random& random) {
  const Features features = Features::of(task);
  if (features.within(kFreeSupport))
    return std::visit([&](const auto& chosen) { return run(context, task, chosen, random); },
                      method);
  const auto& search = std::get<Search>(method);
  if (features.sites && features.within(sites_support(context.metric(), task, search)))
    return run_on_sites(context, task, search, random);
  if (features.limited()) return run_under_limits(context, task, unlimited, search, random);
  if (features.tariff || task.leaving_differs()) {  // the plan for one price is the start
    Task common = task;
    common.tariff = {};
    common.volumes = nullptr;
    if (task.leaving.prices != nullptr)
      common.leaving = Leaving::at(task.leaving.price +
                                   ConstCoordinates(task.leaving.prices, task.rows.count).mean());
    return run_under_limits(context, task, find_plan(context, common, {}, method, random), search,
                            random);
  }
  // One price for leaving out is a cap on the distance.
  const CappedMetric capped(context.metric(), task.leaving.price);
  const MetricScope scope(context, capped);
  Task plain = task;
  plain.leaving = {};
  return find_plan(context, plain, unlimited, method, random);
}

/// A plan that is the best without the limits and meets them is the best with them.
Solution find_solution(Context& context, const Task& task, const Method& method, Random& random) {
  if (!Features::of(task).limited() && task.objective.rule != KRule::fewest)
    return search(context, task, {}, method, random);
  Solution unlimited = ignore_limits(context, task, method, kTimeWithoutLimits, random);

  if (!unlimited.score.feasible()) {
    const Plan start = std::exchange(unlimited, {}).plan;
    return search(context, task, start, method, random);
  }
  if (context.interruption() && !context.must_stop()) {
    Solution longer = ignore_limits(context, task, method, 1, random);
    if (task.objective.better(longer.score, unlimited.score)) unlimited = std::move(longer);
  }
  context.report(unlimited.score.cost, unlimited.score.k);

  return unlimited;
}

Solution run_once(Context& context, const Task& task, const Method& method, Random& random) {
  if (Features::of(task).reach) check_reach(context, task);
  context.begin_k_choice();
  Solution solution = pursue_goal(context, task, method, random);
  solution.k_choice = context.k_choice();

  solution.status = context.interruption().value_or(solution.status);
  if (!solution.score.feasible()) fail(task, solution);
  return solution;
}

}  // namespace mwcore::detail
