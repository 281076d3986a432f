#include "geometry/inverse_hessian.hpp"

#include <algorithm>

namespace mwcore::detail {

void InverseHessian::reset(Index n, double scale, Index steps) {
  n_ = n;
  full_ = n <= std::min(kLargestFull, 8 * steps);
  updates_ = 0;
  scale_ = scale;
  if (full_) {
    matrix_.setIdentity(n, n) *= scale;
  } else {
    steps_.resize(n, kMemory);
    changes_.resize(n, kMemory);
  }
  scratch_.resize(full_ ? n : kMemory);
}

void InverseHessian::update(const In& step, const In& change) {
  const double bend = step.dot(change);
  if (!(bend > 1e-14 * step.norm() * change.norm())) return;
  scale_ = bend / change.squaredNorm();
  if (full_) {
    if (updates_ == 0) matrix_.setIdentity() *= scale_;
    // H += u s' + s u', with u = ((1 + y'Hy / s'y) s / 2 - H y) / s'y
    scratch_.noalias() = matrix_ * change;
    const double stretch = (1 + change.dot(scratch_) / bend) / 2;
    scratch_ = (stretch * step - scratch_) / bend;
    for (Index c = 0; c < n_; ++c) matrix_.col(c) += step[c] * scratch_ + scratch_[c] * step;
  } else {
    steps_.col(updates_ % kMemory) = step;
    changes_.col(updates_ % kMemory) = change;
  }
  ++updates_;
}

void InverseHessian::descend(const In& gradient, Eigen::Ref<Vector> direction) {
  if (full_) {
    direction.noalias() = -(matrix_ * gradient);
    return;
  }
  const Index oldest = std::max<Index>(0, updates_ - kMemory);
  const auto bend = [this](Index i) { return steps_.col(i).dot(changes_.col(i)); };
  direction = -gradient;
  for (Index age = updates_ - 1; age >= oldest; --age) {
    const Index i = age % kMemory;
    scratch_[i] = steps_.col(i).dot(direction) / bend(i);
    direction -= scratch_[i] * changes_.col(i);
  }
  direction *= scale_;
  for (Index age = oldest; age < updates_; ++age) {
    const Index i = age % kMemory;
    direction += (scratch_[i] - changes_.col(i).dot(direction) / bend(i)) * steps_.col(i);
  }
}

double InverseHessian::cost() const {
  return static_cast<double>(400 + 2 * n_ * (full_ ? n_ : 2 * std::min(updates_ + 1, kMemory)));
}

}  // namespace mwcore::detail
