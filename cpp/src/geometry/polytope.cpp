// F = {v : B v <= 1}, so rho(v) = max(B v). The polar set is the convex hull of the rows of B.
#include <Eigen/LU>
#include <utility>
#include <vector>

#include "geometry/hull.hpp"
#include "geometry/refuse.hpp"
#include "mwcore/gauges.hpp"

namespace mwcore::gauges {
namespace {

using detail::Corner;
using detail::cross;
using detail::refuse;

/// F is bounded when the rows span the space and some positive combination of all of them is 0,
/// that is, when a short step against their mean stays in their hull.
bool bounded(Matrix normals) {
  for (Index c = 0; c < normals.cols(); ++c) normals.col(c).stableNormalize();
  for (Index r = 0; r < normals.rows(); ++r) normals.row(r).stableNormalize();
  if (Eigen::FullPivLU<Matrix>(normals).setThreshold(1e-12).rank() < normals.cols()) return false;
  const Vector target = -1e-6 * normals.colwise().mean();
  return (detail::HullProjector(normals).project(target) - target).norm() <= 1e-12;
}

}  // namespace

Polytope::Polytope(Matrix normals) : normals_(std::move(normals)) {
  if (normals_.size() == 0) refuse("normals is empty, so the polytope is unbounded");
  if (!normals_.allFinite()) refuse("normals holds NaN or infinity");
  if (!bounded(normals_)) {
    refuse("the polytope is unbounded: in some direction no row of normals limits it");
  }
}

Polytope Polytope::from_vertices(const Matrix& vertices) {
  if (vertices.cols() != 2) refuse("vertices must have 2 coordinates, not ", vertices.cols());
  if (!vertices.allFinite()) refuse("vertices holds NaN or infinity");
  if (vertices.rows() < 3)
    refuse("the polygon does not hold 0 inside: it needs at least 3 vertices");
  const std::vector<Corner> hull = detail::convex_hull(vertices);
  Matrix normals(hull.size(), 2);
  for (Index i = 0; i < normals.rows(); ++i) {
    const Corner& from = hull[i];
    const Corner& to = hull[(i + 1) % normals.rows()];
    const double area = cross(from, to);
    if (!(area > 1e-14 * (std::abs(from.x() * to.y()) + std::abs(from.y() * to.x())))) {
      refuse("the polygon does not hold 0 inside");
    }
    normals.row(i) << (to.y() - from.y()) / area, (from.x() - to.x()) / area;
  }
  return Polytope(std::move(normals));
}

void Polytope::value(const Vectors& v, ValuesOut out) const {
  out.setZero();
  for (Index r = 0; r < normals_.rows(); ++r) {
    out = out.cwiseMax(v.lazyProduct(normals_.row(r).transpose()));
  }
}

void Polytope::project_polar(const Vectors& v, VectorsOut out) const {
  detail::HullProjector projector(normals_);
  Vector target(v.cols());
  for (Index i = 0; i < v.rows(); ++i) {
    target = v.row(i);
    out.row(i) = projector.project(target);
  }
}

void Polytope::subgradient(const Vectors& v, VectorsOut out) const {
  for (Index i = 0; i < v.rows(); ++i) {
    Index face = 0;
    const double height = normals_.lazyProduct(v.row(i).transpose()).maxCoeff(&face);
    out.row(i) = (height > 0 ? 1 : 0) * normals_.row(face);
  }
}

}  // namespace mwcore::gauges
