#include "driver/input.hpp"

#include <atomic>
#include <cmath>

#include "driver/checks.hpp"
#include "geometry/refuse.hpp"
#include "geometry/sphere.hpp"
#include "model/assignment.hpp"

namespace mwcore::detail {
namespace {

Rows rows_of_points(const Points& points, const std::optional<Vector>& weights) {
  check_shape(points.rows(), points.cols());
  if (weights && weights->size() != points.rows()) {
    refuse("weights has ", weights->size(), " values, but points has ", points.rows(), " rows");
  }
  return {points.data(),
          points.is_float(),
          points.rows(),
          static_cast<int>(points.cols()),
          points.row_stride(),
          points.col_stride(),
          weights ? weights->data() : nullptr};
}

bool is_pair_cost(double cost) {
  return cost >= 0 && (cost <= Space::kLargest || std::isinf(cost));
}

}  // namespace

Input::Input(const Points& points, const std::optional<Vector>& weights, const Distance& distance,
             const Resources& resources, Smoothing smoothing)
    : given_(rows_of_points(points, weights)),
      space_(distance, points.cols(), smoothing),
      control_(resources.checkpoint),
      context_(space_.metric(), control_, checked_threads(resources)),
      rows_(given_),
      total_weight_(static_cast<double>(points.rows())) {
  if (weights) {
    check_amounts(*weights, "weights");
    total_weight_ = weights->sum();
  }
  if (space_.spherical() || space_.cosine()) embed_points();
  if (space_.precomputed()) {
    check_costs();
  } else {
    measure_spread();
  }
}

/// False if the row is no point of the space.
bool Input::embed_point(Index i) {
  double* point = embedded_.row(i).data();
  if (space_.cosine()) {
    copy_row(given_, i, point);
    const double largest = normalize(point, given_.n);
    return largest > 0 && largest <= Space::kLargest;
  }
  const double latitude = coordinate_of(given_, i, 0);
  const double longitude = coordinate_of(given_, i, 1);
  if (!Space::on_globe(latitude, longitude)) return false;
  embed(latitude, longitude, point);
  return true;
}

void Input::embed_points() {
  embedded_.resize(given_.count, space_.n());
  std::atomic<bool> suspect{false};
  const double cycles = space_.cosine() ? 30 + 5.0 * given_.n : 100;
  const auto embed_run = [&](const Selection& run, int thread) {
    for (Index i = run.first; i < run.first + run.count; ++i) {
      if (!embed_point(i)) suspect = true;
    }
    context_.workspace(thread).spend(cycles * static_cast<double>(run.count));
  };
  context_.for_runs(given_.count, 1024, cycles * static_cast<double>(given_.count), embed_run);
  if (suspect) space_.check(given_, "points");
  rows_ = rows_of(embedded_, given_.weights);
}

void Input::check_costs() {
  std::vector<char> faulty(rows_.count);
  context_.for_each(rows_.count, static_cast<double>(rows_.count) * rows_.n,
                    [&](Index i, int thread) {
                      bool all = true;
                      for (int c = 0; c < rows_.n; ++c)
                        all &= is_pair_cost(coordinate_of(rows_, i, c));
                      faulty[i] = static_cast<char>(!all);
                      context_.workspace(thread).spend(rows_.n);
                    });
  const Index i = std::find(faulty.begin(), faulty.end(), 1) - faulty.begin();
  for (int c = 0; i < rows_.count && c < rows_.n; ++c)
    check_pair_cost(coordinate_of(rows_, i, c), "the costs hold", i, c);
}

/// A NaN or a huge value shows in these distances, so good input is read once, at vector speed.
void Input::measure_spread() {
  Vector origin(rows_.n);
  copy_row(rows_, 0, origin.data());
  const std::unique_ptr<Metric> l1 = make_metric("l1", rows_.n, Smoothing::any);
  const Index length = 8 * run_length(rows_.n);
  Vector farthest = Vector::Zero((rows_.count + length - 1) / length);
  const double* const center = origin.data();
  const auto measure_run = [&](const Selection& run, int thread) {
    double most = 0;
    visit_nearest(*l1, rows_, run, {&center, 1}, context_.workspace(thread),
                  [&](const Block& block, Index, const Nearest& nearest) {
                    const Coordinates distances(nearest.distance, block.count);
                    most = std::isnan(distances.sum()) ? INFINITY
                                                       : std::max(most, distances.maxCoeff());
                  });
    farthest[run.first / length] = most;
  };
  context_.for_runs(rows_.count, length, static_cast<double>(rows_.count) * (4 + rows_.n),
                    measure_run);
  spread_ = farthest.maxCoeff();
  if (!(spread_ + origin.cwiseAbs().maxCoeff() <= Space::kLargest)) space_.check(given_, "points");
}

void check_amounts(const Vector& amounts, const char* name) {
  for (Index i = 0; i < amounts.size(); ++i) {
    const double amount = amounts[i];
    if (amount >= 0 && amount <= Space::kLargest) continue;
    if (std::isnan(amount)) refuse(name, " holds NaN in row ", i);
    if (std::isinf(amount)) refuse(name, " holds infinity in row ", i);
    if (amount < 0) refuse(name, " holds the negative value ", amount, " in row ", i);
    refuse(name, " holds ", amount, " in row ", i, "; rescale them to below ", Space::kLargest);
  }
}

void check_pair_cost(double cost, const char* subject, Index row, Index column) {
  if (is_pair_cost(cost)) return;
  refuse(subject, " ", std::isnan(cost) ? "NaN" : join(cost), " in row ", row, ", column ", column,
         "; a cost must be from 0 to ", Space::kLargest, ", or infinite to forbid the pair");
}

void check_spread(double spread) {
  if (spread > 0 && spread < 1 / Space::kLargest) {
    refuse("points differ by at most ", spread, "; rescale the data to above ",
           1 / Space::kLargest);
  }
}

void check_total_weight(double total) {
  if (total == 0) refuse("weights are all zero");
  if (total < 1 / Space::kLargest) {
    refuse("weights add up to ", total, "; rescale them to above ", 1 / Space::kLargest);
  }
}

}  // namespace mwcore::detail
