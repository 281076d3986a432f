// Under limits on the loads, or a budget for leaving points out, a site's gain is a knapsack
// (H. Pirkul, Computers & Operations Research 14, 1987). Its last price gives a quick upper bound,
// so only the sites that might open are solved.
#include "parts/knapsack.hpp"
#include "solvers/exact/completion.hpp"
#include "solvers/exact/subproblem.hpp"

namespace mwcore::detail::branching {
namespace {

constexpr double kLoadedPairWork = 2;  // nominal cycles in a solve
constexpr double kSurestShare =
    0.05;  // a doubt that every pair has, so that large clients come first
constexpr double kContendingShare = 0.1;  // below the threshold, a site seldom gets to open
/// A site with no more pairs has its knapsack solved again for each that might be ruled out.
constexpr Index kMostProbedPairs = 64;

class LoadedSubproblem final : public Subproblem {
 public:
  LoadedSubproblem(const Scope& scope, bool packs_whole, double tolerance, Workspace& workspace)
      : Subproblem(scope, workspace),
        packs_whole_(packs_whole),
        sites_(states_.size()),
        free_(Vector::Ones(clients())) {
    const auto& [program, pairs, states, quotas] = scope;
    knapsack_.tolerance = tolerance;
    for (Id j = 0; j < size_of(sites_); ++j) {
      sites_[j].range = program.ranges[j];
      if (states[j] != State::closed) live_.push_back(j);
    }
    for (Id i = 0; i < pairs.clients(); ++i) {
      for (Index at = pairs.starts[i]; at < pairs.starts[i + 1]; ++at) {
        Site& site = sites_[pairs.sites[at]];
        const double size = program.sizes_at(pairs.sites[at])[i];
        if (pairs.count(i) > 1) {
          site.offers.push_back({pairs.costs[at], size, i, static_cast<Id>(at - pairs.starts[i])});
        } else {
          site.range += {-size, -size};
          settled_cost_ += pairs.costs[at];
          free_[i] = 0;
        }
      }
    }
  }

  double solve(const Vector& u, bool thorough) override {
    price_sites(u);
    for (const Id j : live_) {
      sites_[j].solved = false;
      if (thorough || choice_.opened()[j] != 0) {
        fill(j, u);
      } else {
        gains_[j] = priced_gain(j, u);
      }
    }
    double gained = 0;
    for (bool more = true; more;) {
      gained = choice_.choose(gains_, workspace_);
      more = gained > -INFINITY && fill_contenders(u);
    }
    missing_.head(clients()) = free_;
    for (const Id j : live_) {
      if (choice_.opened()[j] == 0) continue;
      for (const Taken& taken : sites_[j].taken)
        missing_[sites_[j].offers[taken.offer].client] -= taken.share;
    }
    missing_ = (u.array() == tops_.array()).select(missing_.cwiseMin(0), missing_);
    return bound_from(u.head(clients()).dot(free_) + settled_cost_, gained, u);
  }

  std::vector<char> useless_pairs(const Vector& u, const Rises& rises, double slack) override {
    std::vector<char> useless(pairs_.size());
    for (const Id j : live_) {
      const Site& site = sites_[j];
      const double least = gains_[j] - (slack - rises.if_open[j]);  // the site has to gain more
      if (!program_.takes_whole(j) || !(least < gains_[j])) continue;
      const double relaxed = priced_gain(j, u);
      const bool probes = packs_whole_ && size_of(site.offers) <= kMostProbedPairs;
      for (Id at = 0; at < size_of(site.offers); ++at) {
        const Offer& offer = site.offers[at];
        const double profit = u[offer.client] - offer.cost;
        double gain = relaxed + std::min(0.0, profit - site.price * offer.size);
        if (site.range.least <= 0) gain = std::min(gain, gains_[j] + std::min(0.0, profit));
        if (gain > least && probes) gain = pack(j, u, at);
        if (gain <= least || offer.size > site.range.most)
          useless[pairs_.starts[offer.client] + offer.rank] = 1;
      }
    }
    return useless;
  }

  Proposal propose() override {
    std::vector<Flow> taken;
    for (const Id j : live_) {
      if (choice_.opened()[j] == 0) continue;
      for (const Taken& part : sites_[j].taken)
        taken.push_back({sites_[j].offers[part.offer].client, j, part.share});
    }
    return complete(program_, pairs_, choice_.opened(), taken, open_sites(), workspace_);
  }

  [[nodiscard]] bool is_leaf() const override {
    return Subproblem::is_leaf() && doubtful_pair().client < 0;
  }

  void blend(double rate) override {
    decay_ *= 1 - rate;
    if (decay_ < kLeastDecay) {
      for (const Id j : live_) {
        for (Offer& offer : sites_[j].offers) offer.mean *= decay_;
      }
      decay_ = 1;
    }
    for (const Id j : live_) {
      if (choice_.opened()[j] == 0) continue;
      for (const Taken& taken : sites_[j].taken)
        sites_[j].offers[taken.offer].mean += rate * taken.share / decay_;
    }
  }

