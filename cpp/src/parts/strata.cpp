#include "parts/strata.hpp"

#include <cmath>
#include <utility>

#include "model/assignment.hpp"
#include "runtime/random.hpp"

namespace mwcore::detail {
namespace {

constexpr int kMostStratifiedColumns = 3;  // beyond, a cell is nearly as wide as its cluster
constexpr int kMostCellBits = 10;          // a few cells for each point drawn around a center
constexpr Index kLeastRowsPerCell = 2;
constexpr Index kStrataRunRows = 8192;
constexpr double kCellWork = 20;  // nominal cycles for a point

/// A grid around each center, whose cells widen outwards so that it covers all of space.
class Strata {
 public:
  Strata(Context& context, const Matrix& centers, CenterList list, Index rows)
      : centers_(centers), scales_(centers.rows()) {
    const auto n = static_cast<int>(centers.cols());
    while (bits_ + n <= kMostCellBits &&
           (centers.rows() << (bits_ + n)) * kLeastRowsPerCell <= rows)
      bits_ += n;
    spread_bits_.assign(std::size_t{1} << (bits_ / n), 0);
    for (Id step = 0; step < size_of(spread_bits_); ++step) {
      for (int bit = 0; bit < bits_ / n; ++bit)
        spread_bits_[step] |= (step >> bit & 1) << (bit * n);
    }
    const Rows places = rows_of(centers);
    Workspace& workspace = context.workspace();
    Cloud(places, {nullptr, 0, places.count}, workspace).each([&](const Block& block, Index first) {
      const Nearest nearest = workspace.two_nearest(block.count);
      context.metric().nearest(block, list, nearest, workspace);
      for (int i = 0; i < block.count; ++i) scales_[first + i] = nearest.second_distance[i] / 2;
    });
  }

  [[nodiscard]] Index size() const { return centers_.rows() << bits_; }

  [[nodiscard]] Id cell_of(const Block& block, int i, Id center) const {
    const double half = static_cast<double>(spread_bits_.size()) / 2;
    const double last = 2 * half - 1;
    const double* point = block.coordinates + block_index(i, 0, block.n);
    Id cell = center << bits_;
    for (Index c = 0; c < block.n; ++c) {
      const double offset = point[c * kGroup] - centers_(center, c);
      const double step = half + half * offset / (scales_[center] + std::abs(offset));
      cell |= spread_bits_[static_cast<Id>(step < last ? step : last)] << c;  // 0 / 0 is last too
    }
    return cell;
  }

 private:
  const Matrix& centers_;
  Vector scales_;                // half the way to the next center
  int bits_ = 0;                 // number a center's cells
  std::vector<Id> spread_bits_;  // a step along an axis, with room for the other axes' bits
};

}  // namespace

bool can_stratify(const Rows& rows, const SamplePlan& plan) {
  return rows.n <= kMostStratifiedColumns && plan.centers.rows() > 1;
}

std::vector<Drawn> draw_stratified(Context& context, const Rows& rows, const SamplePlan& plan) {
  CenterPointers pointers;
  const CenterList centers = pointers.of(plan.centers);
  const Strata strata(context, plan.centers, centers, rows.count);
  Labels cells(rows.count);
  Eigen::VectorXf chances(rows.count);
  const auto place = [&](const Block& block, Index first, const Nearest& nearest) {
    for (int i = 0; i < block.count; ++i) {
      const double weight = block.weights[i];
      const double rate = plan.per_weight[nearest.label[i]] + plan.per_cost * nearest.distance[i];
      cells[first + i] = strata.cell_of(block, i, nearest.label[i]);
      chances[first + i] =
          static_cast<float>(weight > 0 ? std::min(1.0, plan.per_row + weight * rate) : 0);
    }
  };
  context.for_runs(rows.count, kStrataRunRows, context.cost_of(rows.count, centers.count),
                   [&](const Selection& run, int thread) {
                     Workspace& workspace = context.workspace(thread);
                     visit_nearest(context.metric(), rows, run, centers, workspace, place);
                     workspace.spend(kCellWork * static_cast<double>(run.count));
                   });

  // Each cell starts with the fraction that those before it leave over.
  std::vector<double> sums(strata.size());
  for (Index i = 0; i < rows.count; ++i) sums[cells[i]] += chances[i];
  double carried = Random(plan.seed).uniform();
  for (double& sum : sums) {
    carried += std::exchange(sum, carried);
    carried -= static_cast<double>(static_cast<Index>(carried));
  }
  std::vector<Drawn> drawn;
  for (Index i = 0; i < rows.count; ++i) {
    double& sum = sums[cells[i]];
    sum += chances[i];
    if (sum < 1 || chances[i] == 0) continue;
    sum -= 1;
    drawn.push_back({static_cast<Id>(i), weight_of(rows, i) / chances[i]});
  }
  return drawn;
}

}  // namespace mwcore::detail
