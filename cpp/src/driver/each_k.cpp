#include "driver/each_k.hpp"

#include "driver/restarts.hpp"

namespace mwcore::detail {
namespace {

/// What the solves so far add up to.
struct Standing {
  Result best;
  double bound = INFINITY;
  Status status = Status::optimal;

  [[nodiscard]] double least() const { return best.k > 0 ? best.penalized_objective : INFINITY; }

  void add(Result result, double floor) {
    bound = std::min(bound, std::max(result.lower_bound.value_or(0), floor));
    if (status == Status::optimal || result.status == Status::time_limit ||
        result.status == Status::stopped)
      status = result.status;
    if (result.penalized_objective < least()) best = std::move(result);
  }

  Result conclude(const Options& options) {
    best.status = status;
    if (!best.lower_bound) return std::move(best);
    const double gap = bound < least() ? 1 - bound / least() : 0;
    best.goal_bound = best.lower_bound = std::min(bound, least());
    best.gap = gap;
    if (status == Status::optimal && gap > options.max_gap) best.status = Status::converged;
    return std::move(best);
  }
};

}  // namespace

Result best_of_each_k(Control& control, const std::map<Index, double>& floors,
                      const Options& options,
                      const std::function<Result(Index, const Options&)>& solve_for) {
  const double deadline = control.deadline();
  Standing standing;
  std::exception_ptr failure;
  Options step = options;
  Index left = size_of(floors);
  for (const auto& [k, floor] : floors) {
    const double now = control.elapsed();
    control.set_deadline(now + (deadline - now) / static_cast<double>(left));
    step.progress = progress_of_part(options.progress, size_of(floors) - left--, size_of(floors));
    if (floor >= standing.least() || standing.status == Status::stopped) {
      standing.bound = std::min(standing.bound, floor);
      continue;
    }
    try {
      standing.add(solve_for(k, step), floor);
    } catch (const Infeasible& error) {
      if (!failure || !error.proven()) failure = std::current_exception();
      if (!error.proven()) standing.bound = std::min(standing.bound, floor);
    }
  }
  if (standing.best.k == 0) std::rethrow_exception(failure);
  return standing.conclude(options);
}

}  // namespace mwcore::detail
