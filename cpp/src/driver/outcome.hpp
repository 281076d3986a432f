// From a method's centers to the caller's result.
#pragma once

#include "driver/input.hpp"
#include "methods/task.hpp"
#include "mwcore/solve.hpp"

namespace mwcore::detail {

/// In the caller's coordinates, with the fixed centers exactly as they were given.
Matrix reported_centers(const Space& space, const Problem& problem, const Matrix& centers);

/// Fills in what follows from the centers, the objective and the run's record.
void close_result(Result& result, const Task& task, Record record);

/// Labels the points by the centers as they are reported, so that a recount gives the same.
Result make_result(Input& input, const Problem& problem, const Task& task, const Matrix& centers);

}  // namespace mwcore::detail
