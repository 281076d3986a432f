// A task among sites as the branching sees it: clients, sites, and the pairs that may be used.
#pragma once

#include <functional>

#include "model/evaluate.hpp"
#include "parts/terms.hpp"

namespace mwcore::detail::branching {

enum class State : char { undecided, open, closed };
using States = std::vector<State>;

/// Each client's sites, the cheapest first.
struct Pairs {
  std::vector<Index> starts{0};
  std::vector<Id> sites;
  std::vector<double> costs;

  [[nodiscard]] Id clients() const { return static_cast<Id>(starts.size() - 1); }
  [[nodiscard]] Index size() const { return size_of(sites); }
  [[nodiscard]] Index count(Id client) const { return starts[client + 1] - starts[client]; }
  void add(Id site, double cost) {
    sites.push_back(site);
    costs.push_back(cost);
  }
  void end_client() { starts.push_back(size()); }
};

/// A plan in a program's terms: a flow's point is a client, and its center a site or an outlet.
struct Proposal {
  double cost = INFINITY;
  std::vector<Id> sites;
  std::vector<Flow> flows;  // none where each client takes its cheapest site
};

/// They come after the task's sites, are always open, and count as no center.
constexpr Id kOutlets = 2;

struct Program {
  /// Borrows the task. Its objective is minimised as it stands, whatever the goal.
  Program(Context& context, const Task& given, const SiteSet& its_sites);

  /// Takes the points that are left out.
  [[nodiscard]] Id leaving() const { return sites; }
  /// Stands for all the pairs that a list leaves out, at the least of their costs.
  [[nodiscard]] Id beyond() const { return sites + 1; }
  [[nodiscard]] const std::vector<double>& sizes_at(Id site) const {
    return site == leaving() ? weights : demands;
  }
  /// Whether a client is at this site wholly or not at all.
  [[nodiscard]] bool takes_whole(Id site) const {
    return site == leaving() || !terms.limits().split;
  }
  /// Whether no client needs a dearer site once this one is open. A point cannot leave in part.
  [[nodiscard]] bool takes_all(Id site) const {
    return !has_least && std::isinf(ranges[site].most) &&
           (site != leaving() || !terms.limits().split);
  }

  /// Reads the pairs that `keeps(client, site, cost)`, which any thread may call. Nothing if they
  /// are more than `most`, or time runs out. With `horizons`, each list ends with `beyond()` at
  /// that cost.
  [[nodiscard]] std::optional<Pairs> read_pairs(
      Context& context, double most, const std::function<bool(Id, Id, double)>& keeps = {},
      const Vector* horizons = nullptr) const;
  /// Whether only the number of sites that reach every client counts.
  [[nodiscard]] bool is_cover() const;
  /// For a cover: closes each site whose clients another has too, and drops each client that is
  /// reached whenever another is. The pairs are then no longer those of particular points.
  [[nodiscard]] Pairs without_dominated(Context& context, const Pairs& pairs);
  [[nodiscard]] Plan plan_of(const Proposal& proposal) const;

  const Task& task;
  const SiteSet& set;
  Terms terms;
  Id sites;
  Objective objective;

  // For each client.
  std::vector<Id> points;
  std::vector<double> demands;
  std::vector<double> weights;

  // For each site and outlet.
  States states;
  std::vector<double> opening_costs;  // with the penalty
  std::vector<LoadRange> ranges;      // with their rounding
  std::vector<Id> kinds;              // equal where the ranges are

  LoadRange served;  // the demand that the sites have to take together
  bool has_least;
  /// Each client simply takes its cheapest open site or outlet.
  bool nearest;
  /// Every plan that matters costs a whole number.
  bool whole_costs = false;
  double dearest = 0;  // no plan costs more
};

}  // namespace mwcore::detail::branching
