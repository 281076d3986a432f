#include "geometry/hull.hpp"

#include <algorithm>
#include <limits>
#include <utility>

namespace mwcore::detail {

std::vector<Corner> convex_hull(const Matrix& vertices) {
  std::vector<Corner> sorted(vertices.rows());
  for (Index i = 0; i < vertices.rows(); ++i) sorted[i] = vertices.row(i);
  std::sort(sorted.begin(), sorted.end(), [](const Corner& a, const Corner& b) {
    return std::pair(a.x(), a.y()) < std::pair(b.x(), b.y());
  });
  std::vector<Corner> hull;
  for (int side = 0; side < 2; ++side) {
    const std::size_t start = hull.size();
    for (const Corner& next : sorted) {
      while (hull.size() >= start + 2 &&
             cross(hull.back() - hull.end()[-2], next - hull.back()) <= 0) {
        hull.pop_back();
      }
      hull.push_back(next);
    }
    hull.pop_back();
    std::reverse(sorted.begin(), sorted.end());
  }
  return hull;
}

HullProjector::HullProjector(const Matrix& corners)
    : corners_(corners), size_(corners.rowwise().norm().maxCoeff()) {}

const Vector& HullProjector::project(const Vector& target) {
  const Index n = corners_.cols();
  face_.assign(1, corner_along(target));
  shares_.resize(n + 1);
  shares_[0] = 1;
  point_ = corners_.row(face_[0]);
  for (Index round = 0; round < 20 * (n + 5) && static_cast<Index>(face_.size()) <= n; ++round) {
    residual_ = target - point_;
    const Index corner = corner_along(residual_);
    const double gain = (corners_.row(corner).transpose() - point_).dot(residual_);
    if (gain <= 4e-16 * size_ * (residual_.norm() + size_)) break;
    if (std::find(face_.begin(), face_.end(), corner) != face_.end()) break;
    shares_[static_cast<Index>(face_.size())] = 0;
    face_.push_back(corner);
    if (!minimise_on_face(target)) break;
    point_.setZero();
    for (Index i = 0; i < static_cast<Index>(face_.size()); ++i) {
      point_ += shares_[i] * corners_.row(face_[i]).transpose();
    }
  }
  return point_;
}

Index HullProjector::corner_along(const Vector& direction) const {
  const Index n = corners_.cols();
  Index best = 0;
  double farthest = -std::numeric_limits<double>::infinity();
  for (Index r = 0; r < corners_.rows(); ++r) {
    double height = 0;
    for (Index c = 0; c < n; ++c) height += corners_(r, c) * direction[c];
    best = height > farthest ? r : best;
    farthest = std::max(farthest, height);
  }
  return best;
}

/// Least squares over the face's edges, by Gram-Schmidt. False if they are dependent.
bool HullProjector::solve_affine(const Vector& target) {
  const Index n = corners_.cols();
  const auto edges = static_cast<Index>(face_.size()) - 1;
  basis_.resize(n, n);
  triangle_.resize(n, n);
  affine_.resize(n + 1);
  residual_ = target - corners_.row(face_[0]).transpose();
  for (Index e = 0; e < edges; ++e) {
    auto edge = basis_.col(e);
    edge = corners_.row(face_[e + 1]) - corners_.row(face_[0]);
    for (Index before = 0; before < e; ++before) {
      triangle_(before, e) = basis_.col(before).dot(edge);
      edge -= triangle_(before, e) * basis_.col(before);
    }
    triangle_(e, e) = edge.norm();
    if (triangle_(e, e) <= 1e-13 * size_) return false;
    edge /= triangle_(e, e);
    affine_[e + 1] = edge.dot(residual_);
    residual_ -= affine_[e + 1] * edge;
  }
  for (Index e = edges - 1; e >= 0; --e) {
    affine_[e + 1] /= triangle_(e, e);
    affine_.segment(1, e) -= affine_[e + 1] * triangle_.col(e).head(e);
  }
  affine_[0] = 1 - affine_.segment(1, edges).sum();
  return true;
}

/// Walks towards the affine minimiser, dropping each corner whose share runs out on the way.
/// False if rounding leaves no progress to make.
bool HullProjector::minimise_on_face(const Vector& target) {
  while (solve_affine(target)) {
    const auto count = static_cast<Index>(face_.size());
    double step = 1;
    Index leaving = -1;
    for (Index i = 0; i < count; ++i) {
      if (affine_[i] >= 0 || shares_[i] / (shares_[i] - affine_[i]) >= step) continue;
      step = shares_[i] / (shares_[i] - affine_[i]);
      leaving = i;
    }
    if (step <= 0 && leaving == count - 1) return false;
    shares_.head(count) += step * (affine_.head(count) - shares_.head(count));
    if (leaving < 0) return true;
    for (Index i = leaving; i + 1 < count; ++i) shares_[i] = shares_[i + 1];
    face_.erase(face_.begin() + leaving);
  }
  return false;
}

}  // namespace mwcore::detail
