#pragma once

#include "mwcore/solve.hpp"

namespace mwcore::detail {

/// The distance from each point to each center, as scikit-learn's `transform` returns it.
Matrix distance_table(const Problem& problem, const Matrix& centers, const Resources& resources);

}  // namespace mwcore::detail
