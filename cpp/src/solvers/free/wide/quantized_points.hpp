// Some or all of the points, in 16 bits a coordinate.
#pragma once

#include <vector>

#include "parts/strata.hpp"
#include "runtime/context.hpp"

namespace mwcore::detail {

class QuantizedPoints {
 public:
  /// The `sample` of the rows, or all of them if it is empty. They are quantized once if that takes
  /// little memory, and otherwise at each visit. Borrows the rows and the frame's origin.
  QuantizedPoints(Context& context, const Rows& rows, const Frame& frame,
                  std::vector<Drawn> sample);

  [[nodiscard]] const Frame& frame() const { return frame_; }
  [[nodiscard]] Index size() const { return sample_.empty() ? rows_.count : size_of(sample_); }
  [[nodiscard]] double weight(Index i) const {
    return sample_.empty() ? weight_of(rows_, i) : sample_[i].weight;
  }

  /// It may be written to `room`, which holds frame().width digits.
  Quantized at(Index i, Digit* room, Workspace& workspace) const {
    return kept_.empty() ? quantize(i, room, workspace) : kept_[i];
  }
  /// For a point that is soon needed, and does not follow the last one in memory.
  void prefetch(Index i) const;

 private:
  Quantized quantize(Index i, Digit* digits, Workspace& workspace) const;
  [[nodiscard]] Index row(Index i) const { return sample_.empty() ? i : sample_[i].row; }

  Rows rows_;
  Frame frame_;
  std::vector<Drawn> sample_;
  std::vector<Quantized> kept_;
  Buffer<Digit> digits_;
};

}  // namespace mwcore::detail
