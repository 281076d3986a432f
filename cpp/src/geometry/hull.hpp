#pragma once

#include <vector>

#include "mwcore/points.hpp"

namespace mwcore::detail {

using Corner = Eigen::Vector2d;

inline double cross(const Corner& a, const Corner& b) { return a.x() * b.y() - a.y() * b.x(); }

/// Counterclockwise, by Andrew's monotone chain.
std::vector<Corner> convex_hull(const Matrix& vertices);

/// The nearest point of a convex hull, by Wolfe's algorithm (1976).
class HullProjector {
 public:
  /// Borrows the corners, one in each row.
  explicit HullProjector(const Matrix& corners);

  /// Valid until the next call.
  const Vector& project(const Vector& target);

 private:
  [[nodiscard]] Index corner_along(const Vector& direction) const;
  bool solve_affine(const Vector& target);
  bool minimise_on_face(const Vector& target);

  const Matrix& corners_;
  double size_;
  std::vector<Index> face_;  // affinely independent corners that carry the current point
  Vector shares_;            // its weights on them
  Vector affine_;            // the weights of the nearest point in their affine hull
  Vector point_;
  Vector residual_;
  Eigen::MatrixXd basis_;
  Eigen::MatrixXd triangle_;
};

}  // namespace mwcore::detail
