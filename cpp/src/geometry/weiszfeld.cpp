#include "geometry/weiszfeld.hpp"

#include <limits>

namespace mwcore::detail {

void weiszfeld_step(const Metric& metric, Cloud& cloud, double* center) {
  const Index n = cloud.n();
  double* memory = cloud.workspace().step_vectors.reserve(2 * n);
  Coordinates x(center, n);
  Coordinates gradient(memory, n);
  Coordinates offset(memory + n, n);
  gradient.setZero();
  Pull pull{0, 0, std::numeric_limits<double>::infinity(), 0};
  cloud.each([&](const Block& block, Index first) {
    const Pull part = metric.pull(block, center, gradient.data(), cloud.workspace());
    pull.curvature += part.curvature;
    pull.near_weight += part.near_weight;
    if (part.least_distance >= pull.least_distance) return;
    pull.least_distance = part.least_distance;
    pull.nearest = static_cast<int>(first) + part.nearest;
  });
  cloud.copy_point(pull.nearest, offset.data());
  offset = x - offset;
  metric.to_round(offset.data());
  metric.make_tangent(center, offset.data());
  metric.make_tangent(center, gradient.data());

  double cone = pull.near_weight;
  double curvature = pull.curvature;
  if (const double length = offset.norm(); cone == 0 && length > 0) {
    cone = cloud.weight(pull.nearest);
    curvature -= cone / pull.least_distance;
    gradient -= cone / length * offset;
  }
  if (curvature > 1e-9 * pull.curvature) {
    // Each parabola bends in all n directions and a distance in n - 1; any factor under 2 descends.
    const auto dimension = static_cast<double>(metric.traits().flat ? n : n - 1);
    const double step = std::min(1.8, dimension / (dimension - 1)) / curvature;
    gradient = offset - step * gradient;  // from the nearest point to the parabolas' minimum
    const double length = gradient.norm();
    if (length > step * cone) {
      offset = (1 - step * cone / length) * gradient - offset;
      metric.from_round(offset.data());
      x += offset;
      metric.retract(center);
      return;
    }
  }
  cloud.copy_point(pull.nearest, center);
}

}  // namespace mwcore::detail
