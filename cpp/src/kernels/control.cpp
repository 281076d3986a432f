#include "kernels/control.hpp"

#include <utility>

namespace mwcore::detail {
namespace {
constexpr double kCheckpointSeconds = 0.05;
}

Control::Control(std::function<void()> checkpoint)
    : checkpoint_(std::move(checkpoint)), next_checkpoint_(kCheckpointSeconds) {}

void Control::checkpoint() {
  if (abandoned_.load(std::memory_order_relaxed)) throw Abandoned{};
  if (!checkpoint_ || !on_calling_thread() || elapsed() < next_checkpoint_) return;
  checkpoint_();
  next_checkpoint_ = elapsed() + kCheckpointSeconds;
}

double Control::elapsed() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

}  // namespace mwcore::detail
