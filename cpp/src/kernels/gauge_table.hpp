// The kernels of the gauges that have parameters. Like block.hpp, it holds no function.
#pragma once

#include "kernels/block.hpp"

namespace mwcore::detail {

constexpr int kRunVectors = 4;  // vectors of points that meet each center together
constexpr int kEdgeNumbers = 5;

/// A gauge's parameters, as borrowed arrays. Matrices are stored row by row.
struct Form {
  int n = 0;
  /// Linear forms: a polytope's normals, or an ellipsoid's triangular factor and then its drift.
  const double* rows = nullptr;
  int width = 0;                         // the number of them that count; n for lp
  const double* column_sizes = nullptr;  // the sum of each column's absolute values
  double square_slope = 0;               // turns a smoothing parameter into a distance

  const double* axes = nullptr;  // of an ellipsoid's polar set, one in each row
  const double* radii = nullptr;
  const double* round_drift = nullptr;  // the drift in the coordinates `factor v`
  double stretch = 0;                   // the greatest |factor v| / rho(v)

  /// A polygon's polar set, counterclockwise: a corner, the step to the next, 1 / |step|^2.
  const double* edges = nullptr;
  int edge_count = 0;

  double p = 0;
  double diagonal = 0;  // the least |v|_p^2 / |v|_q^2, with q = 1 for p < 2 and q = 2 above
};

/// `scratch` is aligned, and holds kGroup * (3 n + (kRunVectors + 1) * width) numbers. A screen
/// needs `width` more for each center, in whole groups.
struct GaugeKernels {
  using AddSums = void (*)(const Form&, const Block&, const double* center, double mu, Sums& sums,
                           double* gradient, double* scratch);

  /// A tie goes to the first in the list. The screen changes no bit, and needs three centers.
  void (*nearest)(const Form&, const Block&, CenterList, const Nearest&, bool screen,
                  double* scratch);
  void (*reverse_distances)(const Form&, const Block&, const double* center, double* out,
                            double* scratch);
  AddSums add_smoothed_sums;  // the cheapest smoothing; a subgradient for mu = 0
  AddSums add_moreau_sums;    // needs mu > 0, and a polytope in the plane
};

struct GaugeTable {
  GaugeKernels centered_ellipsoid;
  GaugeKernels ellipsoid;
  GaugeKernels polytope;
  GaugeKernels low_lp;   // p < 2
  GaugeKernels high_lp;  // p > 2
  Pull (*ellipsoid_pull)(const Form&, const Block&, const double* center, double* gradient,
                         double* scratch);
};

}  // namespace mwcore::detail
