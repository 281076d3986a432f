// Where a cluster could use a second center, and what that would gain.
#pragma once

#include "runtime/random.hpp"
#include "solvers/free/wide/clustering.hpp"

namespace mwcore::detail {

class Divisions {
 public:
  explicit Divisions(const Clustering& clustering)
      : clustering_(clustering), plans_(clustering.centers().none()) {}

  /// Plans for those of these clusters that have changed much since their last plan. Returns the
  /// ones that gain anything, greatest gain first.
  std::vector<Id> plan(std::vector<Id> ids, Random& random);

  [[nodiscard]] double gain(Id j) const { return plans_[j].gain; }
  /// Uses their plans up.
  std::vector<Clustering::Division> take(const std::vector<Id>& ids);

  struct Plan {
    Clustering::Division division;
    double gain = 0;
    Index turnover = -1;  // of the cluster, when it was planned
  };

 private:
  const Clustering& clustering_;
  std::vector<Plan> plans_;
};

}  // namespace mwcore::detail
