#include "driver/job.hpp"

#include "driver/certify.hpp"
#include "driver/checks.hpp"
#include "driver/each_k.hpp"
#include "driver/matrix_k.hpp"
#include "driver/outliers.hpp"
#include "driver/request.hpp"
#include "driver/restarts.hpp"
#include "driver/result.hpp"
#include "driver/run.hpp"
#include "model/features.hpp"
#include "model/infeasibility.hpp"
#include "model/ledger.hpp"
#include "parts/leaving.hpp"
#include "runtime/side_run.hpp"

namespace mwcore::detail {
namespace {
constexpr double kTimeForRoughPlan = 0.1;  // of a time limit
}

Job::Job(const Problem& problem, const Options& options, IntegerSolver outside)
    : problem_(problem), outside_(std::move(outside)), setup_(problem, options) {
  if (!Features::of(task_).reach && !problem.max_unserved.automatic())
    check_reach(input_.context(), task_);  // for any k
  if (certifies(options)) check_certifiable(task_, proof_option(options));
}

/// A closing cost above the total of some plan says only that its site stays. In full it would
/// raise every site's cost so far that all plans look alike.
double Job::most_closing_cost(const Options& options) {
  if (!problem_.closing_costs || task_.objective.rule != KRule::given) return INFINITY;
  price_centers(task_);
  Random random(options.seed);
  input_.context().begin_run({});
  SideRun side(input_.context(), kTimeForRoughPlan);
  try {
    const Solution rough = run_once(side.context(), task_, Search{0}, random);
    const double total = ledger_of(task_, rough).total;
    return total > 0 ? 2 * total : INFINITY;
  } catch (const Infeasible&) {
    return INFINITY;
  }
}

/// Lower closing costs change nothing if the best plan pays none of them.
Solution Job::find_solution(Options options) {
  options.progress = progress_in_money(task_, std::move(options.progress));
  for (double most = most_closing_cost(options);; most = INFINITY) {
    underpriced_ = price_centers(task_, most);
    Solution solution = problem_.max_unserved.automatic() ? leave_outliers_out(options)
                                                          : search_and_prove(task_, options);
    if (std::isinf(most) || ledger_of(task_, solution).charges.closing <= most) return solution;
  }
}

/// They cost the task nothing, so a plan is as good with them, and in truth better.
void Job::open_underpriced(const Task& task, Solution& solution) {
  std::vector<Id> sites = solution.plan.sites;
  for (const Id site : underpriced_) {
    if (std::count(sites.begin(), sites.end(), site) == 0) sites.push_back(site);
  }
  if (!task.sites || size_of(sites) == solution.score.k) return;
  Plan plan = Plan::on(*task.sites, sites, true);
  std::vector<Flow> flows;
  each_flow(solution.assignment.labels, solution.shares,
            [&](const Flow& flow) { flows.push_back(flow); });
  plan.serve(std::move(flows), task.rows.count);
  if (!task.limits.bounds_loads()) plan.flows.clear();
  Solution wider = evaluate(input_.context(), task, std::move(plan));
  const double value = task.objective.value(wider.score);
  if (solution.lower_bound)
    wider.goal_bound = wider.lower_bound = std::min(*solution.lower_bound, value);
  wider.shortfall = solution.shortfall;
  solution.take_plan(std::move(wider));
}

/// The search gets half of the time limit and of the progress.
Solution Job::search_and_prove(const Task& task, const Options& options) {
  Context& context = input_.context();
  if (!certifies(options)) {
    Solution solution = best_of_restarts(context, task, options);
    open_underpriced(task, solution);
    return solution;
  }
  Control& control = context.control();
  const double deadline = control.deadline();
  control.set_deadline((control.elapsed() + deadline) / 2);
  Options half = options;
  half.progress = progress_of_part(options.progress, 0, 2);
  Solution solution = best_of_restarts(context, task, half);
  control.set_deadline(deadline);
  half.progress = progress_of_part(options.progress, 1, 2);
  open_underpriced(task, solution);
  certify(context, task, half, outside_, solution);
  open_underpriced(task, solution);
  return solution;
}

/// The outliers are found once, so that all the restarts solve for the same points.
Solution Job::leave_outliers_out(const Options& options) {
  Context& context = input_.context();
  Random random(options.seed, options.restarts);
  context.begin_run({});
  const std::vector<Id> outliers =
      find_outliers(context, task_, std::get<Search>(options.method).effort, random);
  const std::optional<Status> interruption = context.interruption();
  const KeptPoints kept(task_, outliers);
  Solution solution = search_and_prove(outliers.empty() ? task_ : kept.task, options);
  if (solution.status != Status::stopped) solution.status = interruption.value_or(solution.status);
  solution.assignment.labels(outliers).setConstant(-1);
  Task leaving = task_;
  leaving.leaving = Leaving::at(0);
  judge(leaving, solution);
  return solution;
}

Result Job::conclude(Solution solution, const Options& options) {
  Result result;
  if (std::holds_alternative<Search>(options.method))
    warn_of_outliers(input_.context(), task_, solution, result);
  return make_result(task_, std::move(solution), std::move(result));
}

Result Job::solve(const Options& options) {
  // With k given, all sites can be made dearer alike.
  const std::vector<Id> underpriced = price_centers(task_);
  const auto needs_load = [&](Id site) { return task_.limits.range(site).least > 0; };
  if (std::any_of(underpriced.begin(), underpriced.end(), needs_load) ||
      (!underpriced.empty() && problem_.max_k)) {
    task_.forget_start();
    return best_of_each_k(input_.context().control(), least_site_costs(task_), options,
                          [&](Index k, const Options& step) { return solve_for(k, step); });
  }
  std::optional<KChoice> choice;
  if (task_.objective.rule == KRule::chosen && problem_.distance.precomputed()) {
    const Result rough = choose_k_for_matrix(input_.context(), task_, options);
    choice = {rough.k_candidates, rough.status == Status::time_limit};
    task_.objective = Objective::exactly(rough.k);
  }
  Solution solution = find_solution(options);
  if (choice) solution.k_choice = *choice;
  if (choice && choice->cut_short && solution.status != Status::stopped)
    solution.status = Status::time_limit;
  Result result = conclude(std::move(solution), options);
  warn_of_units(input_, options.method, result.warnings);
  return result;
}

std::optional<double> Job::silhouette_of(const Result& result) {
  const bool precomputed = problem_.distance.precomputed();
  if (result.k < 2) return std::nullopt;
  if (!silhouette_) {
    if (precomputed && !is_distance_matrix(task_.rows)) return std::nullopt;
    silhouette_.emplace(input_.context(), task_.rows, precomputed);
  }
  const double mean = (*silhouette_)(result.labels, result.k);
  return std::isnan(mean) ? std::nullopt : std::optional(mean);
}

Result Job::solve_for(Index k, const Options& options) {
  task_.objective = Objective::exactly(k);
  Solution solution = find_solution(options);
  const Index fixed = task_.fixed.rows();
  task_.previous =
      input_.space().inward(solution.centers.bottomRows(solution.score.k - fixed), "centers");
  if (task_.sites)
    task_.sites->start.assign(solution.plan.sites.begin() + fixed, solution.plan.sites.end());
  return conclude(std::move(solution), options);
}

Result Job::solve_next(Index k, const Options& options) {
  try {
    Result result = solve_for(k, options);
    result.silhouette = silhouette_of(result);
    return result;
  } catch (const Infeasible& error) {
    return infeasible_result(problem_, k, error);
  }
}

}  // namespace mwcore::detail
