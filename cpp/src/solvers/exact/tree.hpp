// Branch and bound among sites, the least bound first. Nodes are visited in batches whose size does
// not depend on the threads.
#pragma once

#include <map>

#include "solvers/exact/node.hpp"

namespace mwcore::detail::branching {

/// A root on these pairs. Without multipliers, it starts from a guess.
Node root_of(const Program& program, Pairs pairs, Vector multipliers = {});

class Tree {
 public:
  /// Hears of a plan that may be better, and returns the cost of the best in hand.
  using Listener = std::function<double(const Proposal&)>;

  /// `cost` is that of the best plan in hand, or infinite. Borrows the program.
  Tree(Context& context, const Program& program, Node root, double max_gap, double cost,
       Listener listener);

  /// Visits some nodes. Unless it `may_branch`, it only raises the root's bound.
  void advance(bool may_branch = true);
  void set_cost(double cost);

  [[nodiscard]] bool complete() const { return open_.empty(); }
  /// No plan costs less. Infinite if there is none.
  [[nodiscard]] double bound() const;
  /// How far the least bound of an open node lies below the cutoff.
  [[nodiscard]] double gap() const { return complete() ? 0 : cutoff_ - next().bound; }
  [[nodiscard]] double cutoff() const { return cutoff_; }
  /// No plan that has been ruled out costs less.
  [[nodiscard]] double least_dropped() const { return least_dropped_; }
  /// The last node before any branching, which holds every plan below that.
  [[nodiscard]] const Node& root() const { return root_; }
  [[nodiscard]] bool root_is_rising() const;
  /// The open node of the least bound.
  [[nodiscard]] const Node& next() const { return open_.begin()->second; }
  [[nodiscard]] Index visits() const { return visits_; }

 private:
  using Key = std::pair<double, Index>;  // the bound, and minus the number of nodes before it

  void add(Node node);
  Node take();

  Context& context_;
  const Program& program_;
  Tolerance tolerance_;
  Listener listener_;
  double cutoff_;
  Node root_;
  std::map<Key, Node> open_;
  std::map<Index, double> bounds_by_age_;
  std::map<const Pairs*, Index> users_;
  double bytes_ = 0;
  Index added_ = 0;
  Index visits_ = 0;
  double least_dropped_ = INFINITY;
};

}  // namespace mwcore::detail::branching
