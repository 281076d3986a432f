// Proves bounds for variants of a task, and keeps the plans met on the way that are better for the
// task itself.
#pragma once

#include "runtime/random.hpp"
#include "runtime/side_run.hpp"
#include "solvers/exact/proof.hpp"

namespace mwcore::detail {

class Prover final : public Incumbent {
 public:
  /// Borrows its arguments.
  Prover(Context& context, const Task& task, const Options& options, const IntegerSolver& outside,
         Solution& best);

  /// A bound on the variant's penalized objective, whose gap the progress reports show.
  Proof bound(const Task& variant, std::optional<double> max_gap);
  /// Whether it proves that no plan of the variant costs less than `cost`. It ends at the first
  /// that does. Unless it `persists`, it soon gives up.
  bool refutes(const Task& variant, double cost, bool persists);
  /// A brief search of a variant, from the best plan.
  void polish(const Task& variant);

  /// What follows takes this share of the time that is left, and this stretch of the progress.
  void begin_stage(double time_share, ProgressSpan span);
  [[nodiscard]] bool must_stop();
  void show_gap(double gap);

  [[nodiscard]] double cost() const override { return cost_; }
  [[nodiscard]] const Solution& solution() const override { return best_; }
  [[nodiscard]] bool is_plan() const override;
  void offer(Plan plan) override;
  double search_from(const Vector& shares, double effort) override;
  void report(double bound) override;

 private:
  Proof prove(const Task& variant, std::optional<double> max_gap);
  double bound_free(std::optional<double> max_gap);
  [[nodiscard]] double cost_of_best() const;
  [[nodiscard]] bool may_search() const;
  double search(const std::function<void(Context&, Task&)>& set_start, double effort);
  void keep(Solution found);

  Context& run_;
  std::unique_ptr<SideRun> stage_;
  ProgressSpan span_{0, 1};
  const Task& task_;
  const Options& options_;
  const IntegerSolver& outside_;
  Solution& best_;
  Random random_;

  // Of the proof under way.
  const Task* variant_ = nullptr;
  double cost_ = INFINITY;
  bool refuting_ = false;
};

}  // namespace mwcore::detail
