#include "solvers/exact/completion.hpp"

#include <numeric>

#include "parts/allocation/transport.hpp"

namespace mwcore::detail::branching {
namespace {

constexpr double kCompletionWork = 6;  // nominal cycles for a pair

class Completion {
 public:
  Completion(const Program& program, const Pairs& pairs, const std::vector<char>& opened,
             Proposal& proposal)
      : program_(program),
        pairs_(pairs),
        opened_(opened),
        proposal_(proposal),
        loads_(opened.size()),
        served_(pairs.clients()) {}

  /// A client goes to its only pair, or to a knapsack that took all of it: the cheapest, unless
  /// that is an outlet. Where transport is to follow, only those that are left out.
  void keep(const std::vector<Flow>& taken, bool all) {
    std::vector<Index> kept(pairs_.clients(), -1);
    for (const auto& [i, j, share] : taken) {
      if (share < 1 || j == program_.beyond() || (!all && j != program_.leaving())) continue;
      const Index at =
          std::find(&pairs_.sites[pairs_.starts[i]], pairs_.sites.data() + pairs_.size(), j) -
          pairs_.sites.data();
      if (kept[i] < 0 || at < kept[i]) kept[i] = at;
    }
    for (Id i = 0; i < pairs_.clients(); ++i) {
      const Id first = pairs_.sites[pairs_.starts[i]];
      if (pairs_.count(i) == 1 && first != program_.beyond() &&
          (all || first == program_.leaving()))
        kept[i] = pairs_.starts[i];
      if (kept[i] >= 0) serve(i, kept[i]);
    }
  }

  /// The largest first, each where it costs least and still fits.
  bool serve_rest_greedily() {
    std::vector<Id> rest = unserved();
    std::stable_sort(rest.begin(), rest.end(),
                     [&](Id a, Id b) { return program_.demands[a] > program_.demands[b]; });
    for (const Id i : rest) {
      const auto fits = [&](Id j) {
        return opened_[j] != 0 && j != program_.beyond() &&
               loads_[j] + program_.sizes_at(j)[i] <= program_.ranges[j].most;
      };
      const Id* end = pairs_.sites.data() + pairs_.starts[i + 1];
      const Id* site = std::find_if(end - pairs_.count(i), end, fits);
      if (site == end) return false;
      serve(i, site - pairs_.sites.data());
    }
    for (Id j = 0; j < size_of(loads_); ++j) {
      if (opened_[j] != 0 && program_.ranges[j].excess(loads_[j]) != 0) return false;
    }
    return true;
  }

  /// A client's open sites are its choices, and the cheapest stands in for those that it lacks.
  bool transport_rest(Workspace& workspace) {
    const std::vector<Id> rest = unserved();
    const std::vector<Id>& sites = proposal_.sites;
    if (loads_[program_.leaving()] > program_.ranges[program_.leaving()].most) return false;
    if (rest.empty())
      return std::all_of(sites.begin(), sites.end(),
                         [&](Id j) { return program_.ranges[j].least == 0; });
    std::vector<Id> center(opened_.size(), -1);
    Allocation a;
    for (const Id site : sites) {
      center[site] = size_of(a.ranges);
      a.ranges.push_back(program_.terms.range(site));
    }
    std::vector<std::vector<Index>> usable(rest.size());
    for (Id at = 0; at < size_of(rest); ++at) {
      for (Index pair = pairs_.starts[rest[at]]; pair < pairs_.starts[rest[at] + 1]; ++pair) {
        if (center[pairs_.sites[pair]] >= 0) usable[at].push_back(pair);
      }
      if (usable[at].empty()) return false;
      a.choices = std::max(a.choices, static_cast<int>(usable[at].size()));
      a.demands.push_back(program_.demands[rest[at]]);
      a.labels.push_back(center[pairs_.sites[usable[at][0]]]);
      a.paid.push_back(pairs_.costs[usable[at][0]]);
    }
    a.points.resize(rest.size());
    a.weights.resize(rest.size());
    a.prices.resize(sites.size());
    for (int choice = 0; choice < a.choices; ++choice) {
      for (const std::vector<Index>& own : usable) {
        const Index pair = own[choice < size_of(own) ? choice : 0];
        a.centers.push_back(center[pairs_.sites[pair]]);
        a.costs.push_back(pairs_.costs[pair]);
      }
    }
    if (program_.terms.allocator() == Allocator::transport && !Transport().solve(a, workspace))
      return false;
    each_flow(a.labels, a.parts, [&](const Flow& flow) {
      const std::vector<Index>& own = usable[flow.point];
      const auto pair = std::find_if(own.begin(), own.end(), [&](Index at) {
        return center[pairs_.sites[at]] == flow.center;
      });
      serve(rest[flow.point], *pair, flow.share);
    });
    return true;
  }

 private:
  void serve(Id client, Index pair, double share = 1) {
    const Id site = pairs_.sites[pair];
    served_[client] = 1;
    loads_[site] += share * program_.sizes_at(site)[client];
    proposal_.cost += share * pairs_.costs[pair];
    proposal_.flows.push_back({client, site, share});
  }

  [[nodiscard]] std::vector<Id> unserved() const {
    std::vector<Id> rest;
    for (Id i = 0; i < pairs_.clients(); ++i) {
      if (served_[i] == 0) rest.push_back(i);
    }
    return rest;
  }

  const Program& program_;
  const Pairs& pairs_;
  const std::vector<char>& opened_;
  Proposal& proposal_;
  std::vector<double> loads_;
  std::vector<char> served_;
};

}  // namespace

Proposal complete(const Program& program, const Pairs& pairs, const std::vector<char>& opened,
                  const std::vector<Flow>& taken, Proposal proposal, Workspace& workspace) {
  workspace.spend(kCompletionWork * static_cast<double>(pairs.size()));
  const bool whole = program.terms.allocator() == Allocator::whole;
  Completion completion(program, pairs, opened, proposal);
  completion.keep(taken, whole);
  if (!(whole ? completion.serve_rest_greedily() : completion.transport_rest(workspace))) return {};
  return proposal;
}

}  // namespace mwcore::detail::branching
