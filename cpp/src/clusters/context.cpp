#include "clusters/context.hpp"

namespace mwcore::detail {

Context::Context(const Metric& metric, Control& control, int threads)
    : metric_(metric), control_(control), pool_(threads, control) {
  workspaces_.reserve(threads);
  for (int thread = 0; thread < threads; ++thread) workspaces_.emplace_back(control);
}

double Context::work() const {
  std::int64_t total = 0;
  for (const Workspace& workspace : workspaces_) total += workspace.work();
  return static_cast<double>(total);
}

bool Context::must_stop() {
  if (control_.stop_requested()) {
    record.status = Status::stopped;
    return true;
  }
  if (control_.deadline() == Control::kNever || control_.elapsed() < control_.deadline())
    return false;
  record.status = Status::time_limit;
  return true;
}

void Context::report(double objective, Index k) {
  ++record.iterations;
  record.history.push_back({record.iterations, objective, k});
  if (!progress || !control_.on_calling_thread() || control_.stop_requested()) return;
  if (progress({record.iterations, objective, k, std::min(fraction, 1.0)})) {
    control_.request_stop();
    record.status = Status::stopped;
  }
}

}  // namespace mwcore::detail
