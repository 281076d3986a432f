#pragma once

#include "geometry/metric.hpp"

namespace mwcore::detail {

/// A Weiszfeld step replaces each distance by a parabola above it, and so crawls near a point.
/// Here the nearest point keeps its cone: the step lands on it, or leaves it, at once.
void weiszfeld_step(const Metric& metric, Cloud& cloud, double* center);

}  // namespace mwcore::detail
