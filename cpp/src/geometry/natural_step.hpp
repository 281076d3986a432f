#pragma once

#include <optional>

#include "geometry/metric.hpp"

namespace mwcore::detail {

/// Steps down the gradient, as far as would reach the median of a round cloud. Returns the gain
/// as a share of the cost; nothing, with `center` unmoved, if no such step gains.
std::optional<double> natural_step(const Metric& metric, Cloud& cloud, double* center);

}  // namespace mwcore::detail
