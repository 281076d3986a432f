#pragma once

#include "mwcore/points.hpp"

namespace mwcore {

/// A limit on the demand that a center serves, or its price.
class LoadLimit {
 public:
  /// The same for every center, the fixed ones too.
  LoadLimit(double common) : values_(Vector::Constant(1, common)), common_(true) {}

  /// One for each fixed center, then one for each site or for each other center. For free centers
  /// whose number is not given, one last value stands for all those that are not fixed. With
  /// precomputed costs, one for each column.
  template <class Derived>
  LoadLimit(const Eigen::DenseBase<Derived>& each)
      : values_(each.derived().template cast<double>().reshaped()) {}

  [[nodiscard]] bool is_common() const { return common_; }
  [[nodiscard]] const Vector& values() const { return values_; }

 private:
  Vector values_;
  bool common_ = false;
};

}  // namespace mwcore
