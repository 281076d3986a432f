#include "driver/restarts.hpp"

#include <cmath>
#include <mutex>
#include <utility>

#include "methods/methods.hpp"

namespace mwcore::detail {
namespace {

constexpr Index kSmallInput = 200000;  // numbers; up to here, a thread for each restart is best

/// Keeps the best run, whichever order they end in.
class Winner {
 public:
  void offer(Index restart, double score, Solution solution, Record record) {
    const std::scoped_lock lock(mutex_);
    if (record.status > Status::max_iter) cut_short_ = record.status;
    if (restart_ >= 0 && std::pair(score_, restart_) < std::pair(score, restart)) return;
    score_ = score;
    restart_ = restart;
    solution_ = std::move(solution);
    record_ = std::move(record);
  }

  Solution hand_over(Record& record) {
    record_.status = std::max({record_.status, cut_short_, record.status});
    record = std::move(record_);
    return std::move(solution_);
  }

 private:
  std::mutex mutex_;
  Index restart_ = -1;
  double score_ = INFINITY;
  Solution solution_;
  Record record_;
  Status cut_short_ = Status::converged;
};

}  // namespace

Solution best_of_restarts(Context& context, const Task& task, const Options& options) {
  Winner winner;
  const auto attempt = [&](Context& own, Index restart) {
    own.record = {};
    if (restart > 0 && own.must_stop()) return;
    own.fraction = 0;
    own.progress = progress_of_part(options.progress, restart, options.restarts);
    Random random(options.seed, restart);
    Solution solution = std::visit(
        [&](const auto& method) { return run(own, task, method, random); }, options.method);
    const double score = solution.objective +
                         task.penalty.value_or(0) * static_cast<double>(solution.centers.rows());
    winner.offer(restart, score, std::move(solution), std::exchange(own.record, {}));
  };

  if (options.restarts > 1 && task.rows.count * task.rows.n <= kSmallInput) {
    std::atomic<Index> next{0};
    std::atomic<bool> skipped{false};
    context.for_each(std::min<Index>(options.restarts, context.threads()), 1e9, [&](Index, int) {
      Context own(context.metric(), context.control(), 1);
      for (Index restart = next++; restart < options.restarts; restart = next++) {
        attempt(own, restart);
        if (own.record.status == Status::converged) continue;
        skipped = true;
        break;
      }
    });
    context.record = {};
    if (skipped) context.must_stop();
  } else {
    for (Index restart = 0; restart < options.restarts; ++restart) {
      attempt(context, restart);
      if (context.record.status != Status::converged) break;
    }
  }
  return winner.hand_over(context.record);
}

ProgressCallback progress_of_part(const ProgressCallback& whole, Index part, Index parts) {
  if (!whole) return {};
  return [whole, part, parts](Progress state) {
    state.fraction = (static_cast<double>(part) + state.fraction) / static_cast<double>(parts);
    return whole(state);
  };
}

}  // namespace mwcore::detail
