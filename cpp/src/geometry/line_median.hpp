// The one-center problems that come down to medians on a line, and so have an exact answer.
// Where a whole interval is optimal, the answer is its middle. `center` holds a guess on entry.
#pragma once

#include "geometry/metric.hpp"

namespace mwcore::detail {

/// l1: the weighted median of each coordinate.
void coordinate_medians(Cloud& cloud, double* center);

/// linf in the plane: max(|x|, |y|) = (|x + y| + |x - y|) / 2.
void diagonal_medians(Cloud& cloud, double* center);

/// Any gauge in one dimension: the quantile rho(-1) / (rho(1) + rho(-1)).
void line_quantile(const Metric& metric, Cloud& cloud, double* center);

}  // namespace mwcore::detail
