// Descent for points that can be seen only through the sums of a pass.
#pragma once

#include <functional>

#include "clusters/pass.hpp"
#include "methods/task.hpp"

namespace mwcore::detail {

using RemotePass = std::function<CenterSums(const Matrix& centers, double mu)>;

/// Improves the solution's centers, and returns the sums at the best of them.
CenterSums descend_remotely(Context& context, const Task& task, const RemotePass& pass,
                            Solution& solution);

}  // namespace mwcore::detail
