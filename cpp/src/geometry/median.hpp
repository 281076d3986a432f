// The one-center problem, by the best means that a metric's shape allows. No cloud may be empty.
#pragma once

#include "geometry/metric.hpp"

namespace mwcore::detail {

/// The tolerance that asks for all the digits there are.
constexpr double kExact = 1e-17;

/// Whether `improve_center` takes one look at the points, and not a line search.
inline bool has_cheap_steps(const Metric& metric) { return metric.traits().shape <= Shape::round; }

/// How many times the work of l2 a search needs to get as far under this metric.
double step_dearness(const Metric& metric);

/// Lowers the cost of `center` cheaply. True if that has made it a median, to within `tolerance`
/// of the cost; false if another call may gain more.
bool improve_center(const Metric& metric, Cloud& cloud, double* center, double tolerance);

/// Makes `center` a median, starting from where it is.
void solve_center(const Metric& metric, Cloud& cloud, double* center, double tolerance);

/// A start that outliers cannot drag away: the median of each coordinate.
void rough_median(const Metric& metric, Cloud& cloud, double* center);

/// The median as a function of the cloud alone.
void find_median(const Metric& metric, Cloud& cloud, double* center);

}  // namespace mwcore::detail
