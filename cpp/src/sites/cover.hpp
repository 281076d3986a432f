// Sites that give every point a finite cost, where swaps have found none: a set cover of limited
// size. It keeps a list of the usable pairs.
#pragma once

#include "sites/swaps.hpp"

namespace mwcore::detail {

struct Cover {
  bool found = false;
  bool impossible = false;
  /// Without the fixed sites. They may be fewer than the objective asks for.
  std::vector<Id> sites;
};

/// Branch and bound settles small and clear cases; the others get a local search from `start`.
Cover find_cover(const OpenSites& start, double effort, Random& random);

}  // namespace mwcore::detail
