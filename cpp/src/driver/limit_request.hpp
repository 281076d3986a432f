#pragma once

#include "model/task.hpp"
#include "mwcore/solve.hpp"

namespace mwcore::detail {

/// Refuses amounts that are neither one number nor one for each point, or center, or out of range.
void check_for_points(const Task& task, const PerPoint& given, const char* name);
void check_for_centers(const Task& task, const LoadLimit& given, const char* name,
                       bool may_be_infinite = false);

/// The name of the first argument that changes the goal or leaves points out, or null.
const char* first_goal_option(const Problem& problem);
/// Checks those, and gives them to the task. Borrows the prices.
void add_goal(Task& task, const Problem& problem);

/// The name of the first of those or of the limits that is given, or null.
const char* first_limit(const Problem& problem);

/// Checks the problem's limits and gives them to the task, which must have its sites. Borrows the
/// demands.
void add_limits(Task& task, const Problem& problem);

}  // namespace mwcore::detail
