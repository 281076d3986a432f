// The Lagrangian relaxation of siting. For any multipliers u, one for each point, a place gains
//   G = sum_i max(0, u_i - cost_i),
// and no solution costs less than sum u_i less the net gains of the best places that may open.
// This maximises a smooth version of that bound over a finite set of places.
#pragma once

#include <vector>

#include "run/context.hpp"
#include "run/objective.hpp"

namespace mwcore::detail {

/// One place's weighted costs to the points near it. It never serves the others.
struct Column {
  std::vector<Id> points;
  std::vector<double> costs;
  double opening_cost = 0;

  [[nodiscard]] double net_gain(const Vector& multipliers) const;
};

/// How many places may open, beside the fixed centers, and the price of each.
struct Openings {
  Openings(const Objective& objective, Index fixed);

  Index least;
  Index most;
  double price;
};

/// The bound, but for the fixed centers' own price, and the net gain at which a place is worth
/// opening.
struct DualValue {
  double bound;
  double threshold;
};
DualValue dual_value(const Vector& multipliers, Vector net_gains, const Openings& openings);

class Relaxation {
 public:
  /// `caps` are what each point costs without any of the places, as at a fixed center. `margins`
  /// are typical differences between a point's best two costs; zero for a point of no weight.
  Relaxation(Context& context, const Openings& openings, Vector multipliers, Vector caps,
             Vector margins);

  /// Takes so many quasi-Newton steps. `blur` is the smoothing, as a share of the margins. A
  /// multiplier rises by at most `rise` margins, since places that are not listed would object.
  void maximise(const std::vector<const Column*>& columns, double blur, double rise,
                int iterations);

  /// None exceeds its cap.
  [[nodiscard]] const Vector& multipliers() const { return multipliers_; }
  /// How far each of the last columns is open, from 0 to 1.
  [[nodiscard]] const Vector& shares() const { return shares_; }

 private:
  void keep_near_pairs(const std::vector<const Column*>& columns);
  double evaluate(const Vector& u, Vector& gradient);
  double open_shares(const Vector& gains);

  Context& context_;
  Openings openings_;
  Vector multipliers_;
  Vector caps_;
  Vector margins_;
  Vector shares_;
  double threshold_;

  // Of the present call of maximise.
  Vector widths_;
  Vector limits_;
  double temperature_ = 0;
  std::vector<Index> starts_;
  std::vector<Id> points_;
  std::vector<double> costs_;
  Vector opening_costs_;
};

}  // namespace mwcore::detail
