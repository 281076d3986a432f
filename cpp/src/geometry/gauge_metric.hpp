#pragma once

#include "geometry/metric.hpp"

namespace mwcore::detail {

/// Refuses a gauge that is plainly none, and gives its mean square along the axes.
double probe_axes(const gauges::Gauge& gauge, Index n);

/// The metric of a gauge without kernels, built on its public methods.
std::unique_ptr<Metric> make_gauge_metric(const gauges::Gauge& gauge, int n);

}  // namespace mwcore::detail
