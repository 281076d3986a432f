#include "model/evaluate.hpp"

#include "model/assignment.hpp"
#include "model/pair_costs.hpp"

namespace mwcore::detail {

namespace {

constexpr double kRoundTrip = 1e-9;  // kilometres that the way to the sphere and back may cost

/// The fixed sites first, then the others by their number.
void sort_sites(const SiteSet& set, Plan& plan) {
  std::vector<Id> sorted = plan.sites;
  std::vector<Id> position(set.size(), -1);
  for (const Id site : set.fixed) position[site] = 0;
  sorted.erase(
      std::remove_if(sorted.begin(), sorted.end(), [&](Id site) { return position[site] == 0; }),
      sorted.end());
  std::sort(sorted.begin(), sorted.end());
  sorted.insert(sorted.begin(), set.fixed.begin(), set.fixed.end());
  for (Id j = 0; j < size_of(sorted); ++j) position[sorted[j]] = j;
  for (Flow& flow : plan.flows) flow.center = position[plan.sites[flow.center]];
  plan.centers = set.centers(sorted);
  plan.sites = std::move(sorted);
}

Matrix reported_centers(const Task& task, const Plan& plan) {
  const Problem& problem = *task.problem;
  if (problem.sites) {
    SiteSet given;
    given.candidates = problem.sites->are_points() ? task.given : rows_of(problem.sites->places());
    given.leading = problem.fixed.value_or(Matrix());
    return given.centers(plan.sites);
  }
  Matrix reported = task.space->outward(plan.centers);
  if (task.fixed.rows() > 0 && problem.fixed) reported.topRows(task.fixed.rows()) = *problem.fixed;
  return reported;
}

/// A free center on a point gets the point's own coordinates.
bool snap_to_points(const Task& task, Solution& solution) {
  const auto& [labels, distances] = solution.assignment;
  bool snapped = false;
  for (Index i = 0; i < task.rows.count; ++i) {
    if (distances[i] > kRoundTrip || labels[i] < task.fixed.rows()) continue;
    snapped = snapped || distances[i] > 0;
    copy_row(task.given, i, solution.centers.row(labels[i]).data());
  }
  return snapped;
}

/// Puts the plan's flows, which come center by center, in the place of the nearest centers.
void follow_flows(Context& context, const Task& task, Solution& solution) {
  const std::vector<Flow>& flows = solution.plan.flows;
  auto& [labels, distances] = solution.assignment;
  std::vector<double> own(flows.size());
  Vector totals = Vector::Zero(labels.size());  // shares that were parted often carry rounding
  for (Index end = 0; end < size_of(flows);) {
    const Id j = flows[end].center;
    std::vector<Id> points;
    for (; end < size_of(flows) && flows[end].center == j; ++end)
      points.push_back(flows[end].point);
    measure_distances(context.metric(), task, solution.plan.centers.row(j).data(), all_of(points),
                      &own[end - points.size()], context.workspace());
  }
  for (Index at = 0; at < size_of(flows); ++at) {
    const auto [i, j, share] = flows[at];
    if (labels[i] == j) own[at] = distances[i];
    totals[i] += share;
  }
  for (const Flow& flow : flows) distances[flow.point] = 0;
  Vector greatest = Vector::Zero(labels.size());
  std::vector<Index> split;
  for (Index at = 0; at < size_of(flows); ++at) {
    const auto [i, j, share] = flows[at];
    distances[i] += share * own[at];
    if (share / totals[i] < 1) split.push_back(at);
    if (std::pair(share, labels[i]) > std::pair(greatest[i], j))
      std::tie(greatest[i], labels[i]) = std::pair(share, j);
  }
  distances = (totals.array() > 0).select(distances.cwiseQuotient(totals), distances);
  std::sort(split.begin(), split.end(), [&](Index a, Index b) {
    return std::pair(flows[a].point, flows[a].center) < std::pair(flows[b].point, flows[b].center);
  });
  for (const Index at : split) {
    const auto [i, j, share] = flows[at];
    solution.shares.push_back({i, j, share / totals[i]});
    solution.share_distances.push_back(own[at]);
  }
}

double opening_cost_of(const Task& task, const Plan& plan) {
  double total = 0;
  for (const Id site : plan.sites) total += task.opening_cost(site);
  return total;
}

/// Returns the number of the points that are left out.
Index charge_left_out(const PairRule& rule, Solution& solution) {
  const Labels& labels = solution.assignment.labels;
  solution.unserved = solution.score.unserved_cost = 0;
  for (Id i = 0; i < labels.size(); ++i) {
    if (labels[i] >= 0) continue;
    solution.unserved += rule.weight(i);
    solution.score.unserved_cost += rule.left_out(i);
  }
  return (labels.array() < 0).count();
}

}  // namespace

void judge(const Task& task, Solution& solution) {
  const Labels& labels = solution.assignment.labels;
  const Vector& distances = solution.assignment.distances;
  PairRule rule = task.pair_rule();
  if (task.space->spherical() && !task.sites) rule.reach += kRoundTrip;
  std::vector<Id>& out_of_reach = solution.out_of_reach;
  out_of_reach.clear();
  solution.out_of_range.clear();
  solution.loads.setZero(solution.score.k);
  solution.score.cost = 0;
  solution.score.opening_cost = opening_cost_of(task, solution.plan);
  double radius = 0;
  std::size_t part = 0;
  each_flow(labels, solution.shares, [&](const Flow& flow) {
    const auto [i, j, share] = flow;
    const bool split = part < solution.shares.size() && solution.shares[part].point == i;
    const double distance = split ? solution.share_distances[part++] : distances[i];
    const double cost = rule.served(i, distance);
    if (rule.is_client(i)) radius = std::max(radius, distance);
    solution.loads[j] += share * task.limits.demand(i);
    if (cost < INFINITY) solution.score.cost += share * cost;
    if (cost == INFINITY && (out_of_reach.empty() || out_of_reach.back() != i))
      out_of_reach.push_back(i);
  });
  const Index left_out = charge_left_out(rule, solution);
  solution.score.first = task.goal == Goal::worst ? radius : 0;
  if (task.goal == Goal::covered) solution.score.first = solution.unserved;
  // Several running sums lose less to rounding than one.
  if (rule.weights == nullptr && out_of_reach.empty() && left_out == 0)
    solution.score.cost = rule.rate * distances.sum();
  for (Id j = 0; j < solution.loads.size(); ++j) {
    if (task.limits.range(task.sites ? solution.plan.sites[j] : j).breach(solution.loads[j]) != 0)
      solution.out_of_range.push_back(j);
  }

  solution.score.violation =
      static_cast<double>(out_of_reach.size() + solution.out_of_range.size());
  if (left_out > 0 && (!task.leaving.allowed() || solution.unserved > task.leaving.room()))
    solution.score.violation += 1 + solution.unserved / task.total_weight;
}

Solution evaluate(Context& context, const Task& task, Plan plan) {
  if (task.sites) sort_sites(*task.sites, plan);
  Solution solution;
  solution.centers = reported_centers(task, plan);
  solution.score.k = plan.centers.rows();
  solution.plan = std::move(plan);
  if (!task.in_memory()) {
    const CenterSums sums = task.chunks->sums(solution.plan.centers, 0);
    solution.loads = sums.weight();
    solution.score.cost = sums.cost().sum();
    return solution;
  }
  solution.assignment = assign_points(context, *task.space, task.rows, solution.centers);
  if (task.space->spherical() && !task.sites && task.given.data != nullptr &&
      snap_to_points(task, solution))
    solution.assignment = assign_points(context, *task.space, task.rows, solution.centers);
  if (!solution.plan.flows.empty()) follow_flows(context, task, solution);
  solution.plan.flows = {};
  solution.assignment.labels(solution.plan.left_out).setConstant(-1);
  judge(task, solution);
  return solution;
}

}  // namespace mwcore::detail
