#pragma once

#include "geometry/metric.hpp"

namespace mwcore::detail {

/// The metric of an Ellipsoid, a Polytope or an Lp (p other than 1, 2 and infinity); else null.
std::unique_ptr<Metric> make_form_metric(const gauges::Gauge& gauge, int n, Smoothing smoothing,
                                         const GaugeTable& table = *kernels().gauges);

}  // namespace mwcore::detail
