// The volume algorithm (Barahona and Anbil, Mathematical Programming 87, 2000). It steps from the
// best multipliers so far along a running mean of the subgradients. The same mean of the
// subproblem's solutions tends to a solution of the linear relaxation.
#pragma once

#include "solvers/exact/subproblem.hpp"

namespace mwcore::detail::branching {

struct Ascent {
  Vector multipliers;
  Vector direction{};  // empty at the start
  Vector shares{};     // how far each site is open
  double pace = 0.1;
  int steps = 0;  // since the direction was last forgotten

  void forget_direction() {
    direction.resize(0);
    steps = 0;
  }
};

/// Takes up to so many steps, or fewer if the bound reaches `cutoff`, and returns the bound. Unless
/// it does, the subproblem is left solved, thoroughly, at the best multipliers.
double climb(Subproblem& subproblem, Ascent& ascent, double cutoff, int steps,
             const Context& context);

}  // namespace mwcore::detail::branching
