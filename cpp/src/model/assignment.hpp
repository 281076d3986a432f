// Every point against every center.
#pragma once

#include <vector>

#include "model/space.hpp"
#include "runtime/context.hpp"

namespace mwcore::detail {

/// The rows of a matrix, as the kernels take centers.
class CenterPointers {
 public:
  CenterList of(const Matrix& centers) {
    pointers_.resize(centers.rows());
    for (Index j = 0; j < centers.rows(); ++j) pointers_[j] = centers.row(j).data();
    return {pointers_.data(), static_cast<int>(centers.rows())};
  }

  /// The same for a search among them by many blocks of points.
  CenterList of(const Matrix& centers, const Metric& metric) {
    const auto n = static_cast<int>(centers.cols());
    return metric.screens(centers.rows(), n) ? quantized_.of(of(centers), n) : of(centers);
  }

 private:
  std::vector<const double*> pointers_;
  QuantizedCenters quantized_;
};

/// The rows in a run whose block stays in the cache: the fastest, or for wide rows the second.
inline Index run_length(int n) {
  return n <= 4 ? 1024 : std::clamp<Index>(Index{32768} / n / 32 * 32, 128, 512);
}

/// Calls visit(block, its first row, the nearest centers) on short blocks that cover `run`.
template <class Visit>
void visit_nearest(const Metric& metric, const Rows& rows, const Selection& run, CenterList centers,
                   Workspace& workspace, const Visit& visit) {
  const Index end = run.first + run.count;
  const Index length = run_length(rows.n);
  for (Index first = run.first; first < end; first += length) {
    Cloud(rows, {nullptr, first, std::min(length, end - first)}, workspace)
        .each([&](const Block& block, Index offset) {
          const Nearest nearest = workspace.nearest(block.count);
          metric.nearest(block, centers, nearest, workspace);
          visit(block, first + offset, nearest);
        });
  }
}

Assignment assign_points(Context& context, const Rows& rows, const Matrix& centers);
/// The same for centers in the caller's coordinates, and for precomputed costs too.
Assignment assign_points(Context& context, const Space& space, const Rows& rows,
                         const Matrix& centers);

}  // namespace mwcore::detail
