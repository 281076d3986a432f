#pragma once

#include <string>

#include "mwcore/points.hpp"

namespace mwcore {

/// The places where a center may stand.
class Sites {
 public:
  /// One in each row. Keeps a copy.
  template <class Derived>
  Sites(const Eigen::DenseBase<Derived>& places)
      : places_(places.derived().template cast<double>()) {}

  /// "points": the centers are rows of the data, as in k-medoids.
  Sites(const std::string& name);
  Sites(const char* name) : Sites(std::string(name)) {}

  [[nodiscard]] bool are_points() const { return are_points_; }
  /// Empty if they are the points.
  [[nodiscard]] const Matrix& places() const { return places_; }

 private:
  Matrix places_;
  bool are_points_ = false;
};

}  // namespace mwcore
