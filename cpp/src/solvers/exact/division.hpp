// How a node is divided in two.
#pragma once

#include "solvers/exact/node.hpp"

namespace mwcore::detail::branching {

/// Whether the relaxation leaves some undecided site half open.
bool has_doubtful_site(const Program& program, const Node& node);

/// On the number of centers in a region, on a site, or else on the `pair`: the first of these that
/// is in doubt. The likelier part comes first. Some site must be undecided, or the pair valid.
std::vector<Node> divide(const Program& program, Node node, const Pairs& pairs,
                         const Subproblem::Doubt& pair);

}  // namespace mwcore::detail::branching
