// Stage 5: the last descent, on all the points.
#pragma once

#include "solvers/free/sample.hpp"

namespace mwcore::detail {

/// Numbers the centers by position, so that the same solution always has the same labels.
Matrix sorted_rows(const Matrix& centers);

/// From the best partition of the sample to the solution, which is never worse than the task's
/// start.
Plan finish(Partition found, const Task& task, const Objective& objective, const Sample& sample,
            double effort, Random& random);

}  // namespace mwcore::detail
