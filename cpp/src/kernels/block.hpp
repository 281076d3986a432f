// The plain data that kernels read and write. The vector builds include this file, so it holds
// no function: the linker could otherwise keep an AVX copy and call it on any processor.
#pragma once

#include <cstddef>
#include <cstdint>

namespace mwcore::detail {

using Id = std::int32_t;  // the number of a point or a center

constexpr int kGroup = 8;

constexpr double kEarthRadius = 6371.0088;  // the mean radius, in kilometres
/// So small that the smoothed gradient is a subgradient, yet its square is a normal number.
constexpr double kLeastMu = 1e-150;

/// Points as their owner stores them. Strides count elements.
struct Rows {
  const void* data = nullptr;
  bool single = false;  // float rather than double
  std::ptrdiff_t count = 0;
  int n = 0;
  std::ptrdiff_t row_stride = 0;
  std::ptrdiff_t column_stride = 1;
  const double* weights = nullptr;  // null: all 1
};

/// Some of those rows: ids[0..count), or a run from `first` when ids is null.
struct Selection {
  const Id* ids = nullptr;
  std::ptrdiff_t first = 0;
  std::ptrdiff_t count = 0;
};

/// Points laid out for vector loads: coordinate c of point i is at (i/8 * n + c) * 8 + i%8.
/// The last group is filled up with copies of the last point that weigh nothing.
struct Block {
  const double* coordinates = nullptr;
  const double* weights = nullptr;
  int count = 0;
  int n = 0;
};

/// Where quantized vectors are taken from, and the factor that brings their lengths near 1.
struct Frame {
  const double* origin = nullptr;
  double factor = 1;
  int n = 0;
  int width = 0;  // n, rounded up to a multiple of kDigitGroup
};

using Digit = std::int16_t;
constexpr int kDigitGroup = 16;
constexpr int kMostTilePoints = 32;
constexpr int kListed = 8;
/// The length of a vector of digits. With its rounding it stays under 2^15 up to kWidestQuantized
/// columns, so that an inner product fits 32 bits.
constexpr double kDigitsLength = 32700;
constexpr int kWidestQuantized = 16384;

/// A vector in 16 bits a coordinate: (x - origin) * factor is about step * digits.
struct Quantized {
  const Digit* digits = nullptr;
  float step = 0;
  float square = 0;  // |step * digits|^2; infinite if the vector is too long for single precision
};

struct QuantizedList {
  const Quantized* rows = nullptr;
  Frame frame;
  float longest_square = 0;
};

/// A center, with its squared distance in a Frame.
struct Candidate {
  float square;
  Id center;
};

struct CenterList {
  const double* const* centers = nullptr;
  int count = 0;
  const QuantizedList* quantized = nullptr;  // the same centers, if they have been prepared
};

/// Output arrays, each with room for whole groups. The second pair may be null.
struct Nearest {
  Id* label = nullptr;
  double* distance = nullptr;
  Id* second_label = nullptr;
  double* second_distance = nullptr;
};

/// Sums over points for one center x, with v = x - a and g the gradient of the smoothed distance.
struct Sums {
  double weight = 0;    // sum w
  double cost = 0;      // sum w rho(v)
  double envelope = 0;  // sum w rho_mu(v)
  double support = 0;   // sum w <g, v>: a lower bound on the least cost when sum w g = 0
  double square = 0;    // sum w |g|^2
};

/// What a Weiszfeld step needs beside the gradient, with d the distance to the center.
struct Pull {
  double curvature = 0;    // sum w / d over d > 0
  double near_weight = 0;  // sum w over d = 0
  double least_distance = 0;
  int nearest = 0;  // the position of a point at that distance
};

/// Weighted totals of numbers on a line, taken around a pivot.
struct Tally {
  double weight = 0;
  double below = 0;      // the weight of the numbers under the pivot
  double deviation = 0;  // sum w |value - pivot|
};

/// One place's costs to some groups of points: kGroup for each, infinite where it has none.
struct Tiles {
  const Id* groups = nullptr;
  const double* costs = nullptr;
  std::ptrdiff_t count = 0;
};

constexpr int kMostChoices = 8;

/// Points that choose among centers by weight * distance + demand * price. Each row has `count`
/// numbers, in whole groups.
struct PricedTable {
  const double* distances = nullptr;  // a row for each center
  const double* weights = nullptr;
  const double* demands = nullptr;
  const double* prices = nullptr;
  std::ptrdiff_t count = 0;
  int centers = 0;
};

/// For each point of a group, max(0, top - cost), rounded over a width from its foot.
struct alignas(64) Hinges {
  double top[kGroup];
  double half_width[kGroup];
  double inverse_width[kGroup];
};

}  // namespace mwcore::detail
