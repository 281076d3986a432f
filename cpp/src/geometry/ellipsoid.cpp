// F = {v : (v - c)' Q (v - c) <= 1}. With b = Q c and room = 1 - c' Q c,
//   rho(v) = sqrt(v' M v) + <drift, v>,  M = (room Q + b b') / room^2,  drift = -b / room,
// so the polar set is the ellipsoid drift + M^(1/2) * unit ball.
// It multiplies no two matrices, as Eigen's code for that takes long to compile.
#include <Eigen/SVD>
#include <cmath>

#include "geometry/refuse.hpp"
#include "mwcore/gauges.hpp"

namespace mwcore::gauges {
namespace {

using detail::refuse;

void check_matrix(const Matrix& matrix) {
  if (matrix.size() == 0 || matrix.rows() != matrix.cols()) {
    refuse("matrix must be square, not ", matrix.rows(), " x ", matrix.cols());
  }
  if (!matrix.allFinite()) refuse("matrix holds NaN or infinity");
  if ((matrix - matrix.transpose()).norm() > 1e-8 * matrix.norm())
    refuse("matrix must be symmetric");
}

/// Lower triangular.
Eigen::MatrixXd cholesky_factor(const Eigen::MatrixXd& matrix) {
  constexpr double kLeastPivot = 1e-14;  // of its diagonal entry; less is rounding
  Eigen::MatrixXd factor = matrix;
  for (Index j = 0; j < matrix.cols(); ++j) {
    for (Index c = 0; c < j; ++c) factor.col(j) -= factor(j, c) * factor.col(c);
    if (!(factor(j, j) > kLeastPivot * std::abs(matrix(j, j))))
      refuse("the ellipsoid is unbounded: matrix must be positive definite");
    factor.col(j).head(j).setZero();
    factor.col(j) /= std::sqrt(factor(j, j));
  }
  return factor;
}

/// The t >= 0 at which z = radii y / (radii^2 + t) has length at most 1. Newton's method on
/// 1 / |z|, which is concave in t, rises to it without overshooting.
double multiplier(const Vector& radii, const Vector& y) {
  double t = 0;
  for (int iteration = 0; iteration < 100; ++iteration) {
    double square = 0;
    double slope = 0;
    for (Index c = 0; c < y.size(); ++c) {
      const double inverse = 1 / (radii[c] * radii[c] + t);
      const double z = radii[c] * y[c] * inverse;
      square += z * z;
      slope += z * z * inverse;
    }
    if (square <= 1 + 1e-15) break;
    const double next = t + (std::sqrt(square) - 1) * (square / slope);
    if (!(next > t)) break;
    t = next;
  }
  return t;
}

}  // namespace

Ellipsoid::Ellipsoid(const Matrix& matrix, const std::optional<Vector>& center) {
  check_matrix(matrix);
  const Eigen::MatrixXd q = (matrix + matrix.transpose()) / 2;
  cholesky_factor(q);
  const Vector c = center.value_or(Vector::Zero(q.rows()));
  if (c.size() != q.rows())
    refuse("center has ", c.size(), " coordinates, but matrix has ", q.rows());
  if (!c.allFinite()) refuse("center holds NaN or infinity");
  const Vector b = q * c;
  const double room = 1 - c.dot(b);
  if (!(room > 1e-12)) {
    refuse("the ellipsoid does not hold 0 inside: center' matrix center is ", c.dot(b),
           " and must be below 1");
  }
  factor_ = cholesky_factor(room * q + b * b.transpose()).transpose() / room;
  // The factor's singular values keep twice the digits of M's small eigenvalues.
  const Eigen::JacobiSVD<Eigen::MatrixXd, Eigen::NoQRPreconditioner> svd(factor_.transpose(),
                                                                         Eigen::ComputeFullU);
  axes_ = svd.matrixU();
  radii_ = svd.singularValues();
  drift_ = -b / room;
}

void Ellipsoid::value(const Vectors& v, ValuesOut out) const {
  Vector along(v.rows());
  out.setZero();
  for (Index c = 0; c < radii_.size(); ++c) {
    along.noalias() = v * axes_.col(c);
    out += (radii_[c] * along).cwiseAbs2();
  }
  along.noalias() = v * drift_;
  out = (out.cwiseSqrt() + along).cwiseMax(0);
}

void Ellipsoid::project_polar(const Vectors& v, VectorsOut out) const {
  const Eigen::ArrayXd squares = radii_.array().square();
  Vector row(radii_.size());
  Vector y(radii_.size());
  for (Index i = 0; i < v.rows(); ++i) {
    row = v.row(i).transpose() - drift_;
    y.noalias() = axes_.transpose() * row;
    y.array() *= squares / (squares + multiplier(radii_, y));
    row.noalias() = axes_ * y;
    out.row(i) = row + drift_;
  }
}

void Ellipsoid::subgradient(const Vectors& v, VectorsOut out) const {
  Vector row(radii_.size());
  Vector y(radii_.size());
  for (Index i = 0; i < v.rows(); ++i) {
    row = v.row(i);
    y.noalias() = axes_.transpose() * row;
    y.array() *= radii_.array();
    const double length = y.norm();
    y.array() *= radii_.array() / length;
    row.noalias() = axes_ * y;
    out.row(i) = length > 0 ? Vector(row + drift_) : Vector::Zero(row.size());
  }
}

}  // namespace mwcore::gauges
