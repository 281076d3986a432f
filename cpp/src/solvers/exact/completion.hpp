// From what the knapsacks took to a plan that serves each client once.
#pragma once

#include "solvers/exact/program.hpp"

namespace mwcore::detail::branching {

/// Adds flows and their cost to a proposal of the `opened` sites; nothing if it finds none that
/// fit. Given who is left out, they are the best unless points are whole and unequal.
Proposal complete(const Program& program, const Pairs& pairs, const std::vector<char>& opened,
                  const std::vector<Flow>& taken, Proposal proposal, Workspace& workspace);

}  // namespace mwcore::detail::branching
