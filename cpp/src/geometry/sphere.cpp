#include "geometry/sphere.hpp"

#include <Eigen/Core>
#include <cmath>

namespace mwcore::detail {
namespace {

constexpr double kRadiansPerDegree = kPi / 180;

struct Direction {
  double cosine;
  double sine;
};

/// Whole quarter turns are taken off in degrees, where that is exact.
Direction direction(double degrees) {
  const double quarters = std::floor(degrees / 90 + 0.5);
  const double rest = (degrees - 90 * quarters) * kRadiansPerDegree;
  const double cosine = std::cos(rest);
  const double sine = std::sin(rest);
  switch (static_cast<int>(quarters) & 3) {
    case 0: return {cosine, sine};
    case 1: return {-sine, cosine};
    case 2: return {-cosine, -sine};
    default: return {sine, -cosine};
  }
}

}  // namespace

void embed(double latitude, double longitude, double* point) {
  const Direction up = direction(latitude);
  const Direction around = direction(longitude);
  point[0] = kEarthRadius * up.cosine * around.cosine;
  point[1] = kEarthRadius * up.cosine * around.sine;
  point[2] = kEarthRadius * up.sine;
}

void to_degrees(const double* point, double* degrees) {
  degrees[0] = std::atan2(point[2], std::hypot(point[0], point[1])) / kRadiansPerDegree;
  degrees[1] = std::atan2(point[1], point[0]) / kRadiansPerDegree;
}

double normalize(double* vector, int n) {
  Eigen::Map<Eigen::VectorXd> x(vector, n);
  const double largest = x.cwiseAbs().maxCoeff();
  if (largest == 0) return x.sum();  // a NaN may have escaped the maximum
  x /= largest;                      // so that no square underflows
  const double length = x.norm();
  x /= length;
  return std::isnan(length) ? length : largest;
}

}  // namespace mwcore::detail
