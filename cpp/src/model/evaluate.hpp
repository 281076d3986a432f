// What a solver proposes, and what that is worth. Every result comes through `evaluate`.
#pragma once

#include "model/task.hpp"

namespace mwcore::detail {

struct Plan {
  /// In the metric's coordinates. Free ones come after the fixed ones.
  Matrix centers;
  /// Their sites, unless they are free.
  std::vector<Id> sites;
  /// Who serves whom, center by center. A point without a flow goes to its cheapest center.
  std::vector<Flow> flows;
  /// The points that are not to be served.
  std::vector<Id> left_out{};
  /// The solver's stopping rule was met.
  bool converged = false;
  /// It is proven that no plan meets the limits.
  bool impossible = false;
  /// It is proven that fewer centers do not reach every point.
  Index least_to_reach = 0;
  /// How a published method came to it, in the caller's coordinates.
  std::optional<Trace> trace{};

  static Plan at(Matrix centers, bool converged) {
    return {std::move(centers), {}, {}, {}, converged};
  }
  static Plan on(const SiteSet& set, const std::vector<Id>& sites, bool converged) {
    return {set.centers(sites), sites, {}, {}, converged};
  }
  /// Takes these flows, in any order, and leaves out the other ones of so many points.
  void serve(std::vector<Flow> all, Index points);
};

/// A plan with its true figures, on all the points.
struct Solution {
  Plan plan;
  /// In the caller's coordinates. Fixed centers and sites are exactly as they were given.
  Matrix centers;
  /// Empty if the points are on other machines.
  Assignment assignment;
  /// The flows of the points that are split, by point, and their distances.
  std::vector<Flow> shares;
  std::vector<double> share_distances;
  /// Under a tariff, what each point costs where it is served, or else at its cheapest center.
  Vector tariff_costs;
  Vector loads;
  /// Its violation is the number of pairs and loads that break a limit.
  Score score;
  double unserved = 0;  // weight
  /// The points that are served over a forbidden pair, and the centers out of their range of loads.
  std::vector<Id> out_of_reach;
  std::vector<Id> out_of_range;

  std::optional<double> lower_bound;
  std::optional<double> goal_bound;
  /// Why a proof has left a gap above the one asked for.
  std::string shortfall;
  Status status = Status::max_iter;
  std::vector<HistoryEntry> history;
  KChoice k_choice;

  /// A free center has its number.
  [[nodiscard]] Id site_of(Id center) const {
    return plan.sites.empty() ? center : plan.sites[center];
  }
  /// What it costs to serve a point as it is served, or would be.
  [[nodiscard]] double cost_of(const PairRule& rule, Index point) const {
    const double plain = rule.served(point, assignment.distances[point]);
    if (rule.tariff == nullptr || tariff_costs.size() == 0 || plain == INFINITY) return plain;
    return tariff_costs[point] < INFINITY ? rule.rate * tariff_costs[point] : INFINITY;
  }

  /// Becomes the other, but keeps the story of its own run.
  void take_plan(Solution other) {
    other.history = std::move(history);
    other.plan.trace = std::move(plan.trace);
    if (status != Status::max_iter) other.status = status;
    *this = std::move(other);
  }
};

/// Labels the points by the centers as they are reported, so that a recount gives the same.
Solution evaluate(Context& context, const Task& task, Plan plan);

/// The same, but the centers keep their order, and free ones are reported as `given`.
Solution evaluate_as_given(Context& context, const Task& task, Plan plan, const Matrix& given);

/// The task's rule, with room for the rounding of the centers that are reported.
PairRule judging_rule(const Task& task);

/// Works out the loads and the score of a solution's assignment, under this task's limits.
void judge(const Task& task, Solution& solution);

/// Calls visit(flow) in the order of the points: for the `shares` of one that is split, and for the
/// whole of any other, at its label, if it has one. The shares are sorted by point.
template <class LabelList, class Visit>
void each_flow(const LabelList& labels, const std::vector<Flow>& shares, const Visit& visit) {
  auto share = shares.begin();
  for (int i = 0; i < static_cast<int>(labels.size()); ++i) {
    if (labels[i] >= 0 && (share == shares.end() || share->point != i))
      visit(Flow{i, labels[i], 1});
    for (; share != shares.end() && share->point == i; ++share) visit(*share);
  }
}

/// Calls visit(flow, its distance, its position among the shares or -1) for each flow.
template <class Visit>
void each_service(const Solution& solution, const Visit& visit) {
  Index part = 0;
  each_flow(solution.assignment.labels, solution.shares, [&](const Flow& flow) {
    if (part == size_of(solution.shares) || solution.shares[part].point != flow.point)
      return visit(flow, solution.assignment.distances[flow.point], Index{-1});
    visit(flow, solution.share_distances[part], part);
    ++part;
  });
}

}  // namespace mwcore::detail
