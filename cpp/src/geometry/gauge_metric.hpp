#pragma once

#include "geometry/metric.hpp"

namespace mwcore::detail {

/// The metric of a gauge without kernels, built on its public methods.
std::unique_ptr<Metric> make_gauge_metric(const gauges::Gauge& gauge, int n, Smoothing smoothing);

}  // namespace mwcore::detail
