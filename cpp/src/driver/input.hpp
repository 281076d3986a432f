// The caller's points and weights, checked, with the threads that will work on them.
#pragma once

#include <optional>

#include "model/space.hpp"
#include "runtime/context.hpp"

namespace mwcore::detail {

class Input {
 public:
  /// Borrows the points and the weights. Refuses a bad value, naming its row.
  Input(const Points& points, const std::optional<Vector>& weights, const Distance& distance,
        const Resources& resources, Smoothing smoothing = Smoothing::any);

  [[nodiscard]] const Space& space() const { return space_; }
  Context& context() { return context_; }
  /// In the metric's coordinates.
  [[nodiscard]] const Rows& rows() const { return rows_; }
  /// In the caller's.
  [[nodiscard]] const Rows& given() const { return given_; }
  [[nodiscard]] double total_weight() const { return total_weight_; }
  /// The greatest l1 distance of a point from the first.
  [[nodiscard]] double spread() const { return spread_; }

 private:
  bool embed_point(Index i);
  void embed_points();
  void check_costs();
  void measure_spread();

  Rows given_;
  Space space_;
  Control control_;
  Context context_;
  Matrix embedded_;
  Rows rows_;
  double total_weight_;
  double spread_ = 0;
};

/// Refuses weights, or the like, that are negative, too large or no numbers.
void check_amounts(const Vector& amounts, const char* name);

/// The same for an entry of a matrix, which may be infinite. `subject` has its verb.
void check_pair_cost(double cost, const char* subject, Index row, Index column);

/// Refuses a spread or a total weight too small to compute with.
void check_spread(double spread);
void check_total_weight(double total);

}  // namespace mwcore::detail
