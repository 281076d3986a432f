#include "solvers/exact/program.hpp"

#include <atomic>
#include <map>

#include "model/pair_costs.hpp"
#include "parts/covering/incidence.hpp"
#include "parts/knapsack.hpp"

namespace mwcore::detail::branching {
namespace {

constexpr Index kRunClients = 64;
constexpr double kLargestWhole =
    1e14;  // sums of whole numbers are exact up to a hundred times this

/// Calls visit(client, costs) on any thread, with the costs of the sites and of leaving.
template <class Visit>
void each_row(Context& context, const Program& program, const Visit& visit) {
  PairRule rule = program.task.pair_rule();
  rule.leaving.budget = 0;
  const PairCosts costs(context.metric(), program.task.rows, program.set, rule);
  const Index clients = size_of(program.points);
  context.for_runs(clients, kRunClients, context.cost_of(clients, program.sites),
                   [&](const Selection& run, int thread) {
                     Vector row(program.sites + 1);
                     for (Index i = run.first; i < run.first + run.count; ++i) {
                       costs.from_point(program.points[i], row.data(), context.workspace(thread));
                       row[program.leaving()] =
                           program.terms.may_leave() ? rule.left_out(program.points[i]) : INFINITY;
                       if (!visit(static_cast<Id>(i), row)) return;
                     }
                   });
}

bool is_whole(double cost) { return cost == std::floor(cost); }

void survey_costs(Context& context, Program& program) {
  Vector dearest = Vector::Constant(size_of(program.points), INFINITY);  // where time runs out
  std::atomic<bool> whole = !program.terms.limits().split || program.task.rate == 0;
  each_row(context, program, [&](Id i, const Vector& row) {
    dearest[i] = (row.array() < INFINITY).select(row, 0).maxCoeff();
    if (whole && !std::all_of(row.begin(), row.end(), is_whole)) whole = false;
    return !context.out_of_time();
  });
  program.dearest = dearest.sum();
  for (const double cost : program.opening_costs) program.dearest += cost;
  program.whole_costs =
      whole && program.dearest < kLargestWhole &&
      std::all_of(program.opening_costs.begin(), program.opening_costs.end(), is_whole);
}

/// The most demand that fits into the budget for leaving points out.
double spared_demand(const Program& program, Workspace& workspace) {
  if (!program.terms.may_leave()) return 0;
  Knapsack knapsack;
  for (Id i = 0; i < size_of(program.points); ++i)
    knapsack.items.push_back({i, program.demands[i], program.weights[i]});
  return knapsack.solve(program.ranges[program.leaving()], false, workspace);
}

}  // namespace

Program::Program(Context& context, const Task& given, const SiteSet& its_sites)
    : task(given),
      set(its_sites),
      terms(given),
      sites(static_cast<Id>(set.size())),
      objective(given.objective),
      states(sites, State::undecided),
      has_least(given.limits.has_least()),
      nearest(terms.allocator() == Allocator::nearest &&
              (!terms.may_leave() || given.leaving.priced())) {
  objective.min_k = std::max<Index>(objective.min_k, 1);
  objective.max_k = std::min<Index>(objective.max_k, sites);
  const PairRule rule = task.pair_rule();
  for (const Piece& client : terms.clients()) {
    points.push_back(client.point);
    demands.push_back(terms.demand(client.point));
    weights.push_back(rule.volume(client.point));
  }
  std::map<std::pair<double, double>, Id> known;
  for (Id j = 0; j < sites; ++j) {
    const LoadRange range = ranges.emplace_back(terms.range(j).with_rounding());
    opening_costs.push_back(task.opening_cost(j) + objective.penalty);
    kinds.push_back(known.emplace(std::pair(range.least, range.most), j).first->second);
  }
  for (const Id j : set.fixed) states[j] = State::open;
  states.resize(sites + kOutlets, State::open);
  opening_costs.resize(sites + kOutlets, 0);
  ranges.push_back({0, terms.may_leave() ? task.leaving.room() : 0});
  ranges.emplace_back();
  served = {terms.total_demand() - spared_demand(*this, context.workspace()), terms.total_demand()};
  survey_costs(context, *this);
}

std::optional<Pairs> Program::read_pairs(Context& context, double most,
                                         const std::function<bool(Id, Id, double)>& keeps,
                                         const Vector* horizons) const {
  std::vector<std::vector<std::pair<double, Id>>> lists(points.size());
  std::atomic<Index> count = 0;
  std::atomic<bool> complete = true;
  each_row(context, *this, [&](Id i, const Vector& row) {
    for (Id j = 0; j < row.size(); ++j) {
      if (row[j] < INFINITY && (!keeps || keeps(i, j, row[j]))) lists[i].emplace_back(row[j], j);
    }
    std::sort(lists[i].begin(), lists[i].end());
    if (horizons != nullptr) lists[i].emplace_back((*horizons)[i], beyond());
    count += size_of(lists[i]);
    if (static_cast<double>(count) > most || context.out_of_time()) complete = false;
    return complete.load();
  });
  if (!complete) return std::nullopt;
  Pairs pairs;
  pairs.sites.reserve(count);
  pairs.costs.reserve(count);
  for (auto& list : lists) {
    for (const auto& [cost, site] : std::exchange(list, {})) pairs.add(site, cost);
    pairs.end_client();
  }
  return pairs;
}

bool Program::is_cover() const {
  return nearest && task.rate == 0 && !terms.may_leave() && set.opening_costs.size() == 0 &&
         objective.penalty > 0;
}

Pairs Program::without_dominated(Context& context, const Pairs& pairs) {
  Sets sets(sites);
  Id elements = 0;
  for (Id i = 0; i < pairs.clients(); ++i) {
    const auto first = pairs.sites.begin() + pairs.starts[i];
    const auto last = first + pairs.count(i);
    if (first == last) return pairs;
    if (std::any_of(first, last, [&](Id j) { return states[j] == State::open; })) continue;
    std::for_each(first, last, [&](Id j) { sets[j].push_back(elements); });
    ++elements;
  }
  if (elements == 0) return pairs;
  const Incidence left(context, std::move(sets), elements);
  std::replace(states.begin(), states.end(), State::undecided, State::closed);
  for (const Id j : left.given) states[j] = State::undecided;
  Pairs reduced;
  for (Id i = 0; i < pairs.clients(); ++i) {
    if (i >= size_of(left.sets_of)) reduced.add(leaving(), 0);
    for (Index at = 0; i < size_of(left.sets_of) && at < size_of(left.sets_of[i]); ++at)
      reduced.add(left.given[left.sets_of[i][at]], 0);
    reduced.end_client();
  }
  return reduced;
}

Plan Program::plan_of(const Proposal& proposal) const {
  Plan plan = Plan::on(set, proposal.sites, true);
  std::vector<Id> center(sites);
  for (Id j = 0; j < size_of(proposal.sites); ++j) center[proposal.sites[j]] = j;
  for (const auto& [client, site, share] : proposal.flows) {
    if (site == leaving()) plan.left_out.push_back(points[client]);
    if (site < sites && terms.allocator() != Allocator::nearest)
      plan.flows.push_back({points[client], center[site], share});
  }
  std::stable_sort(plan.flows.begin(), plan.flows.end(),
                   [](const Flow& a, const Flow& b) { return a.center < b.center; });
  return plan;
}

}  // namespace mwcore::detail::branching
