#include "bounds/boxes/walk.hpp"

#include <cmath>
#include <deque>
#include <numeric>

#include "parts/knapsack.hpp"

namespace mwcore::detail {
namespace {

/// The boxes that threads share. Each lowers a copy of the multipliers, and the least copy counts.
constexpr Index kSharedBoxes = 96;
constexpr int kLoweringSteps = 4;     // what is left after them is met again in a smaller box
constexpr double kNotedShare = 0.05;  // of the slack; a place that gains so much more is a peak
constexpr Index kBoxesBetweenLooks = 256;  // at the clock

struct Branch {
  Box box;
  std::vector<Id> points;  // those that can gain in it
};

class Walker {
  // From the middle on, which the corners follow, the rows hold costs with the price of the load.
  enum { kMultiplierRow, kWeightRow, kLeastRow, kDistanceRow, kMiddleRow };

  Eigen::Map<Eigen::ArrayXd> row(Index number) { return {table_.data() + number * count_, count_}; }

  auto profits(Index costs) { return (row(kMultiplierRow) - row(costs)).max(0.0); }
  double gain(Index costs) { return rent_ + profits(costs).sum(); }

 public:
  Walker(const Boxes& boxes, const Market& market, Vector multipliers, double ceiling,
         Workspace& workspace)
      : boxes_(boxes),
        market_(market),
        rows_(market.points.rows()),
        workspace_(workspace),
        ceiling_(ceiling),
        first_(multipliers),
        multipliers_(std::move(multipliers)) {}

  [[nodiscard]] const Vector& multipliers() const { return multipliers_; }
  std::vector<Peak>& peaks() { return peaks_; }

  /// No price is so high that the capacity alone would pass `target`.
  void measure(const Branch& branch, double target) {
    const Index count = size_of(branch.points);
    Cloud cloud(rows_, all_of(branch.points), workspace_);
    double* numbers = table_.reserve((kMiddleRow + 1 + boxes_.corners()) * count);
    for (Index i = 0; i < count; ++i) {
      numbers[i] = multipliers_[branch.points[i]];
      numbers[count + i] = rows_.weights[branch.points[i]];
    }
    boxes_.measure(branch.box, cloud, numbers + kMiddleRow * count);
    count_ = count;
    row(kDistanceRow) = row(kMiddleRow);
    row(kLeastRow) = row(kMiddleRow + 1);
    for (int corner = 1; corner < boxes_.corners(); ++corner)
      row(kLeastRow) = row(kLeastRow).min(row(kMiddleRow + 1 + corner));
    for (int at = kMiddleRow; at <= kMiddleRow + boxes_.corners(); ++at)
      to_costs(at, at == kMiddleRow ? kDistanceRow : kLeastRow);
    to_costs(kLeastRow, kLeastRow);
    if (market_.capacity < INFINITY) charge_load(branch, target);
    workspace_.spend(300 + static_cast<double>(count * (6 + 2 * boxes_.corners())));
  }

  /// Notes a peak, and lowers it if it is more than halfway from the target to the ceiling.
  void lower_at_middle(const Branch& branch, double target) {
    const double over = gain(kMiddleRow) - target;
    if (over <= kNotedShare * (ceiling_ - target)) return;
    const Eigen::ArrayXd gaining = (profits(kMiddleRow) > 0).select(row(kWeightRow), 0);
    peaks_.push_back({boxes_.middle(branch.box),
                      rent_ + (first_(branch.points).array() - row(kMiddleRow)).max(0.0).sum(),
                      (gaining * row(kDistanceRow)).sum() / gaining.sum()});
    if (over <= (ceiling_ - target) / 2) return;
    lower(kMiddleRow, target);
    multipliers_(branch.points) = row(kMultiplierRow);
  }

  /// Makes the whole box keep to the ceiling.
  void settle(const Branch& branch) {
    for (int corner = 0; corner < boxes_.corners(); ++corner)
      lower(kMiddleRow + 1 + corner, ceiling_);
    // At each corner, one profit falls by what is left, or all end.
    multipliers_(branch.points) = row(kMultiplierRow) - std::max(excess(), 0.0);
  }

  /// By how much a place in the box may gain more than the ceiling.
  double excess() {
    double most = 0;
    for (int corner = 0; corner < boxes_.corners(); ++corner)
      most = std::max(most, gain(kMiddleRow + 1 + corner));
    return most - ceiling_;
  }

  /// Adds its halves to the list, unless it is too small.
  template <class List>
  bool split(const Branch& branch, List& list) {
    std::array<Box, 2> halves;
    if (!boxes_.split(branch.box, halves)) return false;
    row(kLeastRow) = profits(kLeastRow);
    const double* greatest = row(kLeastRow).data();
    std::vector<Id> kept(count_);
    Index count = 0;
    for (Index i = 0; i < count_; ++i) {
      kept[count] = branch.points[i];
      count += static_cast<Index>(greatest[i] > 0);
    }
    kept.resize(count);
    list.push_back({halves[0], kept});
    list.push_back({halves[1], std::move(kept)});
    return true;
  }

