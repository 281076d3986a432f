// The proof of what comes before the cost: that no fewer centers will do, that no smaller radius
// will, or that no less weight can be left out.
#pragma once

#include "driver/prover.hpp"

namespace mwcore::detail {

Proof bound_goal(Context& context, const Task& task, std::optional<double> max_gap, Prover& prover);

/// The task of the least cost among the plans that are as good in the goal as this one, and have as
/// many centers unless these have a price.
Task ties_of(const Task& task, const Solution& solution);

}  // namespace mwcore::detail
