#include "bounds/site_pricer.hpp"

#include <numeric>

namespace mwcore::detail {

namespace {

/// A round lists the sites in use, and so many that gain most: rivals to hold the multipliers down.
constexpr Index kFewestBestSites = 60;
constexpr Index kBestSitesPerCenter = 5;
constexpr double kListedShare = 1e-3;  // less changes no multiplier

}  // namespace

SitePricer::SitePricer(Context& context, const PairCosts& costs, const Limits& limits,
                       const Objective& objective, std::vector<Id> open, SiteColumns* kept)
    : shares(Vector::Zero(costs.sites())),
      bounds_with(shares),
      context_(context),
      costs_(costs),
      limits_(limits),
      movable_(objective.beside(size_of(costs.set().fixed))),
      open_(std::move(open)),
      columns_(kept),
      gains_(shares) {
  if (costs.set().fixed.empty()) movable_.min_k = std::max<Index>(movable_.min_k, 1);
}

std::vector<Id> SitePricer::ranking() const {
  Vector gains = gains_;
  gains(costs_.set().fixed).setConstant(-INFINITY);
  std::vector<Id> sites(gains.size());
  std::iota(sites.begin(), sites.end(), 0);
  std::stable_sort(sites.begin(), sites.end(), [&](Id a, Id b) { return gains[a] > gains[b]; });
  sites.resize(sites.size() - costs_.set().fixed.size());
  return sites;
}

Listing SitePricer::list(const Relaxation& relaxation) {
  if (columns_ == nullptr || read_)
    columns_ = &read_.emplace(context_, costs_, relaxation.limits());
  if (listed_.empty()) gains_ = columns_->net_gains(relaxation.multipliers(), limits_);
  Vector used = shares;
  used(open_).setOnes();
  listed_ = costs_.set().fixed;
  Index best = kFewestBestSites + kBestSitesPerCenter * size_of(open_);
  for (const Id site : ranking()) {
    if (best-- > 0 || used[site] > kListedShare) listed_.push_back(site);
  }
  Listing listing{columns_->columns(listed_), size_of(costs_.set().fixed)};
  for (const Id site : listed_) {
    if (limits_.bounds_loads())
      listing.capacities.push_back(limits_.range(site).with_rounding().most);
  }
  return listing;
}

void SitePricer::price(const Relaxation& relaxation, Lagrangian& loop) {
  const Vector& u = relaxation.multipliers();
  shares.setZero();
  shares(listed_) = relaxation.shares();
  gains_ = columns_->net_gains(u, limits_);
  if (gains_.maxCoeff() == INFINITY) return;
  const DualValue dual = dual_value(u, gains_(ranking()), movable_);
  const double bound = dual.bound - (gains_(costs_.set().fixed).array() - movable_.penalty).sum();
  bounds_with = bound + (dual.threshold - gains_.array());
  const auto most =
      static_cast<double>(std::min(movable_.max_k, gains_.size()) + size_of(costs_.set().fixed));
  loop.offer(bound, u.cwiseAbs().sum() + gains_.cwiseMax(0).maxCoeff() * most + loop.value());
}

SiteBound bound_sites(Context& context, const Task& task, const SiteSet& set,
                      const Solution& solution, Lagrangian& loop) {
  const PairCosts costs(context.metric(), task.rows, set, task.pair_rule());
  Vector caps(task.rows.count);
  for (Index i = 0; i < caps.size(); ++i)
    caps[i] = std::min(2 * loop.value(), costs.rule().ceiling(i));
  std::vector<Service> service = SiteColumns(context, costs, caps).service(solution.plan.sites);
  Vector scales(caps.size());  // a point that has only demand needs a multiplier too
  const double demand = solution.loads.sum();
  for (Index i = 0; i < caps.size(); ++i) {
    const double weight = weight_of(task.rows, i);
    scales[i] = demand > 0 && (task.limits.bounds_loads() || !task.tariff.handling.empty())
                    ? (weight + task.limits.demand(i) * (task.total_weight / demand)) / 2
                    : weight;
    service[i].first_cost = std::min(caps[i], solution.cost_of(costs.rule(), i));
    service[i].second_cost = std::max(service[i].second_cost, service[i].first_cost);
  }
  Relaxation relaxation(context, task.objective.beside(size_of(set.fixed)), service, scales.data(),
                        loop.value() / static_cast<double>(solution.score.k), caps);
  relaxation.set_demands(task.limits.demands);
  SitePricer pricer(context, costs, task.limits, task.objective, solution.plan.sites);
  loop.raise(relaxation, pricer);
  return {pricer.shares, relaxation.multipliers()};
}

}  // namespace mwcore::detail
