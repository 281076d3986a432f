#include "methods/annealing.hpp"

#include <cmath>

#include "clusters/survey.hpp"

namespace mwcore::detail {
namespace {

constexpr double kHot = 0.3;
constexpr double kCold = 0.003;

/// At effort 1. Beyond three dimensions, nearly equal optima lie closer together.
double move_budget(double k, int n) { return 600 + (n > 3 ? 50 : 10) * std::pow(k, 1.6); }

/// In nominal cycles. It binds where moves are dear: in large clusters, or under a slow gauge.
double work_budget(double k) { return 2e8 + 1e7 * k / (1 + k / 1500); }

/// One cooling. It ends with its moves, its work or its time, whichever runs out first.
class Cycle {
 public:
  Cycle(const Partition& partition, double effort, double end)
      : context_(partition.context()),
        moves_(effort * move_budget(partition.size(), partition.rows().n)),
        work_(effort * work_budget(partition.size())),
        first_work_(context_.work()),
        start_(end == Control::kNever ? 0 : context_.control().elapsed()),
        end_(end) {}

  /// From 0 to 1, after so many moves.
  double advance(Index moves) {
    moves_done_ += static_cast<double>(moves);
    const double counted = std::max(moves_done_ / moves_, (context_.work() - first_work_) / work_);
    if (end_ == Control::kNever) return counted;
    // The clock gets a head start, so that a limit that is far off changes nothing.
    const double timed =
        end_ > start_ ? 1.25 * (context_.control().elapsed() - start_) / (end_ - start_) - 0.25 : 1;
    if (timed > counted) context_.record.status = Status::time_limit;
    return std::max(counted, timed);
  }

  /// The share of the time until the end that has passed.
  [[nodiscard]] double time_used() const {
    return end_ == Control::kNever
               ? 0
               : std::min(1.0, context_.control().elapsed() / std::max(end_, 1e-9));
  }

 private:
  Context& context_;
  double moves_;
  double work_;
  double first_work_;
  double start_;
  double end_;
  double moves_done_ = 0;
};

class Best {
 public:
  Best(const Partition& partition, const Goal& goal) : goal_(goal) { offer(partition); }

  void offer(const Partition& partition) {
    const double score = goal_.score(partition);
    if (score >= score_) return;
    score_ = score;
    cost_ = partition.cost();
    centers_ = partition.centers;
  }

  void report(Context& context) const { context.report(cost_, centers_.rows()); }

  void restore(Partition& partition) const {
    if (goal_.score(partition) <= score_) return;
    partition = surveyed(partition.context(), partition.rows(), centers_, partition.fixed());
  }

 private:
  const Goal& goal_;
  Matrix centers_;
  double cost_ = 0;
  double score_ = INFINITY;
};

}  // namespace

void anneal(Partition& partition, const Goal& goal, double effort, double time_share,
            Random& random) {
  Context& context = partition.context();
  const double now = context.control().elapsed();
  const double end = now + time_share * (context.control().deadline() - now);
  Relocator relocator(partition, goal, random);
  relocator.rebalance();
  Best best(partition, goal);
  // Each cycle is twice as long as the last, so a good answer is in hand whenever the run ends.
  for (double spent = 0, length = 1; spent < effort; spent += length, length *= 2) {
    if (effort - spent < 3 * length) length = effort - spent;
    Cycle cycle(partition, length, end);
    // A small problem has time to spare, and high barriers between its arrangements.
    const double hot =
        kHot *
        (1 + 400 / static_cast<double>(20 * Index{partition.size()} + partition.rows().count));
    Index since_refresh = 0;
    for (double done = cycle.advance(0); done < 1 && !context.must_stop();) {
      const Index moves = relocator.explore(hot * std::pow(kCold / hot, done));
      done = cycle.advance(moves);
      since_refresh += moves;
      if (since_refresh >= 2 * partition.size() + 30 || done >= 1) {
        since_refresh = 0;
        relocator.refresh();
      }
      best.offer(partition);
      context.fraction =
          0.9 * std::max((spent + length * std::min(done, 1.0)) / effort, cycle.time_used());
      if (since_refresh == 0) best.report(context);
    }
    best.restore(partition);
    if (context.record.status != Status::converged) break;
  }
}

}  // namespace mwcore::detail
