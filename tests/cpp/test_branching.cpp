// The knapsack, the bound and every fixing rule against enumeration. Each check is run again with
// its rule made slightly too eager, and must then fail.
#include <doctest/doctest.h>

#include <array>
#include <cmath>

#include "driver/job.hpp"
#include "parts/knapsack.hpp"
#include "samples.hpp"
#include "solvers/exact/tree.hpp"

namespace mwcore::tests {
namespace {

using namespace detail;
using namespace detail::branching;

constexpr Id kClients = 5;
constexpr Id kSites = 4;
constexpr int kProblems = 96;
constexpr double kTooEager = 1.02;

/// The bits of the seed say which limits it has.
struct SmallProblem {
  explicit SmallProblem(int seed) : costs(kClients, kSites) {
    Random random(seed);
    const auto drawn = [&](Index count, double least, double most) -> Vector {
      return Vector::NullaryExpr(
          count, [&] { return std::floor(least + (most - least) * random.uniform()); });
    };
    for (auto row : costs.rowwise()) row = drawn(kSites, 1, 30) * (seed % 3 == 0 ? 1 : 0.0137);
    problem.points = costs;
    problem.distance = "precomputed";
    problem.weights = drawn(kClients, 1, 9);
    const double total = problem.weights->sum();
    problem.site_costs = drawn(kSites, 10, 60) * (seed % 3 == 0 ? 1 : 0.0137);
    if ((seed & 1) != 0) problem.k = 2;
    if ((seed & 6) == 2) problem.capacity = std::ceil(0.6 * total);
    if ((seed & 6) >= 4) problem.capacity = drawn(kSites, 0.35 * total, 0.8 * total);
    if ((seed & 6) == 6) problem.min_load = std::floor(0.3 * total);
    if ((seed & 24) == 8) problem.unserved_cost = costs.mean();
    if ((seed & 24) == 16) problem.max_unserved = 0.2;
  }

  Matrix costs;
  Problem problem;
};

/// The least costs of a scope's plans: of all, and of those with each site open, closed, or with a
/// pair.
class Enumeration {
 public:
  explicit Enumeration(const Scope& scope)
      : with_pair(scope.pairs.size(), INFINITY), scope_(scope) {
    with_open.fill(INFINITY);
    with_closed.fill(INFINITY);
    for (int opened = 0; opened < 1 << kSites; ++opened) {
      opened_ = opened | 1 << scope.program.leaving();
      if (obeys()) try_all_assignments();
    }
  }

  double least = INFINITY;
  std::array<double, kSites> with_open{};
  std::array<double, kSites> with_closed{};
  std::vector<double> with_pair;

 private:
  [[nodiscard]] bool is_open(Id site) const { return (opened_ >> site & 1) != 0; }

  [[nodiscard]] bool obeys() const {
    Index count = 0;
    for (Id j = 0; j < kSites; ++j) {
      if (scope_.states[j] == (is_open(j) ? State::closed : State::open)) return false;
      count += is_open(j) ? 1 : 0;
    }
    const auto met = [&](const Quota& quota) {
      const auto open =
          std::count_if(quota.sites->begin(), quota.sites->end(), [&](Id j) { return is_open(j); });
      return quota.sign * (static_cast<double>(open) - quota.count) >= 0;
    };
    return count >= scope_.program.objective.min_k && count <= scope_.program.objective.max_k &&
           std::all_of(scope_.quotas.begin(), scope_.quotas.end(), met);
  }

  void try_all_assignments() {
    std::array<std::vector<Index>, kClients> usable;
    std::size_t ways = 1;
    for (Id i = 0; i < kClients; ++i) {
      for (Index at = scope_.pairs.starts[i]; at < scope_.pairs.starts[i + 1]; ++at) {
        if (is_open(scope_.pairs.sites[at]) && (usable[i].empty() || !scope_.program.nearest))
          usable[i].push_back(at);
      }
      ways *= usable[i].size();
    }
    for (std::size_t way = 0; way < ways; ++way) {
      std::array<Index, kClients> used{};
      for (std::size_t i = 0, rest = way; i < kClients; rest /= usable[i++].size())
        used[i] = usable[i][rest % usable[i].size()];
      note(used);
    }
  }

