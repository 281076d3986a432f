#pragma once

#include <Eigen/Core>
#include <optional>

#include "mwcore/points.hpp"

namespace mwcore::detail {
struct EllipsoidParts;
}

namespace mwcore::gauges {

/// One vector in each row, stored column by column.
using Vectors = Eigen::Ref<const Eigen::MatrixXd>;
using VectorsOut = Eigen::Ref<Eigen::MatrixXd>;
using ValuesOut = Eigen::Ref<Eigen::VectorXd>;

/// rho(v) = min {t >= 0 : v in t F}, for a compact convex set F with 0 inside.
/// The distance from a point to a center is rho(center - point).
///
/// For a gauge of your own, override value and project_polar. Both get a block of vectors at
/// once and an output of the right size. Several threads may call them at the same time.
class Gauge {
 public:
  virtual ~Gauge() = default;

  virtual void value(const Vectors& v, ValuesOut out) const = 0;

  /// The Euclidean projection onto the polar set {g : <g, u> <= 1 for all u in F}.
  virtual void project_polar(const Vectors& v, VectorsOut out) const = 0;

  /// A subgradient of rho at each vector, and 0 at 0. By default, the envelope's gradient for
  /// a very small mu.
  virtual void subgradient(const Vectors& v, VectorsOut out) const;

  /// The number of coordinates, if the gauge has only one.
  [[nodiscard]] virtual std::optional<Index> dimension() const { return std::nullopt; }

  /// The processor cycles that a call takes beside its work on each vector. The search budgets
  /// by this number, and tries fewer moves when it is high.
  [[nodiscard]] virtual double call_cost() const { return 300; }

  /// For mu > 0: the Moreau envelope min_u rho(u) + |u - v|^2 / (2 mu), its minimiser, and its
  /// gradient, which is project_polar(v / mu).
  [[nodiscard]] Eigen::VectorXd envelope(const Vectors& v, double mu) const;
  [[nodiscard]] Eigen::MatrixXd prox(const Vectors& v, double mu) const;
  [[nodiscard]] Eigen::MatrixXd gradient(const Vectors& v, double mu) const;
};

/// sum |v_c|
class L1 final : public Gauge {
 public:
  void value(const Vectors& v, ValuesOut out) const override;
  void project_polar(const Vectors& v, VectorsOut out) const override;
};

/// sqrt(sum v_c^2)
class L2 final : public Gauge {
 public:
  void value(const Vectors& v, ValuesOut out) const override;
  void project_polar(const Vectors& v, VectorsOut out) const override;
};

/// max |v_c|
class LInf final : public Gauge {
 public:
  void value(const Vectors& v, ValuesOut out) const override;
  void project_polar(const Vectors& v, VectorsOut out) const override;
};

/// (sum |v_c|^p)^(1/p), for p from 1 to infinity.
class Lp final : public Gauge {
 public:
  explicit Lp(double p);
  [[nodiscard]] double p() const { return p_; }

  void value(const Vectors& v, ValuesOut out) const override;
  void project_polar(const Vectors& v, VectorsOut out) const override;
  void subgradient(const Vectors& v, VectorsOut out) const override;

 private:
  double p_;
};

/// F = {v : (v - center)' matrix (v - center) <= 1}. Asymmetric unless the center is 0.
class Ellipsoid final : public Gauge {
 public:
  explicit Ellipsoid(const Matrix& matrix, const std::optional<Vector>& center = std::nullopt);

  void value(const Vectors& v, ValuesOut out) const override;
  void project_polar(const Vectors& v, VectorsOut out) const override;
  void subgradient(const Vectors& v, VectorsOut out) const override;
  [[nodiscard]] std::optional<Index> dimension() const override { return drift_.size(); }

 private:
  friend struct detail::EllipsoidParts;

  // rho(v) = |diag(radii) axes' v| + <drift, v>; the polar set has these axes, radii and center.
  Eigen::MatrixXd axes_;
  Vector radii_;
  Vector drift_;
  Matrix factor_;  // upper triangular, with |factor v| = |diag(radii) axes' v|
};

/// F = {v : normals v <= 1}, so that rho(v) = max(normals v).
class Polytope final : public Gauge {
 public:
  explicit Polytope(Matrix normals);
  /// F is the convex hull of these points of the plane, given in any order.
  static Polytope from_vertices(const Matrix& vertices);
  [[nodiscard]] const Matrix& normals() const { return normals_; }

  void value(const Vectors& v, ValuesOut out) const override;
  void project_polar(const Vectors& v, VectorsOut out) const override;
  void subgradient(const Vectors& v, VectorsOut out) const override;
  [[nodiscard]] std::optional<Index> dimension() const override { return normals_.cols(); }

 private:
  Matrix normals_;
};

}  // namespace mwcore::gauges
