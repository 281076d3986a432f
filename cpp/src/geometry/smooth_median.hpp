#pragma once

#include "geometry/metric.hpp"

namespace mwcore::detail {

/// Moves `center` to the cloud's median under any metric: BFGS on the envelope while mu shrinks,
/// until the duality gap is within `tolerance` of the cost. `typical`, if positive, is a
/// distance that takes the mean's place in that test when outliers have made the mean larger.
void smooth_median(const Metric& metric, Cloud& cloud, double* center, double tolerance,
                   double typical = 0);

/// The first iterations of the same, which gain nearly all there is to gain in a large cloud.
void smooth_step(const Metric& metric, Cloud& cloud, double* center, double tolerance);

}  // namespace mwcore::detail