  void note(const std::array<Index, kClients>& used) {
    const Program& program = scope_.program;
    std::array<double, kSites + 1> loads{};
    double cost = 0;
    for (Id i = 0; i < kClients; ++i) {
      loads[scope_.pairs.sites[used[i]]] += program.sizes_at(scope_.pairs.sites[used[i]])[i];
      cost += scope_.pairs.costs[used[i]];
    }
    for (Id j = 0; j <= kSites; ++j) {
      if (is_open(j) && program.ranges[j].excess(loads[j]) != 0) return;
      cost += is_open(j) ? program.opening_costs[j] : 0;
    }
    least = std::min(least, cost);
    for (Id j = 0; j < kSites; ++j) {
      double& side = (is_open(j) ? with_open : with_closed)[j];
      side = std::min(side, cost);
    }
    for (const Index at : used) with_pair[at] = std::min(with_pair[at], cost);
  }

  const Scope& scope_;
  int opened_ = 0;
};

/// Calls check(context, program, pairs) for each problem.
template <class Check>
void for_small_programs(const Check& check) {
  for (int seed = 0; seed < kProblems; ++seed) {
    const SmallProblem small(seed);
    Job job(small.problem, {});
    Context& context = job.input().context();
    const SiteSet set = job.task().sites.value_or(SiteSet{});
    const Program program(context, job.task(), set);
    check(context, program, program.read_pairs(context, INFINITY).value_or(Pairs{}), seed);
  }
}

/// How often each rule has ruled out a plan below the cutoff; apart for programs with loads.
struct Faults {
  std::array<int, 2> bound{};
  std::array<int, 2> closing{};
  std::array<int, 2> opening{};
  std::array<int, 2> pair{};
};

/// Each rule is asked with a cutoff just above the best plan that it must spare.
void count_faults(const Scope& scope, Subproblem& subproblem, const Vector& u, double eagerness,
                  Faults& faults) {
  constexpr double kJustAbove = 1 + 1e-9;
  const Enumeration truth(scope);
  const int kind = scope.program.nearest ? 0 : 1;
  const double bound = subproblem.solve(u, true);
  faults.bound[kind] += bound * (bound > 0 ? eagerness : 1) > truth.least ? 1 : 0;
  if (bound == INFINITY) return;
  const auto slack_for = [&](double cost) { return (cost * kJustAbove - bound) / eagerness; };
  const Subproblem::Rises rises = subproblem.rises();
  for (const Id j : subproblem.choice().undecided()) {
    faults.closing[kind] +=
        truth.with_open[j] < INFINITY && rises.if_open[j] >= slack_for(truth.with_open[j]) ? 1 : 0;
    faults.opening[kind] +=
        truth.with_closed[j] < INFINITY && rises.if_closed[j] >= slack_for(truth.with_closed[j])
            ? 1
            : 0;
  }
  for (Index at = 0; at < scope.pairs.size(); ++at) {
    if (truth.with_pair[at] < INFINITY)
      faults.pair[kind] +=
          subproblem.useless_pairs(u, rises, slack_for(truth.with_pair[at]))[at] != 0 ? 1 : 0;
  }
}

Faults faults_at(double eagerness) {
  Faults faults;
  for_small_programs([&](Context& context, const Program& program, const Pairs& all, int seed) {
    Node node = root_of(program, all);
    if (seed % 5 == 0) node.states[seed % kSites] = seed % 2 == 0 ? State::open : State::closed;
    if (seed % 7 < 2) {
      node.quotas.push_back({std::make_shared<const std::vector<Id>>(std::vector<Id>{0, 1, 3}),
                             seed % 7 == 0 ? 1.0 : -1.0, seed % 7 == 0 ? 2.0 : 1.0});
      node.ascent.multipliers.conservativeResize(kClients + 1);
      node.ascent.multipliers[kClients] = 1;
    }
    const std::optional<Pairs> pairs = narrowed(program, all, node.states, {});
    if (!pairs) return;
    const Scope scope{program, *pairs, node.states, node.quotas};
    const auto subproblem =
        program.nearest
            ? nearest_subproblem(scope, context.workspace())
            : loaded_subproblem(scope, seed < 64 && program.terms.allocator() == Allocator::whole,
                                seed < 32 ? 0 : 0.5, context.workspace());
    for (const int steps : {0, 60}) {
      climb(*subproblem, node.ascent, program.dearest, steps, context);
      count_faults(scope, *subproblem, node.ascent.multipliers, eagerness, faults);
    }
  });
  return faults;
}

TEST_CASE("no bound or fixing rule passes a plan, and each would if it were more eager") {
  const Faults sound = faults_at(1);
  const Faults eager = faults_at(kTooEager);
  for (const auto rule : {&Faults::bound, &Faults::closing, &Faults::opening, &Faults::pair}) {
    for (const int kind : {0, 1}) {
      CHECK((sound.*rule)[kind] == 0);
      CHECK((eager.*rule)[kind] > 0);
    }
  }
}

/// The problems for which the tree, from a plan that costs a little too much, misses the optimum.
int missed_optima(bool always_rounds_up) {
  int missed = 0;
  for_small_programs([&](Context& context, Program program, const Pairs& pairs, int seed) {
    const double least = Enumeration({program, pairs, program.states, {}}).least;
    program.whole_costs = program.whole_costs || always_rounds_up;
    double cost = seed % 2 == 0 ? INFINITY : std::floor(least) + 1;
    Tree tree(context, program, root_of(program, pairs), 0, cost,
              [&](const Proposal& proposal) { return cost = std::min(cost, proposal.cost); });
    while (!tree.complete()) tree.advance();
    const bool found = least == INFINITY
                           ? tree.bound() == INFINITY && cost == INFINITY
                           : std::abs(cost - least) <= 1e-9 * least && tree.bound() <= least &&
                                 tree.bound() >= least * (1 - 1e-8);
    missed += found ? 0 : 1;
  });
  return missed;
}

TEST_CASE("the tree ends at the optimum, unless it rounds up costs that are not whole") {
  CHECK(missed_optima(false) == 0);
  CHECK(missed_optima(true) > 0);
}

double best_packing(const std::vector<Knapsack::Item>& items, const LoadRange& range) {
  double best = -INFINITY;
  for (unsigned chosen = 0; chosen < 1U << items.size(); ++chosen) {
    double load = 0;
    double profit = 0;
    for (const Knapsack::Item& item : items) {
      load += (chosen >> item.id & 1) * item.size;
      profit += (chosen >> item.id & 1) * item.profit;
    }
    if (range.excess(load) == 0) best = std::max(best, profit);
  }
  return best;
}

TEST_CASE("a knapsack with two sides equals enumeration") {
  Control control;
  Workspace workspace(control);
  Random random(1);
  for (int trial = 0; trial < 600; ++trial) {
    std::vector<Knapsack::Item> items(trial % 10);
    for (Id i = 0; i < trial % 10; ++i)
      items[i] = {i, static_cast<double>(random.below(20) - 6),
                  static_cast<double>(random.below(9))};
    const auto least = static_cast<double>(random.below(25) - 5);
    const LoadRange range{least, least + static_cast<double>(random.below(8))};
    const double best = best_packing(items, range);
    for (const double tolerance : {0.0, 2.0}) {
      Knapsack knapsack;
      knapsack.items = items;
      knapsack.tolerance = tolerance;
      const double bound = knapsack.solve(range, true, workspace);
      CHECK((bound >= best - 1e-9 && bound <= best + 2 * tolerance + 1e-9));
      knapsack.items = items;
      CHECK(knapsack.solve(range, false, workspace) >= best - 1e-9);
    }
  }
}

}  // namespace
}  // namespace mwcore::tests
