#include "geometry/line_median.hpp"

#include <array>
#include <cmath>
#include <limits>

namespace mwcore::detail {
namespace {

constexpr Index kFew = 24;

/// An object, since a pointer to a function is not inlined into a sort.
constexpr auto kLower = [](const WeightedValue& a, const WeightedValue& b) {
  return a.value < b.value;
};

/// The value at which the running weight reaches `target`; the middle of a gap if it does so
/// at the gap's edge, to within `slack`.
double select(WeightedValue* first, WeightedValue* last, double target, double slack) {
  while (last - first > kFew) {
    WeightedValue* middle = first + (last - first) / 2;
    std::nth_element(first, middle, last, kLower);
    double below = 0;
    for (const WeightedValue* item = first; item != middle; ++item) below += item->weight;
    if (std::abs(below - target) <= slack) {
      return (std::max_element(first, middle, kLower)->value + middle->value) / 2;
    }
    if (below > target) {
      last = middle;
    } else {
      first = middle;
      target -= below;
    }
  }
  std::sort(first, last, kLower);
  for (; first + 1 != last; ++first) {
    target -= first->weight;
    if (target < -slack) break;
    if (target <= slack) return (first[0].value + first[1].value) / 2;
  }
  return first->value;
}

/// Selects among the values near `guess` only, and looks wider if the answer is not there.
double quantile(const double* values, Index count, double share, double guess,
                Workspace& workspace) {
  constexpr double kEverywhere = std::numeric_limits<double>::infinity();
  const double* weights = workspace.line_weights.data();
  const Tally around = kernels().tally(values, weights, padded(count), guess);
  if (around.deviation == 0) return guess;
  const double target = share * around.weight;
  const double slack = 1e-13 * around.weight;
  const double shortfall = (target - around.below) / around.weight;
  const double spread = around.deviation / around.weight;
  const double margin = spread * 12 / static_cast<double>(count);
  WeightedValue* window = workspace.window.reserve(count + 1);
  for (double widening = count <= kFew ? kEverywhere : 1;;
       widening *= widening < 16 ? 4 : kEverywhere) {
    const bool all = widening == kEverywhere;
    const double low =
        all ? -kEverywhere : guess - widening * (margin + 4 * spread * std::max(-shortfall, 0.0));
    const double high =
        all ? kEverywhere : guess + widening * (margin + 4 * spread * std::max(shortfall, 0.0));
    Index kept = 0;
    for (Index i = 0; i < count; ++i) {
      window[kept] = {values[i], weights[i]};
      kept += static_cast<Index>(values[i] >= low) & static_cast<Index>(values[i] <= high);
    }
    workspace.spend(static_cast<double>(100 + 4 * count + 35 * kept));
    if (all) return select(window, window + kept, target, slack);
    const double left = target - kernels().tally(values, weights, padded(count), low).below;
    double inside = 0;
    for (Index i = 0; i < kept; ++i) inside += window[i].weight;
    if (left > slack && left < inside - slack) return select(window, window + kept, left, slack);
  }
}

double* copy_line(Cloud& cloud, int c, Buffer<double>& line) {
  const Index room = padded(cloud.size());
  cloud.copy_column(c, line.reserve(room), cloud.workspace().line_weights.reserve(room));
  return line.data();
}

}  // namespace

void coordinate_medians(Cloud& cloud, double* center) {
  Workspace& workspace = cloud.workspace();
  for (int c = 0; c < cloud.n(); ++c) {
    center[c] =
        quantile(copy_line(cloud, c, workspace.line), cloud.size(), 0.5, center[c], workspace);
  }
}

void diagonal_medians(Cloud& cloud, double* center) {
  Workspace& workspace = cloud.workspace();
  double* sums = copy_line(cloud, 0, workspace.line);
  double* differences = copy_line(cloud, 1, workspace.other_line);
  // Measured from a point of the cloud, so that copies of one point give that point exactly.
  const double x0 = sums[0];
  const double y0 = differences[0];
  for (Index i = 0; i < padded(cloud.size()); ++i) {
    const double x = sums[i] - x0;
    const double y = differences[i] - y0;
    sums[i] = x + y;
    differences[i] = x - y;
  }
  const double x = center[0] - x0;
  const double y = center[1] - y0;
  const double sum = quantile(sums, cloud.size(), 0.5, x + y, workspace);
  const double difference = quantile(differences, cloud.size(), 0.5, x - y, workspace);
  center[0] = x0 + (sum + difference) / 2;
  center[1] = y0 + (sum - difference) / 2;
}

void line_quantile(const Metric& metric, Cloud& cloud, double* center) {
  Workspace& workspace = cloud.workspace();
  const std::array<double, kGroup> units{-1, 1};
  const double origin = 0;
  const double* slopes = metric.distances({units.data(), nullptr, 2, 1}, &origin, workspace);
  const double share = slopes[1] / (slopes[0] + slopes[1]);
  *center = quantile(copy_line(cloud, 0, workspace.line), cloud.size(), share, *center, workspace);
}

}  // namespace mwcore::detail
