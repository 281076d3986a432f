// The nearest centers in the plane, where a point need only meet the few around it.
#pragma once

#include <optional>

#include "runtime/context.hpp"

namespace mwcore::detail {

/// What `assign_points` gives, to the bit. Nothing if the points are not planar, or if they or the
/// centers are too few to repay a grid.
std::optional<Assignment> assign_by_grid(Context& context, const Rows& rows, const Matrix& centers);

}  // namespace mwcore::detail
