// The median under linf, exactly, as the dual of a least-cost flow.
#pragma once

#include "geometry/metric.hpp"

namespace mwcore::detail {

/// Moves `center` to a median. False if the metric is not linf, or the cloud is so large that
/// another method is quicker; `center` is then no worse than it was.
bool flow_median(const Metric& metric, Cloud& cloud, double* center);

}  // namespace mwcore::detail
