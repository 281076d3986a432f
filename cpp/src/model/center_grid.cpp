#include "model/center_grid.hpp"

#include <array>
#include <cmath>
#include <limits>
#include <numeric>

namespace mwcore::detail {
namespace {

/// Sorting a point into its cell costs about as much as comparing it with so many centers.
constexpr Index kFewestForGrid = 40;
constexpr Index kLeastPairsForGrid = 1000000;  // of a point and a center, to repay laying it out

constexpr Index kCellsPerCenter = 2;       // leave a cell about five candidates
constexpr Index kLeastPointsPerCell = 64;  // since each cell is compared with every center
constexpr Index kFewestCells = 64;         // fewer rule out too little
constexpr Index kMostCells = 4096;
constexpr Index kRunPerCell = 64;  // points that are sorted at a time, to repay a kernel's call
/// A cell with more candidates lists none and meets every center, which bounds the memory.
constexpr Index kMostInCell = 256;

// The grid spans so many evenly spaced rows, but for a few at each end that may be outliers.
constexpr Index kSpanProbes = 1024;
constexpr Index kSpanTrimmed = 2;

constexpr double kGridSlack = 1e-6;  // relative; far more than a distance's rounding
/// In a narrower cell squared distances could underflow, and tie where the bounds see none.
constexpr double kNarrowestCell = 1e-100;

struct GridAxis {
  GridAxis(const Rows& rows, Index c, Index count) : cells(static_cast<double>(count)) {
    std::array<double, kSpanProbes> values{};
    for (Index i = 0; i < kSpanProbes; ++i)
      values[i] = coordinate_of(rows, i * rows.count / kSpanProbes, c);
    std::nth_element(values.begin(), values.begin() + kSpanTrimmed, values.end());
    low = values[kSpanTrimmed];
    std::nth_element(values.begin(), values.end() - 1 - kSpanTrimmed, values.end());
    width = (values[kSpanProbes - 1 - kSpanTrimmed] - low) / cells;
  }

  [[nodiscard]] double middle(Index cell) const {
    return low + (static_cast<double>(cell) + 0.5) * width;
  }
  /// No point of a cell is farther from its middle, which is rounded at the coordinates' size.
  [[nodiscard]] double reach() const {
    return width / 2 + 4 * std::numeric_limits<double>::epsilon() * (std::abs(low) + cells * width);
  }

  double cells;
  double low;
  double width;
};

/// Cells over the points, each with the centers that can be nearest to a point in it. The cell
/// after the last takes all other points, and has every center.
class CenterGrid {
 public:
  CenterGrid(const Rows& rows, const Matrix& centers, Index side)
      : rows_(rows),
        centers_(centers),
        side_(side),
        outside_(side * side),
        x_(rows, 0, side),
        y_(rows, 1, side),
        candidates_(outside_ + 1) {}

  [[nodiscard]] bool usable() const { return std::min(x_.width, y_.width) >= kNarrowestCell; }

  /// With c the middle of a cell and r the greatest distance between c and a point a of it,
  /// rho(x - a) is within r of rho(x - c). So no center that is 2 r behind at c can win at a.
  void list_candidates(Context& context) {
    const double margin = 2 * cell_radius(context);
    const Rows places = rows_of(centers_);
    const double work = context.cost_of(outside_, places.count);
    context.for_each(side_, work, [&](Index row, int thread) {
      Cloud cloud(places, {nullptr, 0, places.count}, context.workspace(thread));
      Vector distances(places.count);
      for (Index column = 0; column < side_; ++column) {
        const std::array<double, 2> middle{x_.middle(column), y_.middle(row)};
        cloud.each([&](const Block& block, Index first) {
          std::copy_n(context.metric().reverse_distances(block, middle.data(), cloud.workspace()),
                      block.count, &distances[first]);
        });
        candidates_[row * side_ + column] =
            within(distances, (distances.minCoeff() + margin) * (1 + kGridSlack));
      }
    });
    candidates_[outside_].resize(places.count);
    std::iota(candidates_[outside_].begin(), candidates_[outside_].end(), 0);
  }

  /// One thread's scratch.
  struct alignas(64) Sorting {
    std::vector<Id> cells;
    std::vector<Id> ends;  // of each cell's stretch of `points`
    std::vector<Id> points;
    std::vector<const double*> centers;
  };

