#include "driver/job.hpp"

#include "driver/certify.hpp"
#include "driver/checks.hpp"
#include "driver/limit_request.hpp"
#include "driver/matrix_k.hpp"
#include "driver/outliers.hpp"
#include "driver/request.hpp"
#include "driver/restarts.hpp"
#include "driver/result.hpp"
#include "driver/site_request.hpp"
#include "model/features.hpp"
#include "model/infeasibility.hpp"
#include "parts/leaving.hpp"

namespace mwcore::detail {

Job::Job(const Problem& problem, const Options& options, IntegerSolver outside)
    : problem_(problem),
      outside_(std::move(outside)),
      input_(problem.points, problem.weights, problem.distance, options,
             std::holds_alternative<Search>(options.method) ? Smoothing::any : Smoothing::moreau),

      task_(make_task(
          {&problem, &input_.space(), input_.rows(), input_.given(), input_.total_weight()},
          options)) {
  check_spread(input_.spread());
  add_sites(task_, problem, input_, site_places_);
  add_limits(task_, problem);
  add_goal(task_, problem);
  if (!Features::of(task_).reach && !problem.max_unserved.automatic())
    check_reach(input_.context(), task_);  // for any k
  if (certifies(options)) check_certifiable(task_, proof_option(options));
}

Solution Job::find_solution(const Options& options) {
  return problem_.max_unserved.automatic() ? leave_outliers_out(options)
                                           : search_and_prove(task_, options);
}

/// The search gets half of the time limit and of the progress.
Solution Job::search_and_prove(const Task& task, const Options& options) {
  Context& context = input_.context();
  if (!certifies(options)) return best_of_restarts(context, task, options);
  Control& control = context.control();
  const double deadline = control.deadline();
  control.set_deadline((control.elapsed() + deadline) / 2);
  Options half = options;
  half.progress = progress_of_part(options.progress, 0, 2);
  Solution solution = best_of_restarts(context, task, half);
  control.set_deadline(deadline);
  half.progress = progress_of_part(options.progress, 1, 2);
  certify(context, task, half, outside_, solution);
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

Result Job::solve_next(Index k, const Options& options) {
  task_.objective = Objective::exactly(k);
  try {
    Solution solution = find_solution(options);
    const Index fixed = task_.fixed.rows();
    task_.previous =
        input_.space().inward(solution.centers.bottomRows(solution.score.k - fixed), "centers");
    if (task_.sites)
      task_.sites->start.assign(solution.plan.sites.begin() + fixed, solution.plan.sites.end());
    Result result = conclude(std::move(solution), options);
    result.silhouette = silhouette_of(result);
    return result;
  } catch (const Infeasible& error) {
    return infeasible_result(problem_, k, error);
  }
}

}  // namespace mwcore::detail
