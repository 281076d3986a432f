#pragma once

#include "mwcore/points.hpp"

namespace mwcore::detail {

/// The BFGS estimate of an inverse Hessian. A full matrix follows the narrow valleys of a nearly
/// polyhedral function far better than a few stored steps, so those serve only large n, and
/// runs too short to repay the matrix.
class InverseHessian {
 public:
  using In = Eigen::Ref<const Vector>;

  /// Starts again from `scale` times the identity, for about so many `steps`.
  void reset(Index n, double scale, Index steps);

  /// Learns that `step` changed the gradient by `change`.
  void update(const In& step, const In& change);

  /// direction = -H gradient
  void descend(const In& gradient, Eigen::Ref<Vector> direction);

  /// Nominal cycles for one update and one direction.
  [[nodiscard]] double cost() const;

 private:
  static constexpr Index kLargestFull = 300;
  static constexpr Index kMemory = 40;

  Index n_ = 0;
  bool full_ = true;
  Index updates_ = 0;
  double scale_ = 1;
  Eigen::MatrixXd matrix_;
  Eigen::MatrixXd steps_;
  Eigen::MatrixXd changes_;
  Vector scratch_;
};

}  // namespace mwcore::detail
