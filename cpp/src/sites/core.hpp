// The core of a problem: the few sites that its Lagrangian relaxation favours.
#pragma once

#include "sites/near_pairs.hpp"

namespace mwcore::detail {

struct Core {
  /// The best first; none is fixed.
  std::vector<Id> sites;
  /// How far the relaxation opens each of them.
  std::vector<double> shares;
  /// No solution has a lower value.
  double bound = -INFINITY;
};

/// By column generation: maximise the bound over some sites, then add those that gain most.
Core find_core(const OpenSites& solution, NearPairs& pairs, double effort);

}  // namespace mwcore::detail
