#include "geometry/quantized_centers.hpp"

#include <algorithm>
#include <array>

#include "geometry/cloud.hpp"

namespace mwcore::detail {

Frame frame_among(CenterList vectors, int n, std::vector<double>& origin) {
  constexpr int kProbed = 3;
  std::array<const double*, kProbed> few{};
  for (Index i = 0; i < kProbed; ++i)
    few[i] = vectors.centers[(2 * i + 1) * vectors.count / 2 / kProbed];
  origin.resize(n);
  for (int c = 0; c < n; ++c) {
    const auto [low, high] = std::minmax(few[0][c], few[1][c]);
    origin[c] = std::clamp(few[2][c], low, high);
  }
  double offset = 0;
  for (int j = 0; j < vectors.count && offset == 0; ++j) {
    offset = (ConstCoordinates(vectors.centers[j], n) - Coordinates(origin.data(), n))
                 .lpNorm<Eigen::Infinity>();
  }
  return {origin.data(), offset > 0 ? 1 / offset : 1, n, quantized_width(n)};
}

CenterList QuantizedCenters::of(CenterList centers, int n) {
  rows_.resize(centers.count);
  list_ = {rows_.data(), frame_among(centers, n, origin_), 0};
  const Index width = list_.frame.width;
  Digit* digits = digits_.reserve(centers.count * width);
  for (Index j = 0; j < centers.count; ++j) {
    const Rows center{centers.centers[j], false, 1, n, n};
    rows_[j] = kernels().quantized.quantize(center, 0, list_.frame, digits + j * width,
                                            offsets_.reserve(width));
    list_.longest_square = std::max(list_.longest_square, rows_[j].square);
  }
  return {centers.centers, centers.count, &list_};
}

}  // namespace mwcore::detail
