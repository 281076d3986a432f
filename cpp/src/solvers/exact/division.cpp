#include "solvers/exact/division.hpp"

namespace mwcore::detail::branching {
namespace {

// Shares are rough. One that is nearer than this to a whole number counts as settled.
constexpr double kLeastDoubt = 0.1;
constexpr double kLeastRegionDoubt = 0.2;
constexpr double kTellingShare = 0.05;  // a site with less does not mark the edge of a region
constexpr Index kMostQuotas = 20;       // each slows the ascent, and only sites end the branching
constexpr double kLeastChildPace = 0.1;

double doubt_of(double share) { return std::abs(share - std::round(share)); }

/// -1 if all are decided.
Id most_doubtful_site(const Program& program, const Node& node) {
  const Vector& shares = node.ascent.shares;
  Id site = -1;
  for (Id j = 0; j < program.sites; ++j) {
    if (node.states[j] == State::undecided &&
        (site < 0 || doubt_of(shares[j]) > doubt_of(shares[site])))
      site = j;
  }
  return site;
}

/// The sites that some client has before a wide gap in its distances. Closing one site only passes
/// its share to a neighbour, but the share of a region has to cross that gap.
class RegionSearch {
 public:
  RegionSearch(const Program& program, const Node& node, const Pairs& pairs)
      : program_(program), node_(node), pairs_(pairs) {
    for (Id i = 0; i < pairs.clients() && size_of(node.quotas) < kMostQuotas; ++i) {
      if (program.weights[i] > 0) look_from(i);
    }
  }

  std::vector<Id> sites;  // none if no region is in doubt
  double share = 0;

 private:
  void look_from(Id client) {
    double inside = 0;
    double to_last = 0;
    Index last = -1;
    for (Index at = pairs_.starts[client];
         at < pairs_.starts[client + 1] && pairs_.sites[at] < program_.sites; ++at) {
      const Id j = pairs_.sites[at];
      const double own = node_.states[j] == State::open ? 1 : node_.ascent.shares[j];
      inside += own;
      if (own < kTellingShare) continue;
      if (last >= 0) consider(client, last, at, to_last);
      last = at;
      to_last = inside;
    }
  }

  /// The region ends halfway between the pairs `last` and `next`.
  void consider(Id client, Index last, Index next, double inside) {
    const double doubt = doubt_of(inside);
    const double score =
        doubt * (1 - doubt) * (pairs_.costs[next] - pairs_.costs[last]) / program_.weights[client];
    if (doubt < kLeastRegionDoubt || score <= score_) return;
    Index end = last + 1;
    while (2 * pairs_.costs[end] < pairs_.costs[last] + pairs_.costs[next]) ++end;
    std::vector<Id> region(&pairs_.sites[pairs_.starts[client]], &pairs_.sites[end]);
    std::sort(region.begin(), region.end());
    const auto undecided = [&](Id j) { return node_.states[j] == State::undecided; };
    const auto known = [&](const Quota& quota) {
      return *quota.sites == region && std::abs(quota.count - inside) < 1;
    };
    if (std::none_of(region.begin(), region.end(), undecided) ||
        std::any_of(node_.quotas.begin(), node_.quotas.end(), known))
      return;
    score_ = score;
    sites = std::move(region);
    share = inside;
  }

  const Program& program_;
  const Node& node_;
  const Pairs& pairs_;
  double score_ = 0;
};

/// A quota that leaves no choice decides its sites instead.
void impose(Node& node, const Quota& quota) {
  const auto count_of = [&](State state) {
    return static_cast<double>(std::count_if(quota.sites->begin(), quota.sites->end(),
                                             [&](Id j) { return node.states[j] == state; }));
  };
  const double open = count_of(State::open);
  if (quota.sign < 0 ? open >= quota.count : open + count_of(State::undecided) <= quota.count) {
    for (const Id j : *quota.sites) {
      if (node.states[j] == State::undecided)
        node.states[j] = quota.sign < 0 ? State::closed : State::open;
    }
    return;
  }
  node.quotas.push_back(quota);
  Vector& u = node.ascent.multipliers;
  u.conservativeResize(u.size() + 1);
  u[u.size() - 1] = 0;
}

}  // namespace

bool has_doubtful_site(const Program& program, const Node& node) {
  const Id site = most_doubtful_site(program, node);
  return site >= 0 && doubt_of(node.ascent.shares[site]) >= kLeastDoubt;
}

std::vector<Node> divide(const Program& program, Node node, const Pairs& pairs,
                         const Subproblem::Doubt& pair) {
  ++node.depth;
  node.idle_rounds = 0;
  node.ascent.forget_direction();
  node.ascent.pace = std::max(node.ascent.pace, kLeastChildPace);
  std::vector<Node> parts(2, node);
  const RegionSearch region(program, node, pairs);
  const Id site = most_doubtful_site(program, node);
  double first_odds = 0;
  if (!region.sites.empty()) {
    const auto sites = std::make_shared<const std::vector<Id>>(region.sites);
    const double fewer = std::floor(region.share);
    impose(parts[0], {sites, 1, fewer + 1});
    impose(parts[1], {sites, -1, fewer});
    first_odds = region.share - fewer;
  } else if (site >= 0 &&
             (has_doubtful_site(program, node) || doubt_of(pair.share) < kLeastDoubt)) {
    parts[0].states[site] = State::open;
    parts[1].states[site] = State::closed;
    first_odds = node.ascent.shares[site];
  } else {
    parts[0].restrictions.push_back({pair.client, pair.site, true});
    parts[1].restrictions.push_back({pair.client, pair.site, false});
    first_odds = pair.share;
  }
  if (first_odds < 0.5) std::swap(parts[0], parts[1]);
  return parts;
}

}  // namespace mwcore::detail::branching
