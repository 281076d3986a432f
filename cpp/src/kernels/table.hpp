// The kernels of one instruction set, and the choice between the sets.
#pragma once

#include "kernels/block.hpp"

namespace mwcore::detail {

struct DistanceKernels {
  /// The nearest center of each point; a tie goes to the first in the list.
  void (*nearest)(const Block&, CenterList, const Nearest&);
  /// Adds to `sums` and `gradient`. Needs mu >= kLeastMu.
  void (*add_sums)(const Block&, const double* center, double mu, Sums& sums, double* gradient);
  /// Adds to `gradient`. Null where the distance is not a function of the Euclidean length.
  Pull (*pull)(const Block&, const double* center, double* gradient);
};

/// Each gives the same bits on every instruction set, but for `quantize`.
struct QuantizedKernels {
  /// Writes frame.width digits. `scratch` holds as many numbers.
  Quantized (*quantize)(const Rows&, std::ptrdiff_t row, const Frame&, Digit* digits,
                        float* scratch);
  /// The squared distances of a point from the centers `ids`, whose number is a multiple of 4.
  void (*squares)(const Quantized& point, const Quantized* centers, const Id* ids, int count,
                  int width, float* out);
  /// The kListed nearest centers of each point, in order, to four digits. Where there are fewer,
  /// the rest are infinitely far. `tile` holds kMostTilePoints * width digits.
  void (*shortlist)(const Quantized* points, int count, const Quantized* centers, int k, int width,
                    Candidate* out, Digit* tile);
  /// sum += factor * point
  void (*add)(const Quantized& point, double factor, int width, double* sum);
};

struct GaugeTable;

struct KernelTable {
  const char* name;
  void (*load)(const Rows&, const Selection&, double* coordinates, double* weights);
  Tally (*tally)(const double* values, const double* weights, std::ptrdiff_t count, double pivot);
  /// The same as l2.nearest, for quantized centers. `tile` holds kMostTilePoints * width digits.
  void (*screened_nearest)(const Block&, CenterList, const Nearest&, Digit* tile);
  QuantizedKernels quantized;
  /// The sum of the hinges at these costs.
  double (*hinge_sum)(const Tiles&, const Hinges*);
  /// Adds their slopes, times the factor, to each point's total.
  void (*add_hinge_slopes)(const Tiles&, const Hinges*, double factor, double* totals);
  /// Writes a row for each of the points' best choices, up to kMostChoices and the centers. Their
  /// order is right to about nine digits.
  void (*best_choices)(const PricedTable&, int choices, Id* centers);
  DistanceKernels l1;
  DistanceKernels l2;
  DistanceKernels linf;
  DistanceKernels sphere;  // points in space, kEarthRadius from the origin
  DistanceKernels cosine;  // points of length 1; `nearest` gives the chord, as that of l2 does
  const GaugeTable* gauges;
};

/// The widest set that the processor runs, or a narrower one named in MWCORE_SIMD.
const KernelTable& kernels();

const KernelTable& baseline_kernels();
const KernelTable& avx2_kernels();
const KernelTable& avx512_kernels();

}  // namespace mwcore::detail
