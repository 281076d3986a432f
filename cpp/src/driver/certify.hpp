#pragma once

#include "model/evaluate.hpp"
#include "solvers/exact/integer_program.hpp"

namespace mwcore::detail {

/// Refuses a task whose bound cannot be proven, or would take too long. `option` asks for it.
void check_certifiable(const Task& task, const char* option);

/// Gives the solution its bounds: first that of the goal, then that of the cost among the plans
/// that are as good in it. Under the default method, a better plan met on the way takes its place.
void certify(Context& context, const Task& task, const Options& options,
             const IntegerSolver& outside, Solution& solution);

}  // namespace mwcore::detail
