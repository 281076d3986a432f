#include "sites/core.hpp"

#include <cmath>
#include <numeric>

namespace mwcore::detail {
namespace {

constexpr double kFirstBlur = 0.3;
constexpr double kBlurShrink = 0.6;
constexpr double kRounds = 9;
constexpr double kIterations = 30;
constexpr double kRise = 1;
constexpr double kLeastRise = 0.05;
constexpr double kListedPerCenter = 5;
constexpr double kCorePerCenter = 4;
constexpr double kCorePairs = 1e5;
constexpr Index kLeastListed = 60;
constexpr double kStartBetween = 0.25;  // of the way from a point's first cost to its second
constexpr double kLeastMargin = 0.05;   // of the mean, for a point with ties
constexpr double kUsedShare = 1e-3;

/// For each point, its weight times the mean over its cluster of second cost less first.
Vector cluster_margins(const OpenSites& solution) {
  const SiteProblem& problem = solution.problem();
  const std::vector<Service>& service = solution.service();
  Vector loss = Vector::Zero(problem.costs.sites() + 1);
  Vector weight = loss;
  for (Index i = 0; i < size_of(service); ++i) {
    const Service& point = service[i];
    if (point.first < 0) continue;
    loss[point.first + 1] +=
        point.second >= 0 ? point.second_cost - point.first_cost : point.first_cost;
    weight[point.first + 1] += problem.weight(i);
  }
  const double least = kLeastMargin * loss.sum() / weight.sum();
  Vector margins(service.size());
  for (Index i = 0; i < margins.size(); ++i) {
    const Index j = service[i].first + 1;
    margins[i] = problem.weight(i) * std::max(least, j > 0 ? loss[j] / weight[j] : 0);
  }
  return margins;
}

/// So many sites of the greatest gains, the best first.
std::vector<Id> best_sites(const Vector& gains, Index count) {
  std::vector<Id> sites;
  for (Id site = 0; site < gains.size(); ++site) {
    if (gains[site] > -INFINITY) sites.push_back(site);
  }
  std::stable_sort(sites.begin(), sites.end(), [&](Id a, Id b) { return gains[a] > gains[b]; });
  sites.resize(std::min(count, size_of(sites)));
  return sites;
}

void add_new(std::vector<Id>& sites, const std::vector<Id>& more, Index all) {
  std::vector<char> listed(all);
  for (const Id site : sites) listed[site] = 1;
  for (const Id site : more) {
    if (std::exchange(listed[site], 1) == 0) sites.push_back(site);
  }
}

}  // namespace

Core find_core(const OpenSites& solution, NearPairs& pairs, double effort) {
  const SiteProblem& problem = solution.problem();
  const Index fixed = size_of(problem.fixed);
  const Index all = problem.costs.sites();
  const std::vector<Id> movable(solution.sites().begin() + fixed, solution.sites().end());
  const Openings openings(problem.objective, fixed);
  const Vector margins = cluster_margins(solution);
  if (!(margins.sum() > 0)) return {best_sites(pairs.net_gains(pairs.horizons()), all), {}};
  double constant = problem.objective.price_of(fixed);
  for (const Id site : problem.fixed) constant += problem.opening_cost(site);
  Vector start(margins.size());
  for (Index i = 0; i < start.size(); ++i) {
    const Service& point = solution.service()[i];
    start[i] =
        point.first_cost +
        kStartBetween * (point.second >= 0 ? point.second_cost - point.first_cost : margins[i]);
  }
  Relaxation relaxation(solution.context(), openings, start, pairs.horizons(), margins);

  Core core;
  std::vector<Id> used = movable;
  Vector shares = Vector::Zero(all);
  Vector gains = pairs.net_gains(relaxation.multipliers());
  double threshold = 0;
  double blur = kFirstBlur;
  const int iterations = static_cast<int>(kIterations * std::clamp(std::sqrt(effort), 0.5, 4.0));
  for (int round = 0; round < kRounds && !solution.context().must_stop();
       ++round, blur *= kBlurShrink) {
    std::vector<Id> listed = used;
    add_new(listed, best_sites(gains, kLeastListed + kListedPerCenter * size_of(movable)), all);
    relaxation.maximise(pairs.columns(listed), blur, std::max(kLeastRise, kRise * blur),
                        iterations);
    gains = pairs.net_gains(relaxation.multipliers());
    const DualValue value = dual_value(relaxation.multipliers(), gains, openings);
    core.bound = std::max(core.bound, value.bound + constant);
    threshold = value.threshold;
    shares.setZero();
    used = movable;
    std::vector<Id> open;
    for (Index j = 0; j < size_of(listed); ++j) {
      shares[listed[j]] = relaxation.shares()[j];
      if (relaxation.shares()[j] > kUsedShare) open.push_back(listed[j]);
    }
    add_new(used, open, all);
  }
  // A site that falls short of the threshold by more than the gap is in no better solution.
  const Index hopeful = (gains.array() >= threshold - (solution.value() - core.bound)).count();
  const auto affordable = static_cast<Index>(
      std::max(kCorePerCenter, kCorePairs / start.size() / 4) * static_cast<double>(solution.k()));
  core.sites = best_sites(gains, std::min(hopeful, affordable));
  add_new(core.sites, used, all);
  for (const Id site : core.sites) core.shares.push_back(shares[site]);
  return core;
}

}  // namespace mwcore::detail
