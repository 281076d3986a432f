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

/// Gives each point that is served its cheapest center within reach, if it has one. Among equals
/// it takes the nearest.
void follow_tariff(Context& context, const Task& task, Solution& solution) {
  constexpr Index kRun = 256;  // points, whose figures stay in the cache
  const PairRule rule = judging_rule(task);
  Assignment& chosen = solution.assignment;
  Vector& costs = solution.tariff_costs.setConstant(task.rows.count, INFINITY);
  const auto choose = [&](const Selection& run, int thread) {
    Vector own(run.count);
    for (Id j = 0; j < solution.score.k; ++j) {
      measure_distances(context.metric(), task, solution.plan.centers.row(j).data(), run,
                        own.data(), context.workspace(thread));
      for (Index i = run.first; i < run.first + run.count; ++i) {
        const double distance = own[i - run.first];
        const double cost = rule.served(i, solution.site_of(j), distance);
        if (cost == INFINITY ||
            std::pair(cost, distance) >= std::pair(costs[i], chosen.distances[i]))
          continue;
        costs[i] = cost;
        if (chosen.labels[i] >= 0)
          std::tie(chosen.labels[i], chosen.distances[i]) = std::pair(j, distance);
      }
    }
  };
  context.for_runs(task.rows.count, kRun, context.cost_of(task.rows.count, 4 * solution.score.k),
                   choose);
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
  const PairRule rule = judging_rule(task);
  for (const Flow& flow : flows) {
    distances[flow.point] = 0;
    if (rule.tariff != nullptr) solution.tariff_costs[flow.point] = 0;
  }
  Vector greatest = Vector::Zero(labels.size());
  std::vector<Index> split;
  for (Index at = 0; at < size_of(flows); ++at) {
    const auto [i, j, share] = flows[at];
    distances[i] += share * own[at];
    if (rule.tariff != nullptr)
      solution.tariff_costs[i] += share * rule.served(i, solution.site_of(j), own[at]);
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
    solution.unserved += rule.volume(i);
    solution.score.unserved_cost += rule.left_out(i);
  }
  return (labels.array() < 0).count();
}

/// `solution` has its plan and its reported centers, and the points' nearest ones.
void allocate_and_judge(Context& context, const Task& task, Solution& solution) {
  solution.assignment.labels(solution.plan.left_out).setConstant(-1);
  if (task.tariff.applies()) follow_tariff(context, task, solution);
  if (!solution.plan.flows.empty()) follow_flows(context, task, solution);
  solution.plan.flows = {};
  solution.assignment.labels(solution.plan.left_out).setConstant(-1);
  judge(task, solution);
}

Solution unassigned(Plan plan, Matrix reported) {
  Solution solution;
  solution.centers = std::move(reported);
  solution.score.k = plan.centers.rows();
  solution.plan = std::move(plan);
  return solution;
}

}  // namespace

void Plan::serve(std::vector<Flow> all, Index points) {
  flows = std::move(all);
  std::stable_sort(flows.begin(), flows.end(),
                   [](const Flow& a, const Flow& b) { return a.center < b.center; });
  std::vector<char> served(points);
  for (const Flow& flow : flows) served[flow.point] = 1;
  left_out.clear();
  for (Id i = 0; i < points; ++i) {
    if (served[i] == 0) left_out.push_back(i);
  }
}

PairRule judging_rule(const Task& task) {
  PairRule rule = task.pair_rule();
  if (task.space->spherical() && !task.sites) rule.reach += kRoundTrip;
  return rule;
}

void judge(const Task& task, Solution& solution) {
  const PairRule rule = judging_rule(task);
  std::vector<Id>& out_of_reach = solution.out_of_reach;
  out_of_reach.clear();
  solution.out_of_range.clear();
  solution.loads.setZero(solution.score.k);
  solution.score.cost = 0;
  solution.score.opening_cost = opening_cost_of(task, solution.plan);
  double radius = 0;
  each_service(solution, [&](const Flow& flow, double distance, Index /*part*/) {
    const auto [i, j, share] = flow;
    const double cost = rule.served(i, solution.site_of(j), distance);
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
  if (rule.weights == nullptr && rule.tariff == nullptr && out_of_reach.empty() && left_out == 0)
    solution.score.cost = rule.rate * solution.assignment.distances.sum();
  for (Id j = 0; j < solution.loads.size(); ++j) {
    if (task.limits.range(solution.site_of(j)).breach(solution.loads[j]) != 0)
      solution.out_of_range.push_back(j);
  }

  solution.score.violation =
      static_cast<double>(out_of_reach.size() + solution.out_of_range.size());
  if (left_out > 0 && (!task.leaving.allowed() || solution.unserved > task.leaving.room()))
    solution.score.violation += 1 + solution.unserved / task.total_weight;
}

Solution evaluate(Context& context, const Task& task, Plan plan) {
  if (task.sites) sort_sites(*task.sites, plan);
  Matrix reported = reported_centers(task, plan);
  Solution solution = unassigned(std::move(plan), std::move(reported));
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
  allocate_and_judge(context, task, solution);
  return solution;
}

Solution evaluate_as_given(Context& context, const Task& task, Plan plan, const Matrix& given) {
  Matrix reported = task.sites ? reported_centers(task, plan) : given;
  Solution solution = unassigned(std::move(plan), std::move(reported));
  solution.assignment = assign_points(context, *task.space, task.rows, solution.centers);
  allocate_and_judge(context, task, solution);
  return solution;
}

}  // namespace mwcore::detail
