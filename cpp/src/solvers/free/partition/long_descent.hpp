// A descent for points without clear clusters, where many small gains add up to a large one.
#pragma once

#include "solvers/free/partition/descent.hpp"

namespace mwcore::detail {

/// Points pass to any center. The rule's tolerance is for the gain still to come, not for that of
/// an iteration. True if it was met, and each point is then at its nearest center.
bool descend_far(Partition& partition, const StoppingRule& rule);

/// Judged by the last iterations, at least `least_window` of them, from the costs after each.
double gain_to_come(const std::vector<double>& costs, Index least_window);

}  // namespace mwcore::detail
