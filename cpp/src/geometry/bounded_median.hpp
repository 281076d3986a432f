// The one-center problem under a service distance.
#pragma once

#include "geometry/metric.hpp"

namespace mwcore::detail {

/// The method keeps a square matrix.
constexpr Index kMostBoundedColumns = 1000;

/// Lowers the radius, which is the greatest distance from the center to a point, until it is
/// `enough`, or within the share `tolerance` of the least. Returns it.
double enclose(const Metric& metric, Cloud& cloud, double* center, double enough, double tolerance);

/// Moves `center` to the place of least cost among those that have every point within `reach`. If
/// there is none, to the place of the least radius. `median` is the best place without the limit.
void bounded_median(const Metric& metric, Cloud& cloud, const double* median, double reach,
                    double tolerance, double* center);

}  // namespace mwcore::detail
