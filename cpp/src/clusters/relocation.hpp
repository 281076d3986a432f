// Moves of whole centers. A batch of them is tried in parallel on the same partition, and those
// that succeed are kept in the batch's order unless an earlier one changed the same clusters.
// So the number of threads has no say in the outcome.
#pragma once

#include <optional>
#include <vector>

#include "clusters/trial.hpp"
#include "kernels/random.hpp"

namespace mwcore::detail {

/// What is minimised.
struct Goal {
  /// If set, the number of centers may change, each costing this much.
  std::optional<double> penalty;
  /// The number of centers, or with a penalty their upper limit.
  Index k = 0;

  [[nodiscard]] double score(const Partition& partition) const {
    return partition.cost() + penalty.value_or(0) * partition.size();
  }
  /// The number to restore when centers fall idle.
  [[nodiscard]] Index required() const { return penalty ? 0 : k; }
};

class Relocator {
 public:
  Relocator(Partition& partition, const Goal& goal, Random& random);

  /// Descends, and brings what is known of every cluster up to date.
  void refresh();

  /// Pairs the centers that are missed least with the clusters that gain most from a second
  /// one, for as long as a fair number of such moves succeed.
  void rebalance();

  /// Tries one batch of random moves. One that raises the score by r is kept with the
  /// probability exp(-r / (temperature * the mean gain of a split)). Returns the number tried.
  Index explore(double temperature);

 private:
  struct alignas(64) Attempt {
    Move move;
    bool kept = false;
    std::vector<Change> changes;
  };

  /// Within the center's own cluster or the next.
  void propose_near(Move& move, Random& random, int thread) const;
  /// From where a center is missed little to where one gains much.
  void propose_far(Move& move, Random& random, int thread) const;
  void aim(Move& move, Id closed, Id host) const;
  [[nodiscard]] double penalty_saved(const Move& move) const;
  void attempt(Attempt& attempt, int thread);
  [[nodiscard]] double batch_work() const;
  Index commit();
  void apply(Attempt& attempt, Id opened);
  void review(const std::vector<Id>& ids);

  Partition& partition_;
  Goal goal_;
  Random& random_;
  double scale_ = 0;
  std::vector<Trial> trials_;  // one for each thread
  std::vector<Attempt> batch_;
  std::vector<char> changed_;
};

}  // namespace mwcore::detail
