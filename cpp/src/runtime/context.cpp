#include "runtime/context.hpp"

#include <utility>

namespace mwcore::detail {

Context::Context(const Metric& metric, Control& control, int threads)
    : metric_(&metric), control_(control), pool_(threads, control) {
  workspaces_.reserve(threads);
  for (int thread = 0; thread < threads; ++thread) workspaces_.emplace_back(control);
}

Context::Context(const Context& run, int threads, double time_share)
    : Context(run.metric(), run.control(), threads) {
  deadline_ = run.time_after(time_share);
  k_choice_ = run.k_choice_;
}

double Context::work() const {
  std::int64_t total = 0;
  for (const Workspace& workspace : workspaces_) total += workspace.work();
  return static_cast<double>(total);
}

void Context::begin_run(ProgressCallback progress) {
  progress_ = std::move(progress);
  history_.clear();
  interruption_.reset();
  fraction = 0;
  gap.reset();
}

double Context::time_after(double share) const {
  const double now = control_.elapsed();
  return now + share * (deadline() - now);
}

bool Context::out_of_time() const {
  return control_.stop_requested() ||
         (deadline() != Control::kNever && control_.elapsed() >= deadline());
}

bool Context::must_stop() {
  if (!out_of_time()) return false;
  if (control_.stop_requested()) interruption_ = Status::stopped;
  note_hurry();
  return true;
}

void Context::report(double objective, Index k) {
  history_.push_back({iterations() + 1, objective, k});
  if (!progress_ || control_.stop_requested()) return;
  if (progress_({iterations(), objective, k, std::min(fraction, 1.0), gap})) {
    control_.request_stop();
    interruption_ = Status::stopped;
  }
}

}  // namespace mwcore::detail
