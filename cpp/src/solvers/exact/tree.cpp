#include "solvers/exact/tree.hpp"

namespace mwcore::detail::branching {
namespace {

constexpr Index kBatchNodes = 16;       // feed the threads, yet seldom outlive a better plan
constexpr double kMostTreeBytes = 4e8;  // beyond, the search goes depth first
constexpr Index kDivesOneIn = 4;        // the newest nodes, below which plans are found
constexpr double kVisitPairWork = 100;  // nominal cycles

double bytes_of(const Pairs& pairs) {
  return static_cast<double>(pairs.size() * (sizeof(Id) + sizeof(double)) +
                             pairs.clients() * sizeof(Index));
}

double bytes_of(const Node& node) {
  return static_cast<double>(sizeof(double) *
                                 (2 * node.ascent.multipliers.size() + node.ascent.shares.size()) +
                             node.states.size() + sizeof(Restriction) * node.restrictions.size());
}

}  // namespace

/// Each client pays for the site that would be its nearest if the open ones were spread evenly.
Node root_of(const Program& program, Pairs pairs, Vector multipliers) {
  if (multipliers.size() == 0) {
    multipliers.setZero(pairs.clients());
    for (Id i = 0; i < pairs.clients(); ++i) {
      const Index rank =
          std::min(pairs.count(i) - 1, 1 + program.sites / (2 * program.objective.max_k));
      if (rank >= 0) multipliers[i] = pairs.costs[pairs.starts[i] + rank];
    }
    const ConstCoordinates opening(program.opening_costs.data(), program.sites);
    multipliers.array() += opening.mean() / pairs.clients();
  }
  return {std::make_shared<const Pairs>(std::move(pairs)),
          program.states,
          {},
          {},
          {std::move(multipliers)}};
}

Tree::Tree(Context& context, const Program& program, Node root, double max_gap, double cost,
           Listener listener)
    : context_(context),
      program_(program),
      tolerance_{max_gap, program.whole_costs},
      listener_(std::move(listener)),
      cutoff_(2 * program.dearest + (program.dearest > 0 ? 0 : 1)),
      root_(root) {
  add(std::move(root));
  set_cost(cost);
}

void Tree::set_cost(double cost) {
  if (cost < INFINITY) cutoff_ = std::min(cutoff_, tolerance_.cutoff(cost));
}

void Tree::add(Node node) {
  if (users_[node.pairs.get()]++ == 0) bytes_ += bytes_of(*node.pairs);
  bytes_ += bytes_of(node);
  bounds_by_age_[--added_] = node.bound;
  open_.emplace(Key{node.bound, added_}, std::move(node));
}

Node Tree::take() {
  const bool dives = ++visits_ % kDivesOneIn == 0 || bytes_ > kMostTreeBytes;
  const auto newest = bounds_by_age_.begin();
  auto entry = open_.extract(dives ? open_.find({newest->second, newest->first}) : open_.begin());
  bounds_by_age_.erase(entry.key().second);
  Node& node = entry.mapped();
  bytes_ -= bytes_of(node);
  if (--users_[node.pairs.get()] == 0) {
    bytes_ -= bytes_of(*node.pairs);
    users_.erase(node.pairs.get());
  }
  return std::move(node);
}

void Tree::advance(bool may_branch) {
  std::vector<Node> batch;
  double work = 0;
  while (!open_.empty() && size_of(batch) < kBatchNodes) {
    Node node = take();
    if (node.bound >= cutoff_) {
      least_dropped_ = std::min(least_dropped_, node.bound);
      continue;
    }
    work += kVisitPairWork * static_cast<double>(node.pairs->size());
    batch.push_back(std::move(node));
  }
  std::vector<Visit> outcomes(batch.size());
  context_.for_each(size_of(batch), work, [&](Index at, int thread) {
    outcomes[at] = visit(program_, std::move(batch[at]), tolerance_, cutoff_, may_branch, context_,
                         context_.workspace(thread));
  });
  for (auto outcome = outcomes.rbegin(); outcome != outcomes.rend(); ++outcome) {
    least_dropped_ = std::min(least_dropped_, outcome->cutoff);
    if (outcome->cutoff < cutoff_) set_cost(listener_(outcome->proposal));
    for (auto child = outcome->children.rbegin(); child != outcome->children.rend(); ++child) {
      if (child->depth == 0) root_ = *child;
      add(std::move(*child));
    }
  }
}

bool Tree::root_is_rising() const {
  return !complete() && next().depth == 0 && root_.idle_rounds < kIdleRootRounds;
}

double Tree::bound() const {
  const double least = std::min(least_dropped_, complete() ? INFINITY : next().bound);
  return least > program_.dearest * (1 + kLoadRounding) ? INFINITY : tolerance_.rounded(least);
}

}  // namespace mwcore::detail::branching
