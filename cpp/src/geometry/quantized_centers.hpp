// Centers as the screen for l2 takes them.
#pragma once

#include <vector>

#include "geometry/buffer.hpp"

namespace mwcore::detail {

inline int quantized_width(int n) { return (n + kDigitGroup - 1) / kDigitGroup * kDigitGroup; }

/// Borrows `origin`, and sets it to the middle of a few of the vectors, which outliers cannot drag
/// away. The factor makes a typical offset's largest coordinate 1.
Frame frame_among(CenterList vectors, int n, std::vector<double>& origin);

class QuantizedCenters {
 public:
  /// The list with its centers quantized, valid until the next call.
  CenterList of(CenterList centers, int n);

 private:
  std::vector<double> origin_;
  std::vector<Quantized> rows_;
  Buffer<Digit> digits_;
  Buffer<float> offsets_;
  QuantizedList list_;
};

}  // namespace mwcore::detail
