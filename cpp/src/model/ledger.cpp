#include "model/ledger.hpp"

namespace mwcore::detail {
namespace {

double value_at(const LoadLimit& given, Index position) {
  return given.values()[std::min(position, given.values().size() - 1)];
}

/// From the caller's own prices.
void charge_flows(const Task& task, const Solution& solution, Ledger& ledger) {
  const Problem& problem = *task.problem;
  const PairRule rule = task.pair_rule();
  Charges& charges = ledger.charges;
  charges.transport.setZero(task.rows.count);
  charges.split_transport.assign(solution.shares.size(), 0);
  each_service(solution, [&](const Flow& flow, double distance, Index part) {
    if (rule.weight(flow.point) == 0) return;
    const double weight = flow.share * weight_of(task.given, flow.point);
    const double road = task.circuity * distance;
    const double price = task.tariff.freight_of(flow.point, solution.site_of(flow.center), road);
    const double cost =
        std::isinf(road) ? INFINITY : weight * value_at(problem.rate, flow.point) * price;
    ledger.objective += weight * road;
    ledger.breakdown.transport += cost;
    charges.transport[flow.point] += cost;
    if (part >= 0) charges.split_transport[part] = cost;
  });
  ledger.breakdown.unserved = 0;
  for (Index i = 0; i < task.rows.count && problem.unserved_cost; ++i) {
    if (solution.assignment.labels[i] < 0)
      ledger.breakdown.unserved += weight_of(task.given, i) * value_at(*problem.unserved_cost, i);
  }
}

void charge_centers(const Task& task, const Solution& solution, Ledger& ledger) {
  const Problem& problem = *task.problem;
  Charges& charges = ledger.charges;
  charges.handling.setZero(solution.score.k);
  charges.sites.setZero(solution.score.k);
  Vector closing = problem.closing_costs.value_or(Vector());
  for (Id j = 0; j < solution.score.k; ++j) {
    const Id site = solution.site_of(j);
    if (problem.handling_costs)
      charges.handling[j] = solution.loads[j] * value_at(*problem.handling_costs, site);
    const Id candidate = task.sites ? site - task.sites->first_candidate() : -1;
    if (candidate >= 0 && problem.site_costs) charges.sites[j] = (*problem.site_costs)[candidate];
    if (candidate >= 0 && closing.size() > 0) closing[candidate] = 0;
  }
  charges.closing = closing.sum();
  ledger.breakdown.handling = charges.handling.sum();
  ledger.breakdown.sites = charges.sites.sum() + charges.closing;
  ledger.breakdown.penalty = problem.penalty.value_or(0) * static_cast<double>(solution.score.k);
}

}  // namespace

bool has_money(const Problem& problem) {
  return problem.circuity != 1 || (problem.rate.values().array() != 1).any() || problem.freight ||
         problem.handling_costs || problem.closing_costs;
}

Ledger ledger_of(const Task& task, const Solution& solution) {
  Ledger ledger;
  Breakdown& costs = ledger.breakdown;
  charge_centers(task, solution, ledger);
  if (has_money(*task.problem) || !solution.out_of_reach.empty()) {
    charge_flows(task, solution, ledger);
    ledger.total = costs.transport + costs.handling + costs.sites + costs.penalty + costs.unserved;
  } else {
    ledger.objective = costs.transport = solution.score.cost;
    costs.unserved = solution.score.unserved_cost;
    ledger.total = solution.score.value() + costs.penalty;
  }
  return ledger;
}

std::vector<Violation> violations_of(const Task& task, const Solution& solution) {
  const Problem& problem = *task.problem;
  std::vector<Violation> violations;
  for (const Id j : solution.out_of_range) {
    const LoadRange& range = task.limits.range(solution.site_of(j));
    const bool above = solution.loads[j] > range.most;
    violations.push_back({above ? "capacity" : "min_load", j, -1, solution.loads[j],
                          above ? range.most : range.least});
  }
  const PairRule rule = judging_rule(task);
  each_service(solution, [&](const Flow& flow, double distance, Index /*part*/) {
    const Id site = solution.site_of(flow.center);
    if (rule.served(flow.point, site, distance) < INFINITY) return;
    const bool routed = std::isfinite(distance + task.tariff.freight_of(flow.point, site, 0));
    violations.push_back({routed ? "max_distance" : "route", flow.center, flow.point,
                          task.circuity * distance, problem.max_distance.value_or(INFINITY)});
  });
  bool too_much = solution.unserved > task.leaving.room();
  for (Index i = 0; i < task.rows.count && !task.leaving.allowed(); ++i)
    too_much = too_much || (solution.assignment.labels[i] < 0 && rule.is_client(i));
  if (too_much && !problem.max_unserved.automatic()) {
    violations.push_back({"max_unserved", -1, -1, solution.unserved / task.total_weight,
                          problem.max_unserved.share()});
  }
  return violations;
}

}  // namespace mwcore::detail