  /// Depth first. False if it was cut short.
  bool walk(const Box& box, double target, double patience, const Context& context) {
    std::vector<Branch> stack{{box, std::vector<Id>(rows_.count)}};
    std::iota(stack[0].points.begin(), stack[0].points.end(), 0);
    const auto work = [&, first = workspace_.work()] {
      return static_cast<double>(workspace_.work() - first);
    };
    for (Index visited = 0; !stack.empty(); ++visited) {
      if (visited % kBoxesBetweenLooks == 0 && context.out_of_time()) return false;
      const Branch branch = std::move(stack.back());
      stack.pop_back();
      measure(branch, target);
      lower_at_middle(branch, target);
      const double over = excess();
      if (over <= 0) continue;
      // Along the edge of a plateau the boxes would have no end.
      if (over <= (ceiling_ - target) * (std::pow(work() / patience, 3) - 1) ||
          !split(branch, stack))
        settle(branch);
    }
    return true;
  }

 private:
  void to_costs(Index distances, Index nearest) {
    if (std::isinf(market_.reach)) {
      row(distances) *= market_.rate * row(kWeightRow);
    } else {
      row(distances) = (row(nearest) <= market_.reach)
                           .select(market_.rate * row(kWeightRow) * row(distances), INFINITY);
    }
  }

  /// Any price bounds a knapsack. That of the middle is nearly the best for the corners too.
  void charge_load(const Branch& branch, double target) {
    const Eigen::ArrayXd demands = market_.demands(branch.points);
    const Eigen::ArrayXd own = profits(kMiddleRow);
    knapsack_.items.clear();
    for (Id i = 0; i < count_; ++i) knapsack_.items.push_back({i, own[i], demands[i]});
    knapsack_.solve({0, market_.capacity}, false, workspace_);
    const double price = market_.capacity > 0
                             ? std::min(knapsack_.price(), target / market_.capacity)
                             : knapsack_.price();
    rent_ = std::min(price * market_.capacity, target);
    for (int at = kMiddleRow; at <= kMiddleRow + boxes_.corners(); ++at) row(at) += price * demands;
  }

  /// Takes the excess from the points that gain at these costs, in proportion to their weights.
  void lower(Index costs, double target) {
    for (int step = 0; step < kLoweringSteps; ++step) {
      const double excess = gain(costs) - target;
      if (excess <= 0) return;
      const double rate = excess / (profits(costs) > 0).select(row(kWeightRow), 0).sum();
      row(kMultiplierRow) -= profits(costs).min(rate * row(kWeightRow));
    }
  }

  const Boxes& boxes_;
  const Market& market_;
  Rows rows_;
  Workspace& workspace_;
  double ceiling_;
  Vector first_;
  Vector multipliers_;
  std::vector<Peak> peaks_;

  // Of the box last measured.
  Buffer<double> table_;
  Index count_ = 0;
  double rent_ = 0;  // the capacity at that price
  Knapsack knapsack_;
};

/// Breadth first, and without lowering anything.
std::deque<Branch> shared_boxes(Walker& walker, const std::vector<Box>& roots, Index points,
                                double target) {
  std::deque<Branch> open;
  for (const Box& root : roots) {
    open.push_back({root, std::vector<Id>(points)});
    std::iota(open.back().points.begin(), open.back().points.end(), 0);
  }
  while (!open.empty() && size_of(open) < kSharedBoxes) {
    walker.measure(open.front(), target);
    if (walker.excess() > 0 && !walker.split(open.front(), open)) break;
    open.pop_front();
  }
  return open;
}

}  // namespace

std::optional<Walked> walk_boxes(Context& context, const Boxes& boxes, const Market& market,
                                 const Vector& multipliers, double ceiling, double slack,
                                 double patience) {
  const double farthest =
      std::max(0.0, multipliers.cwiseQuotient(market.points.weights).maxCoeff());
  const std::vector<Box> roots =
      boxes.around(market.points.points,
                   market.rate > 0 ? std::min(farthest / market.rate, market.reach) : market.reach);
  const double target = std::max(ceiling - slack, 0.0);
  if (roots.empty()) return std::nullopt;
  Walker top(boxes, market, multipliers, ceiling, context.workspace());
  const std::deque<Branch> shared = shared_boxes(top, roots, multipliers.size(), target);
  std::vector<std::optional<Walked>> parts(shared.size());
  context.for_each(size_of(shared), INFINITY, [&](Index at, int thread) {
    const std::vector<Id>& ids = shared[at].points;
    const Market own = market.part(ids);
    Walker walker(boxes, own, multipliers(ids), ceiling, context.workspace(thread));
    if (walker.walk(shared[at].box, target, patience, context))
      parts[at] = Walked{walker.multipliers(), std::move(walker.peaks())};
  });
  Walked whole{multipliers, {}};
  for (Index at = 0; at < size_of(shared); ++at) {
    std::optional<Walked>& part = parts[at];
    if (!part) return std::nullopt;
    whole.multipliers(shared[at].points) =
        whole.multipliers(shared[at].points).cwiseMin(part->multipliers).eval();
    std::move(part->peaks.begin(), part->peaks.end(), std::back_inserter(whole.peaks));
  }
  return whole;
}

}  // namespace mwcore::detail
