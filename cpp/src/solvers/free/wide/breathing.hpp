// Changes to the set of centers. A breath opens centers where they gain most, lets all settle, and
// closes as many where they are missed least (B. Fritzke, Breathing k-means, arXiv:2006.15666).
#pragma once

#include <functional>

#include "model/cutoff.hpp"
#include "solvers/free/partition/descent.hpp"
#include "solvers/free/wide/divisions.hpp"

namespace mwcore::detail {

/// With momentum, until the gain still to come seems less than the tolerance. True if so.
bool descend(Clustering& clustering, const StoppingRule& rule, Index least_passes = 1,
             const std::function<void()>& after_pass = {});

class Breathing {
 public:
  Breathing(Clustering& clustering, Index k, Random& random)
      : clustering_(clustering), divisions_(clustering), k_(k), random_(random) {}

  /// Divides clusters until there are k, or none gains by it.
  void grow(const Cutoff& cutoff);

  /// Moves as many centers as the estimates promise a gain for, and at least `least`. Only the
  /// `hosts` are divided. False if it moves none.
  bool breathe(const std::vector<Id>& hosts, Index least);

  /// The median share of a cluster's distances that a second center would save.
  double worth_of_division();

  /// The clusters whose far members could save more than some center is worth, and `least`.
  [[nodiscard]] std::vector<Id> with_remote_points(double least) const;

 private:
  struct Closure {
    double loss;
    Id center;
    Id heir;  // where most of its weight would go
  };

  /// Least loss first.
  [[nodiscard]] std::vector<Closure> closures() const;
  void shrink();
  void settle(const StoppingRule& rule);

  Clustering& clustering_;
  Divisions divisions_;
  Index k_;
  Random& random_;
};

}  // namespace mwcore::detail
