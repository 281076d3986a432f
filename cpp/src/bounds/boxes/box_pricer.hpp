#pragma once

#include "bounds/lagrangian.hpp"
#include "model/task.hpp"

namespace mwcore::detail {

/// Raises the bound for free centers, as if there were no min_load, and each had the greatest
/// capacity of any. Leaving must have a price. `centers` are the solution's. Returns the places
/// where the relaxation opens a center.
Matrix bound_free_centers(Context& context, const Task& task, const Matrix& centers,
                          Lagrangian& loop);

}  // namespace mwcore::detail
