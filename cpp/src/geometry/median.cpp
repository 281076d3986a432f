#include "geometry/median.hpp"

#include <array>
#include <limits>

#include "geometry/line_median.hpp"
#include "geometry/smooth_median.hpp"

namespace mwcore::detail {
namespace {

constexpr Index kLargeCloud = 400;  // numbers; a smaller cloud's corners stall single steps

bool solve_directly(const Metric& metric, Cloud& cloud, double* center) {
  const Shape shape = metric.traits().shape;
  if (cloud.size() == 1) {
    cloud.copy_point(0, center);
  } else if (shape == Shape::separable) {
    coordinate_medians(cloud, center);
  } else if (shape == Shape::diagonal) {
    diagonal_medians(cloud, center);
  } else if (cloud.n() == 1) {
    line_quantile(metric, cloud, center);
  } else {
    return false;
  }
  return true;
}

/// A Weiszfeld step replaces each distance by a parabola above it, and so crawls near a point.
/// Here the nearest point keeps its cone: the step lands on it, or leaves it, at once.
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
      x += (1 - step * cone / length) * gradient - offset;
      metric.retract(center);
      return;
    }
  }
  cloud.copy_point(pull.nearest, center);
}

/// Three times the middle distance of a few points: near the mean, unless outliers inflate that.
double robust_reach(const Metric& metric, Cloud& cloud, const double* center) {
  std::array<double, 32> some{};
  Index count = 0;
  const Index stride = 1 + cloud.size() / size_of(some);
  cloud.each([&](const Block& block, Index first) {
    const double* distances = metric.distances(block, center, cloud.workspace());
    for (Index i = (stride - first % stride) % stride; i < block.count; i += stride) {
      if (distances[i] > 0) some[count++] = distances[i];
    }
  });
  std::nth_element(some.begin(), some.begin() + count / 2, some.begin() + count);
  return 3 * some[count / 2];
}

}  // namespace

bool improve_center(const Metric& metric, Cloud& cloud, double* center, double tolerance) {
  if (solve_directly(metric, cloud, center)) return true;
  if (metric.traits().shape == Shape::round) {
    weiszfeld_step(metric, cloud, center);
    return false;
  }
  if (cloud.size() * cloud.n() >= kLargeCloud) {
    smooth_step(metric, cloud, center, tolerance);
    return false;
  }
  smooth_median(metric, cloud, center, tolerance);
  return true;
}

void solve_center(const Metric& metric, Cloud& cloud, double* center, double tolerance) {
  if (solve_directly(metric, cloud, center)) return;
  const double reach = tolerance == kExact ? robust_reach(metric, cloud, center) : 0;
  smooth_median(metric, cloud, center, tolerance, reach);
}

void rough_median(const Metric& metric, Cloud& cloud, double* center) {
  cloud.copy_point(0, center);
  coordinate_medians(cloud, center);
  metric.retract(center);
}

void find_median(const Metric& metric, Cloud& cloud, double* center) {
  rough_median(metric, cloud, center);
  solve_center(metric, cloud, center, kExact);
}

}  // namespace mwcore::detail
