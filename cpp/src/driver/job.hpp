// One call of solve or sweep: its checked input and its task.
#pragma once

#include "driver/setup.hpp"
#include "model/evaluate.hpp"
#include "parts/silhouette.hpp"
#include "solvers/exact/integer_program.hpp"

namespace mwcore::detail {

class Job {
 public:
  /// Borrows the problem.
  Job(const Problem& problem, const Options& options, IntegerSolver outside = {});

  [[nodiscard]] const Task& task() const { return task_; }
  Input& input() { return input_; }

  Result solve(const Options& options);

  /// One step of a sweep, which starts from the last step that had a solution.
  Result solve_next(Index k, const Options& options);

 private:
  Result solve_for(Index k, const Options& options);
  double most_closing_cost(const Options& options);
  Solution find_solution(Options options);
  Solution search_and_prove(const Task& task, const Options& options);
  void open_underpriced(const Task& task, Solution& solution);
  Solution leave_outliers_out(const Options& options);
  Result conclude(Solution solution, const Options& options);

  std::optional<double> silhouette_of(const Result& result);

  const Problem& problem_;
  IntegerSolver outside_;
  Setup setup_;
  Input& input_ = setup_.input;
  Task& task_ = setup_.task;
  /// The sites that are cheaper open than closed, by more than the task can say.
  std::vector<Id> underpriced_;
  std::optional<Silhouette> silhouette_;
};

}  // namespace mwcore::detail
