// A node of the branching: the plans that obey its decisions.
#pragma once

#include <memory>

#include "solvers/exact/volume.hpp"

namespace mwcore::detail::branching {

/// Where only a plan below the cutoff is of use, a bound that reaches it ends a node.
struct Tolerance {
  double max_gap = 0;
  bool whole_costs = false;

  /// For a plan of this cost in hand.
  [[nodiscard]] double cutoff(double cost) const;
  /// What a bound proves.
  [[nodiscard]] double rounded(double bound) const;
};

/// A client uses this site, or does not.
struct Restriction {
  Id client;
  Id site;
  bool uses;
};

/// The root branches only after so many, since its bound and its fixing serve all the nodes.
constexpr int kIdleRootRounds = 3;

struct Node {
  std::shared_ptr<const Pairs> pairs;
  States states;
  std::vector<Restriction> restrictions;  // that the pairs may not show yet
  std::vector<Quota> quotas;
  Ascent ascent;
  double bound = 0;
  double last_bound = 0;     // at its multipliers
  bool packs_whole = false;  // its knapsacks, where points are whole and unequal
  int depth = 0;
  int idle_rounds = 0;  // in a row, without much of a gain
};

struct Visit {
  /// None if it is settled; itself, if its bound is still rising; or else its two parts.
  std::vector<Node> children;
  Proposal proposal;
  /// Whatever the children leave out costs at least this.
  double cutoff;
};

/// One round of ascent, fixing and perhaps branching. Any thread may call it.
Visit visit(const Program& program, Node node, const Tolerance& tolerance, double cutoff,
            bool may_branch, const Context& context, Workspace& workspace);

/// The node's pairs without those that its decisions rule out, or that are marked `useless`. A
/// client's only site opens. Nothing if a client has none.
std::optional<Pairs> narrowed(const Program& program, const Pairs& pairs, States& states,
                              const std::vector<Restriction>& restrictions,
                              const std::vector<char>& useless = {});

}  // namespace mwcore::detail::branching