  /// Transport settles all pairs but those of leaving, unless points are whole and unequal.
  [[nodiscard]] Doubt doubtful_pair() const override {
    Doubt pick;
    double greatest = -1;
    for (const Id j : live_) {
      if (j != program_.leaving() && program_.terms.allocator() != Allocator::whole) continue;
      for (const Offer& offer : sites_[j].offers) {
        const double share = offer.mean * decay_;
        const double doubt =
            (std::min(share, 1 - share) + kSurestShare * share) *
            (j == program_.leaving() ? program_.terms.demand(program_.points[offer.client])
                                     : offer.size);
        if (doubt <= greatest) continue;
        greatest = doubt;
        pick = {offer.client, j, share};
      }
    }
    return pick;
  }

 private:
  static constexpr double kLeastDecay = 1e-30;

  struct Offer {
    double cost;
    double size;
    Id client;
    Id rank;          // among the client's pairs
    double mean = 0;  // share, over decay_
  };
  struct Taken {
    Id offer;
    double share;
  };
  struct Site {
    std::vector<Offer> offers;  // of the clients that have a choice
    LoadRange range;            // for those
    double price = 0;
    bool solved = false;
    std::vector<Taken> taken;
  };

  [[nodiscard]] double priced_gain(Id j, const Vector& u) const {
    const Site& site = sites_[j];
    const double price = site.price;
    double twice = 0;  // a maximum would branch
    for (const Offer& offer : site.offers) {
      const double profit = u[offer.client] - offer.cost - price * offer.size;
      twice += profit + std::abs(profit);
    }
    workspace_.spend(kLoadedPairWork * static_cast<double>(site.offers.size() + kGroup));
    return twice / 2 + price * (price > 0 ? site.range.most : site.range.least) + bare_gains_[j];
  }

  /// The net gain, where the site has to take the `forced` offer.
  double pack(Id j, const Vector& u, Id forced = -1) {
    const Site& site = sites_[j];
    LoadRange range = site.range;
    double gain = bare_gains_[j];
    if (forced >= 0) {
      const Offer& offer = site.offers[forced];
      range += {-offer.size, -offer.size};
      gain += u[offer.client] - offer.cost;
    }
    gather(site, u, forced, 0);
    double load = 0;
    for (const Knapsack::Item& item : knapsack_.items) load += item.size;
    // Only a lower side makes a loss worth taking.
    if (load < range.least) gather(site, u, forced, -INFINITY);
    const bool whole = packs_whole_ || j == program_.leaving();
    if (load < range.least || range.least <= 0)
      return gain + knapsack_.solve(range, whole, workspace_);
    const double profit = knapsack_.solve({0, range.most}, whole, workspace_);
    load = 0;
    for (const Knapsack::Item& item : knapsack_.items) load += item.taken * item.size;
    if (load >= range.least) return gain + profit;
    gather(site, u, forced, -INFINITY);
    return gain + knapsack_.solve(range, whole, workspace_);
  }

  void gather(const Site& site, const Vector& u, Id forced, double least_profit) {
    std::vector<Knapsack::Item>& items = knapsack_.items;
    positions_.resize(site.offers.size());
    Index count = 0;
    for (Id at = 0; at < size_of(site.offers); ++at) {
      positions_[count] = at;
      count += static_cast<Index>(u[site.offers[at].client] - site.offers[at].cost > least_profit) &
               static_cast<Index>(at != forced);
    }
    items.resize(count);
    for (Index at = 0; at < count; ++at) {
      const Offer& offer = site.offers[positions_[at]];
      items[at] = {positions_[at], u[offer.client] - offer.cost, offer.size};
    }
    workspace_.spend(2 * kLoadedPairWork * static_cast<double>(site.offers.size() + kGroup));
  }

  void fill(Id j, const Vector& u) {
    Site& site = sites_[j];
    gains_[j] = pack(j, u);
    site.price = knapsack_.price();
    site.solved = true;
    site.taken.clear();
    for (const Knapsack::Item& item : knapsack_.items) {
      if (item.taken > 0) site.taken.push_back({item.id, item.taken});
    }
  }

  /// Solves the sites that have opened on an upper bound, and those that would now take their
  /// place.
  bool fill_contenders(const Vector& u) {
    double weakest = INFINITY;
    for (const Id j : live_) {
      if (choice_.opened()[j] == 0 || sites_[j].solved) continue;
      fill(j, u);
      weakest = std::min(weakest, gains_[j]);
    }
    if (weakest == INFINITY) return false;
    weakest =
        std::max(weakest, choice_.threshold() - std::abs(choice_.threshold()) * kContendingShare);
    for (const Id j : live_) {
      if (!sites_[j].solved && gains_[j] > weakest) fill(j, u);
    }
    return true;
  }

  bool packs_whole_;
  std::vector<Site> sites_;
  std::vector<Id> live_;
  Vector free_;  // 0 for a client with only one pair
  double settled_cost_ = 0;
  double decay_ = 1;
  Knapsack knapsack_;
  std::vector<Id> positions_;
};

}  // namespace

std::unique_ptr<Subproblem> loaded_subproblem(const Scope& scope, bool packs_whole,
                                              double tolerance, Workspace& workspace) {
  return std::make_unique<LoadedSubproblem>(scope, packs_whole, tolerance, workspace);
}

}  // namespace mwcore::detail::branching
