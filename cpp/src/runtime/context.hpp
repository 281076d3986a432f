// What every step of one run shares: the metric, the threads and their scratch, and its history.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "geometry/metric.hpp"
#include "kernels/threads.hpp"
#include "mwcore/options.hpp"
#include "mwcore/result.hpp"

namespace mwcore::detail {

using ProgressCallback = std::function<bool(const Progress&)>;

/// How the data last chose k.
struct KChoice {
  std::vector<KCandidate> candidates;
  bool cut_short = false;  // by the time limit
};

class Context {
 public:
  Context(const Metric& metric, Control& control, int threads);
  /// For a part of a run, which may take this share of the time that the run has left.
  Context(const Context& run, int threads, double time_share = 1);

  [[nodiscard]] const Metric& metric() const { return *metric_; }
  /// Borrows another, and returns the last.
  const Metric& exchange_metric(const Metric& metric) { return *std::exchange(metric_, &metric); }
  [[nodiscard]] Control& control() const { return control_; }
  [[nodiscard]] int threads() const { return static_cast<int>(workspaces_.size()); }
  Workspace& workspace(int thread = 0) { return workspaces_[thread]; }

  /// Calls task(index, thread) in parallel; `work` estimates the cycles of all the calls.
  template <class Task>
  void for_each(Index count, double work, const Task& task) {
    pool_.run(count, work, task);
  }

  /// Calls task(run of rows, thread) in parallel on runs of `length` that cover `count` rows.
  template <class Task>
  void for_runs(Index count, Index length, double work, const Task& task) {
    for_each((count + length - 1) / length, work, [&](Index run, int thread) {
      task(Selection{nullptr, run * length, std::min(length, count - run * length)}, thread);
    });
  }

  /// Nominal cycles to compare so many points with so many centers.
  [[nodiscard]] double cost_of(Index points, Index centers) const {
    return static_cast<double>(points) *
           (8 + static_cast<double>(centers + 4) * metric_->traits().pair_cost);
  }

  /// The work counted so far. It is the same for any number of threads.
  [[nodiscard]] double work() const;

  /// By the control's clock.
  [[nodiscard]] double deadline() const { return std::min(deadline_, control_.deadline()); }
  /// When this share of the time that is left will have passed.
  [[nodiscard]] double time_after(double share) const;
  /// As `must_stop`, but for any thread, and without marking the run.
  [[nodiscard]] bool out_of_time() const;

  /// Forgets the last run, and reports the next one to `progress`.
  void begin_run(ProgressCallback progress);

  /// True once time is up or the caller has asked to stop. The run then counts as cut short, so
  /// ask only where there is work to skip.
  bool must_stop();
  /// The run has skipped work in order to end in time.
  void note_hurry() { interruption_ = interruption_.value_or(Status::time_limit); }
  [[nodiscard]] std::optional<Status> interruption() const { return interruption_; }

  /// Objective an iteration, adds it to the history and tells the caller.
  void report(double objective, Index k);
  [[nodiscard]] Index iterations() const { return size_of(history_); }

  /// `converged`: the method's stopping rule was met.
  [[nodiscard]] Status status(bool converged) const {
    return interruption_.value_or(converged ? Status::converged : Status::max_iter);
  }
  std::vector<HistoryEntry> take_history() { return std::exchange(history_, {}); }

  /// Shared with the parts of the run that are made after `begin_k_choice`.
  KChoice& k_choice() { return *k_choice_; }
  void begin_k_choice() { k_choice_ = std::make_shared<KChoice>(); }

  double fraction = 0;        // of the run's planned work
  std::optional<double> gap;  // that has been proven

 private:
  const Metric* metric_;
  Control& control_;
  std::vector<Workspace> workspaces_;
  ThreadPool pool_;
  ProgressCallback progress_;
  std::vector<HistoryEntry> history_;
  std::optional<Status> interruption_;
  std::shared_ptr<KChoice> k_choice_ = std::make_shared<KChoice>();
  double deadline_ = Control::kNever;
};

}  // namespace mwcore::detail
