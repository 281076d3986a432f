#include "solvers/exact/node.hpp"

#include "solvers/exact/division.hpp"

namespace mwcore::detail::branching {
namespace {

constexpr double kEqualValues = 1e-9;  // as a share; a bound has its rounding
constexpr double kWholeMargin = 1e-4;  // above a whole number, for a bound to count as the next

// A round of so many steps is idle unless it closes a share of the gap. A node then branches.
constexpr int kRoundSteps = 120;
constexpr double kRootProgress = 0.02;
constexpr double kNodeProgress = 0.2;

/// With more clients to a center, whole knapsacks cost twenty times as much and add little. Below
/// the root they then wait until no site is in doubt.
constexpr double kMostClientsPackedWhole = 10;
// Shares of a node's gap that its knapsacks may give away together.
constexpr double kPackingSlack = 0.005;
constexpr double kDearPackingSlack = 0.04;

constexpr double kWorthNewPairs = 0.7;  // of those that the node shares with others
constexpr double kNarrowingWork = 20;   // nominal cycles for a pair, in a round

double centers_of(const Node& node) { return std::max(node.ascent.shares.sum() - kOutlets, 1.0); }
bool packs_dearly(const Node& node) {
  return node.pairs->clients() > kMostClientsPackedWhole * centers_of(node);
}

double packing_tolerance(const Node& node, double cutoff) {
  return (packs_dearly(node) ? kDearPackingSlack : kPackingSlack) * (cutoff - node.bound) /
         centers_of(node);
}

/// Decides the sites, and drops the pairs, whose other case would raise the bound by `slack`.
std::optional<Pairs> fix(const Program& program, const Pairs& pairs, Subproblem& subproblem,
                         double slack, Node& node) {
  const Subproblem::Rises rises = subproblem.rises();
  const std::vector<char> useless = subproblem.useless_pairs(node.ascent.multipliers, rises, slack);
  for (const Id j : subproblem.choice().undecided()) {
    if (rises.if_open[j] >= slack) node.states[j] = State::closed;
    if (rises.if_closed[j] >= slack) node.states[j] = State::open;
  }
  return narrowed(program, pairs, node.states, {}, useless);
}

/// After a round that has reached `bound` and `left` these pairs.
std::vector<Node> successors(const Program& program, Node node, Pairs left,
                             const Subproblem::Doubt& pair, double bound, double cutoff,
                             bool may_branch) {
  const bool root = node.depth == 0;
  const bool rising =
      bound - node.bound > (root ? kRootProgress : kNodeProgress) * (cutoff - node.bound);
  node.idle_rounds = rising ? 0 : node.idle_rounds + 1;
  node.last_bound = bound;
  node.bound = std::max(node.bound, bound);
  const auto shared = std::make_shared<const Pairs>(std::move(left));
  if (root || static_cast<double>(shared->size()) <
                  kWorthNewPairs * static_cast<double>(node.pairs->size())) {
    node.pairs = shared;
    node.restrictions.clear();
  }
  const bool decided = std::count(node.states.begin(), node.states.end(), State::undecided) == 0;
  const bool dear = packs_dearly(node);
  const bool waits = dear && has_doubtful_site(program, node);
  if (program.terms.allocator() == Allocator::whole && !node.packs_whole &&
      (!dear || (!rising && (root || !waits)))) {
    node.packs_whole = true;
    node.idle_rounds = 0;
  }
  if (!may_branch || node.idle_rounds < (root ? kIdleRootRounds : 1) ||
      (decided && pair.client < 0)) {
    std::vector<Node> itself;
    itself.push_back(std::move(node));
    return itself;
  }
  node.packs_whole = node.packs_whole && !waits;
  return divide(program, std::move(node), *shared, pair);
}

}  // namespace

double Tolerance::cutoff(double cost) const {
  const double least = cost * (1 - std::max(max_gap * (1 - kEqualValues), kEqualValues));
  return whole_costs ? std::ceil(least) - 1 + 2 * kWholeMargin : least;
}

double Tolerance::rounded(double bound) const {
  return std::max(0.0, whole_costs ? std::ceil(bound - kWholeMargin) : bound);
}

std::optional<Pairs> narrowed(const Program& program, const Pairs& pairs, States& states,
                              const std::vector<Restriction>& restrictions,
                              const std::vector<char>& useless) {
  std::vector<char> restricted(pairs.clients());
  for (const Restriction& restriction : restrictions) restricted[restriction.client] = 1;
  Pairs kept;
  kept.sites.reserve(pairs.size());
  kept.costs.reserve(pairs.size());
  for (Id i = 0; i < pairs.clients(); ++i) {
    for (Index at = pairs.starts[i]; at < pairs.starts[i + 1]; ++at) {
      const Id j = pairs.sites[at];
      const auto obeyed = [&](const Restriction& r) {
        return r.client != i || r.uses == (r.site == j);
      };
      if (states[j] == State::closed) continue;
      const bool allowed =
          (useless.empty() || useless[at] == 0) &&
          (restricted[i] == 0 || std::all_of(restrictions.begin(), restrictions.end(), obeyed));
      if (allowed) kept.add(j, pairs.costs[at]);
      if (allowed && states[j] == State::open && program.takes_all(j)) break;
    }
    kept.end_client();
    if (kept.count(i) == 0) return std::nullopt;
    if (kept.count(i) == 1) states[kept.sites.back()] = State::open;
  }
  kept.sites.shrink_to_fit();
  kept.costs.shrink_to_fit();
  return kept;
}

Visit visit(const Program& program, Node node, const Tolerance& tolerance, double cutoff,
            bool may_branch, const Context& context, Workspace& workspace) {
  Visit outcome{{}, {}, cutoff};
  workspace.spend(kNarrowingWork * static_cast<double>(node.pairs->size()));
  const std::optional<Pairs> pairs = narrowed(program, *node.pairs, node.states, node.restrictions);
  if (!pairs) return outcome;
  const States states = node.states;
  const Scope scope{program, *pairs, states, node.quotas};
  const auto subproblem =
      program.nearest
          ? nearest_subproblem(scope, workspace)
          : loaded_subproblem(scope, node.packs_whole, packing_tolerance(node, cutoff), workspace);
  const bool leaf = may_branch && subproblem->is_leaf();
  const int steps = leaf && program.nearest ? 0 : kRoundSteps;
  const double bound = climb(*subproblem, node.ascent, cutoff, steps, context);
  if (bound >= cutoff) return outcome;
  outcome.proposal = subproblem->propose();
  if (outcome.proposal.cost < INFINITY)
    outcome.cutoff = cutoff = std::min(cutoff, tolerance.cutoff(outcome.proposal.cost));
  if (bound >= cutoff || leaf) return outcome;

  std::optional<Pairs> left = fix(program, *pairs, *subproblem, cutoff - bound, node);
  if (!left) return outcome;
  outcome.children = successors(program, std::move(node), *std::move(left),
                                subproblem->doubtful_pair(), bound, cutoff, may_branch);
  return outcome;
}

}  // namespace mwcore::detail::branching
