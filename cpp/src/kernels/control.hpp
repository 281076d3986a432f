// The reasons to end a solve early, shared by all its threads.
#pragma once

#include <atomic>
#include <chrono>
#include <exception>
#include <functional>
#include <limits>
#include <thread>

namespace mwcore::detail {

/// Unwinds a thread after another one has failed. It never reaches the caller.
struct Abandoned : std::exception {};

class Control {
 public:
  static constexpr double kNever = std::numeric_limits<double>::infinity();

  /// `checkpoint` runs on the constructing thread, some 20 times a second, and may throw.
  explicit Control(std::function<void()> checkpoint = {});

  /// Any thread calls this between short pieces of work. Throws if the solve has to be given up.
  void checkpoint();
  void abandon() { abandoned_ = true; }

  void request_stop() { stop_requested_ = true; }
  [[nodiscard]] bool stop_requested() const { return stop_requested_; }

  /// In seconds since construction.
  void set_deadline(double seconds) { deadline_ = seconds; }
  [[nodiscard]] double deadline() const { return deadline_; }
  [[nodiscard]] double elapsed() const;
  [[nodiscard]] bool on_calling_thread() const { return std::this_thread::get_id() == caller_; }

 private:
  std::function<void()> checkpoint_;
  std::thread::id caller_ = std::this_thread::get_id();
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  double next_checkpoint_;
  double deadline_ = kNever;
  std::atomic<bool> abandoned_{false};
  std::atomic<bool> stop_requested_{false};
};

}  // namespace mwcore::detail
