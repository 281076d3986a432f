// What every gauge shares. With g the projection of v / mu onto the polar set:
//   gradient = g,  prox = v - mu g,  envelope = <g, v> - mu |g|^2 / 2.
#include <cmath>

#include "geometry/refuse.hpp"
#include "mwcore/gauges.hpp"

namespace mwcore::gauges {

Eigen::MatrixXd Gauge::gradient(const Vectors& v, double mu) const {
  if (!(mu > 0) || std::isinf(mu)) detail::refuse("mu must be positive and finite, not ", mu);
  if (dimension().value_or(v.cols()) != v.cols()) {
    detail::refuse("v has ", v.cols(), " coordinates, but the gauge has ", dimension().value_or(0));
  }
  Eigen::MatrixXd g(v.rows(), v.cols());
  project_polar(v / mu, g);
  return g;
}

Eigen::MatrixXd Gauge::prox(const Vectors& v, double mu) const { return v - mu * gradient(v, mu); }

Eigen::VectorXd Gauge::envelope(const Vectors& v, double mu) const {
  const Eigen::MatrixXd g = gradient(v, mu);
  return g.cwiseProduct(v - mu / 2 * g).rowwise().sum();
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): Eigen writes through a Ref passed by value
void Gauge::subgradient(const Vectors& v, VectorsOut out) const {
  // The polar set reaches rho(v) / |v| along v. From 1e8 times as far, the projection's bias and
  // its rounding are both about 1e-8.
  Eigen::VectorXd values(v.rows());
  value(v, values);
  const Eigen::ArrayXd squares = v.rowwise().squaredNorm();
  const Eigen::VectorXd scales = (squares > 0).select(1e8 * values.array() / squares, 0);
  project_polar(scales.asDiagonal() * v, out);
}

}  // namespace mwcore::gauges
