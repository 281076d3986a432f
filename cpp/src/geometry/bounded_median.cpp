#include "geometry/bounded_median.hpp"

#include <array>
#include <cmath>

namespace mwcore::detail {
namespace {

// Shor's r-algorithm.
constexpr double kDilation = 2.5;
constexpr double kShortening = 0.8;   // after a line search of one step
constexpr double kLengthening = 1.3;  // for each step after the second
constexpr int kMostLineSteps = 60;
constexpr Index kDilationsPerColumn = 150;  // a guard; a digit takes about four

constexpr double kFirstStep = 0.1;  // of the radius
/// An exact penalty on the excess over the reach, for each unit of weight. It is too small only
/// where the room left is under a millionth of the reach.
constexpr double kReachPenalty = 1000;
/// Centers stay inside by this share, and by so many roundings of their coordinates: a recount,
/// even after the way to degrees and back, must find them inside too.
constexpr double kInnerMargin = 1e-11;
constexpr double kCoordinateRoundings = 16;
constexpr double kFinestRadius = 1e-15;  // an exact fit has no room at all

struct Farthest {
  double distance = -1;
  Index position = 0;
};

Farthest farthest_of(const Metric& metric, Cloud& cloud, const double* center) {
  Farthest farthest;
  cloud.each([&](const Block& block, Index first) {
    const double* distances = metric.distances(block, center, cloud.workspace());
    const double most = ConstCoordinates(distances, block.count).maxCoeff();
    if (most > farthest.distance)
      farthest = {most, first + (std::find(distances, distances + block.count, most) - distances)};
  });
  return farthest;
}

/// Adds a subgradient of the distance to one point, times the factor.
void add_slope(const Metric& metric, Cloud& cloud, Index position, const double* center,
               double factor, Vector& gradient) {
  Vector point(cloud.n());
  cloud.copy_point(position, point.data());
  const Matrix group = point.replicate(1, kGroup);
  const std::array<double, kGroup> weights{factor};
  Sums sums;
  metric.add_sums({group.data(), weights.data(), 1, cloud.n()}, center, 0, sums, gradient.data(),
                  cloud.workspace());
}

/// Minimises a convex function with corners, by subgradient steps in a space that is dilated along
/// the differences of the subgradients. probe(x, subgradient) keeps what it wants of each place,
/// and returns false to end. `length` and `precision` are changes in a distance.
template <class Probe>
void dilate(const Metric& metric, Cloud& cloud, Vector x, double length, double precision,
            const Probe& probe) {
  const Index n = x.size();
  Vector gradient(n);
  Vector last(n);
  Vector direction(n);
  Vector axis(n);
  const auto visit = [&] {
    const bool more = probe(x, gradient);
    metric.make_tangent(x.data(), gradient.data());
    return more && gradient.squaredNorm() > 0;
  };
  Vector unit = Vector::Zero(n);
  add_slope(metric, cloud, farthest_of(metric, cloud, x.data()).position, x.data(), 1, unit);
  const double slope = unit.norm();
  if (!(slope > 0) || !visit()) return;
  Eigen::MatrixXd space = Eigen::MatrixXd::Identity(n, n);
  double step = length / slope;
  for (Index iteration = 0; iteration < kDilationsPerColumn * (n + 1); ++iteration) {
    last = gradient;
    axis.noalias() = space.transpose().lazyProduct(gradient);
    direction.noalias() = space.lazyProduct(axis) / axis.blueNorm();
    double moved = 0;
    int steps = 0;
    do {
      x -= step * direction;
      metric.retract(x.data());
      moved += step * direction.norm();
      if (!x.allFinite() || !visit() || ++steps == kMostLineSteps) return;
      if (steps > 2) step *= kLengthening;
    } while (direction.dot(gradient) > 0);
    if (steps == 1) step *= kShortening;
    if (moved * slope < precision) return;
    last -= gradient;
    axis.noalias() = space.transpose().lazyProduct(last);
    axis.stableNormalize();
    direction.noalias() = (1 - 1 / kDilation) * space.lazyProduct(axis);
    space -= direction.lazyProduct(axis.transpose());
    cloud.workspace().spend(300 + 4 * static_cast<double>(n * n));
  }
}

double inner_reach(const Metric& metric, Cloud& cloud, const double* center, double reach) {
  Vector slope = Vector::Zero(cloud.n());
  add_slope(metric, cloud, 0, center, 1, slope);
  const double rounding = std::numeric_limits<double>::epsilon() * slope.norm() *
                          ConstCoordinates(center, cloud.n()).cwiseAbs().maxCoeff();
  return reach * (1 - kInnerMargin) - kCoordinateRoundings * rounding;
}

}  // namespace

double enclose(const Metric& metric, Cloud& cloud, double* center, double enough,
               double tolerance) {
  Coordinates best(center, cloud.n());
  double least = farthest_of(metric, cloud, center).distance;
  if (least <= std::max(enough, 0.0)) return least;
  dilate(metric, cloud, best, kFirstStep * least, tolerance * least,
         [&](const Vector& x, Vector& gradient) {
           const Farthest farthest = farthest_of(metric, cloud, x.data());
           if (farthest.distance < least) {
             least = farthest.distance;
             best = x;
           }
           gradient.setZero();
           add_slope(metric, cloud, farthest.position, x.data(), 1, gradient);
           return least > enough;
         });
  return least;
}

void bounded_median(const Metric& metric, Cloud& cloud, const double* median, double reach,
                    double tolerance, double* center) {
  Coordinates best(center, cloud.n());
  const double inner = inner_reach(metric, cloud, center, reach);
  if (farthest_of(metric, cloud, median).distance <= std::max(inner, 0.0)) {
    best = ConstCoordinates(median, cloud.n());
    return;
  }
  double radius = enclose(metric, cloud, center, inner, tolerance);
  if (radius > inner && radius < reach * (1 + 10 * tolerance))
    radius = enclose(metric, cloud, center, inner, kFinestRadius);
  if (radius > inner) return;

  // The steps end near the aim, on either side of it, so it lies a little further in.
  const double aim = inner * (1 - tolerance);
  double least = INFINITY;
  dilate(metric, cloud, best, kFirstStep * radius, tolerance * radius,
         [&](const Vector& x, Vector& gradient) {
           const Sums sums = metric.sums(cloud, x.data(), 0, gradient.data());
           gradient /= sums.weight;
           const Farthest farthest = farthest_of(metric, cloud, x.data());
           if (farthest.distance <= inner && sums.cost < least) {
             least = sums.cost;
             best = x;
           }
           if (farthest.distance > aim)
             add_slope(metric, cloud, farthest.position, x.data(), kReachPenalty, gradient);
           return true;
         });
}

}  // namespace mwcore::detail
