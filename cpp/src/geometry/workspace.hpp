// One thread's scratch memory and its count of work. Buffers only grow, so that an iteration
// allocates nothing once they have their size.
#pragma once

#include <cstdint>
#include <vector>

#include "geometry/buffer.hpp"
#include "geometry/inverse_hessian.hpp"
#include "geometry/quantized_centers.hpp"
#include "kernels/block.hpp"
#include "kernels/control.hpp"
#include "mwcore/points.hpp"

namespace mwcore::detail {

struct WeightedValue {
  double value;
  double weight;
};

class alignas(64) Workspace {
 public:
  explicit Workspace(Control& control) : control_(&control) {}

  /// Objective work in nominal processor cycles. The count depends on sizes alone, never on the
  /// machine. Every long loop comes through here, so this is also where it can be interrupted.
  void spend(double cycles) {
    work_ += static_cast<std::int64_t>(cycles);
    if (work_ < next_checkpoint_) return;
    next_checkpoint_ = work_ + 1000000;
    control_->checkpoint();
  }
  [[nodiscard]] std::int64_t work() const { return work_; }

  Nearest nearest(Index count) {
    return {label_.reserve(padded(count)), distance_.reserve(padded(count))};
  }
  Nearest two_nearest(Index count) {
    return {label_.reserve(padded(count)), distance_.reserve(padded(count)),
            second_label_.reserve(padded(count)), second_distance_.reserve(padded(count))};
  }

  // The loaded part of a Cloud.
  Buffer<double> coordinates;
  Buffer<double> weights;
  // A search for the nearest center in 16 bits.
  QuantizedCenters screen;
  Buffer<Digit> tile;
  Buffer<float> offsets;
  // Medians on a line.
  Buffer<double> line;
  Buffer<double> other_line;
  Buffer<double> line_weights;
  Buffer<WeightedValue> window;
  // Arguments and results of a gauge.
  Buffer<double> vectors;
  Buffer<double> gradients;
  Buffer<double> values;
  // Distances of some points to some centers.
  Buffer<double> table;
  // Steps of a center.
  Buffer<double> step_vectors;
  InverseHessian inverse_hessian;

 private:
  Buffer<Id> label_;
  Buffer<Id> second_label_;
  Buffer<double> distance_;
  Buffer<double> second_distance_;
  Control* control_;
  std::int64_t work_ = 0;
  std::int64_t next_checkpoint_ = 0;
};

}  // namespace mwcore::detail