  void assign(const Metric& metric, const Selection& run, Sorting& sorting, Workspace& workspace,
              Assignment& result) const {
    sort_by_cell(run, sorting);
    for (Id cell = 0, begin = 0; cell <= outside_; begin = sorting.ends[cell++]) {
      if (begin == sorting.ends[cell]) continue;
      const std::vector<Id>& ids = candidates_[candidates_[cell].empty() ? outside_ : cell];
      sorting.centers.clear();
      for (const Id j : ids) sorting.centers.push_back(centers_.row(j).data());
      const Id* points = &sorting.points[begin];
      Cloud cloud(rows_, {points, 0, sorting.ends[cell] - begin}, workspace);
      cloud.each([&](const Block& block, Index first) {
        const Nearest nearest = workspace.nearest(block.count);
        metric.nearest(block, {sorting.centers.data(), static_cast<int>(ids.size())}, nearest,
                       workspace);
        for (int i = 0; i < block.count; ++i) {
          result.labels[points[first + i]] = ids[nearest.label[i]];
          result.distances[points[first + i]] = nearest.distance[i];
        }
      });
    }
  }

 private:
  /// A gauge is convex, so it is greatest at a corner.
  [[nodiscard]] double cell_radius(Context& context) const {
    const double x = x_.reach();
    const double y = y_.reach();
    const Matrix corners{{x, y}, {x, -y}, {-x, y}, {-x, -y}};
    const Rows rows = rows_of(corners);
    const std::array<double, 2> origin{};
    double radius = 0;
    Cloud(rows, {nullptr, 0, rows.count}, context.workspace()).each([&](const Block& block, Index) {
      const double* lengths = context.metric().distances(block, origin.data(), context.workspace());
      radius = ConstCoordinates(lengths, block.count).maxCoeff();
    });
    return radius;
  }

  /// In the order of their numbers, so that a tie still goes to the first.
  static std::vector<Id> within(const Vector& distances, double limit) {
    std::vector<Id> ids;
    for (Id j = 0; j < distances.size(); ++j) {
      if (distances[j] > limit) continue;
      if (size_of(ids) == kMostInCell) return {};
      ids.push_back(j);
    }
    return ids;
  }

  template <class Scalar>
  void find_cells(const Selection& run, Id* cells) const {
    const Scalar* point = static_cast<const Scalar*>(rows_.data) + run.first * rows_.row_stride;
    const double per_x = 1 / x_.width;
    const double per_y = 1 / y_.width;
    for (Index i = 0; i < run.count; ++i, point += rows_.row_stride) {
      const double x = (point[0] - x_.low) * per_x;
      const double y = (point[rows_.column_stride] - y_.low) * per_y;
      const bool inside = std::min(x, y) >= 0 && std::max(x, y) < x_.cells;
      cells[i] = static_cast<Id>(inside ? static_cast<Index>(y) * side_ + static_cast<Index>(x)
                                        : outside_);
    }
  }

  void sort_by_cell(const Selection& run, Sorting& sorting) const {
    auto& [cells, ends, points, centers] = sorting;
    cells.resize(run.count);
    points.resize(run.count);
    if (rows_.single) {
      find_cells<float>(run, cells.data());
    } else {
      find_cells<double>(run, cells.data());
    }
    ends.assign(outside_ + 2, 0);
    for (const Id cell : cells) ++ends[cell + 1];
    std::partial_sum(ends.begin(), ends.end(), ends.begin());
    for (Index i = 0; i < run.count; ++i) points[ends[cells[i]]++] = static_cast<Id>(run.first + i);
  }

  const Rows& rows_;
  const Matrix& centers_;
  Index side_;
  Index outside_;
  GridAxis x_;
  GridAxis y_;
  std::vector<std::vector<Id>> candidates_;  // for each cell
};

}  // namespace

std::optional<Assignment> assign_by_grid(Context& context, const Rows& rows,
                                         const Matrix& centers) {
  const Metric& metric = context.metric();
  const Index cells =
      std::min({kCellsPerCenter * centers.rows(), rows.count / kLeastPointsPerCell, kMostCells});
  if (rows.n != 2 || !metric.traits().flat || std::isfinite(metric.traits().cap) ||
      centers.rows() < kFewestForGrid || cells < kFewestCells ||
      rows.count * centers.rows() < kLeastPairsForGrid)
    return std::nullopt;
  CenterGrid grid(rows, centers, std::lround(std::sqrt(cells)));
  if (!grid.usable()) return std::nullopt;
  grid.list_candidates(context);
  Assignment result{Labels(rows.count), Vector(rows.count)};
  std::vector<CenterGrid::Sorting> sortings(context.threads());
  context.for_runs(rows.count, kRunPerCell * cells, context.cost_of(rows.count, kFewestForGrid),
                   [&](const Selection& run, int thread) {
                     grid.assign(metric, run, sortings[thread], context.workspace(thread), result);
                   });
  return result;
}

}  // namespace mwcore::detail
