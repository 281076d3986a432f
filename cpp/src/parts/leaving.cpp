#include "parts/leaving.hpp"

#include "model/assignment.hpp"
#include "parts/knapsack.hpp"

namespace mwcore::detail {

namespace {

// The points on either side of the budget's end that branch and bound may exchange.
constexpr Index kLastInside = 30;
constexpr Index kFirstOutside = 500;

using Rates =
    std::vector<std::pair<float, Id>>;  // a profit for each unit of weight; only to select

/// What leaving it out would save for each unit of its weight.
double saving_rate(const PairRule& rule, const Solution& solution, Id point) {
  const double served = rule.tariff != nullptr || rule.volumes != nullptr
                            ? solution.cost_of(rule, point) / rule.volume(point)
                            : rule.rate * solution.assignment.distances[point];
  return served - rule.leaving.price_of(point);
}

/// Keeps the greatest rates: those that fill the room, and some more.
void keep_greatest(Rates& rates, const PairRule& rule, double room) {
  auto first = rates.begin();
  for (auto last = rates.end(); last - first > 1;) {
    const auto middle = first + (last - first) / 2;
    std::nth_element(first, middle, last, std::greater<>());
    double weight = 0;
    for (auto at = first; at != middle; ++at) weight += rule.volume(at->second);
    (weight > room ? last : first) = middle;
    if (weight <= room) room -= weight;
  }
  const auto end = first + std::min(kFirstOutside, rates.end() - first);
  std::nth_element(first, end, rates.end(), std::greater<>());
  rates.erase(end, rates.end());
  std::sort(rates.begin(), rates.end(), std::greater<>());
}

/// Gives the label -1 to the points that are worth the room. Returns the first rate that lacks it.
double fill_room(Rates rates, const PairRule& rule, double room, Solution& solution,
                 Workspace& workspace) {
  Assignment& assignment = solution.assignment;
  if (std::isfinite(room)) keep_greatest(rates, rule, room);
  Index inside = 0;
  for (double left = room; inside < size_of(rates) && rule.volume(rates[inside].second) <= left;
       ++inside)
    left -= rule.volume(rates[inside].second);
  const Index certain = inside == size_of(rates) ? inside : inside - kLastInside;
  Knapsack knapsack;
  for (Index at = 0; at < size_of(rates); ++at) {
    const Id i = rates[at].second;
    knapsack.items.push_back({i, solution.cost_of(rule, i) - rule.left_out(i), rule.volume(i)});
    if (at >= certain) continue;
    knapsack.items.pop_back();
    assignment.labels[i] = -1;
    room -= rule.volume(i);
  }
  knapsack.solve({0, room}, true, workspace);
  for (const Knapsack::Item& item : knapsack.items) {
    if (item.taken == 1) assignment.labels[item.id] = -1;
  }
  if (inside == size_of(rates)) return 0;
  return saving_rate(rule, solution, rates[inside].second);
}

}  // namespace

KeptPoints::KeptPoints(const Task& all, const std::vector<Id>& left_out)
    : task(all), weights(all.rows.count), demands(all.rows.count) {
  for (Index i = 0; i < weights.size(); ++i) {
    weights[i] = weight_of(all.rows, i);
    demands[i] = all.limits.demand(i);
  }
  weights(left_out).setZero();
  demands(left_out).setZero();
  task.rows.weights = weights.data();
  task.limits.demands = demands.data();
  task.total_weight = weights.sum();
  task.leaving = {};
}

PricedLeaving::PricedLeaving(Context& context, Task budgeted, const Solution& solution)
    : task(std::move(budgeted)) {
  if (!task.leaving.allowed() || task.leaving.priced()) return;
  const PairRule rule = task.pair_rule();
  Rates rates;
  double greatest = 0;
  for (Id i = 0; i < task.rows.count; ++i) {
    if (rule.volume(i) == 0) continue;
    const double rate = solution.cost_of(rule, i) / rule.volume(i) - task.leaving.price_of(i);
    rates.emplace_back(
        static_cast<float>(std::min<double>(rate, std::numeric_limits<float>::max())), i);
    if (rate < INFINITY) greatest = std::max(greatest, rate);
  }
  std::sort(rates.begin(), rates.end(), std::greater<>());
  context.workspace().spend(static_cast<double>(rates.size()));
  double room = task.leaving.room();
  const auto last = std::find_if(rates.begin(), rates.end(), [&](const auto& rate) {
    return (room -= rule.volume(rate.second)) < 0;
  });
  // A point has to pay for its share of the centers too.
  const double spread =
      (solution.score.opening_cost + task.objective.price_of(solution.score.k)) / task.total_weight;
  const double price =
      (last == rates.end() ? 0 : std::clamp<double>(last->first, 0, greatest)) + spread;
  refund = price * task.leaving.room();
  task.leaving = {INFINITY, task.leaving.prices, task.leaving.price + price};
}

Solution evaluate_leaving(Context& context, const Task& task, Plan plan, double* margin) {
  Solution solution = evaluate(context, task, std::move(plan));
  leave_out(context, task, solution, margin);
  return solution;
}

void leave_out(Context& context, const Task& task, Solution& solution, double* margin) {
  if (!task.leaving.allowed()) return;
  auto& [labels, distances] = solution.assignment;
  const PairRule rule = task.pair_rule();
  double room = task.leaving.room() - solution.unserved;
  for (const Id i : solution.out_of_reach) {
    labels[i] = -1;
    room -= rule.volume(i);
  }
  // Under a min_load, only the solver knows whom a center can spare.
  const bool may_spare = room >= 0 && !task.limits.has_least();
  Rates rates;
  const double scale = task.total_weight / (solution.score.cost > 0 ? solution.score.cost : 1);
  for (Id i = 0; i < labels.size() && may_spare; ++i) {
    if (rule.volume(i) == 0) {  // it may still cost its handling
      if (solution.cost_of(rule, i) > 0) labels[i] = -1;
      continue;
    }
    const double rate = saving_rate(rule, solution, i);
    if (labels[i] >= 0 && rate > 0 && rule.volume(i) <= room)
      rates.emplace_back(
          static_cast<float>(std::min<double>(rate * scale, std::numeric_limits<float>::max())), i);
  }
  const double next =
      fill_room(std::move(rates), rule, std::max(room, 0.0), solution, context.workspace());
  if (margin != nullptr) *margin = next;
  std::size_t kept = 0;
  for (std::size_t at = 0; at < solution.shares.size(); ++at) {
    solution.shares[kept] = solution.shares[at];
    solution.share_distances[kept] = solution.share_distances[at];
    kept += labels[solution.shares[at].point] >= 0 ? 1 : 0;
  }
  solution.shares.resize(kept);
  solution.share_distances.resize(kept);
  // They have the distances of the centers that they leave.
  if (task.limits.bounds_loads() || task.tariff.applies()) {
    const Vector nearest =
        assign_points(context, *task.space, task.rows, solution.centers).distances;
    distances = (labels.array() < 0).select(nearest, distances);
  }
  judge(task, solution);
}

}  // namespace mwcore::detail
