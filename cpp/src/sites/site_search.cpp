#include "sites/site_search.hpp"

#include "run/annealing.hpp"
#include "sites/core_search.hpp"

namespace mwcore::detail {
namespace {

constexpr int kPassesBeforeCore = 3;  // bring the solution near enough to set the horizons
constexpr int kMostSitePasses = 200;  // a guard; reaching it gives the status max_iter
constexpr double kProvenGap = 1e-5;   // at effort 1, nothing is left to find
constexpr double kSiteHot = 0.03;
constexpr double kSiteCold = 0.001;
constexpr double kSweeps = 2000;
constexpr double kSiteWork = 4e8;
constexpr double kCoolings = 6;

bool descend_by_swaps(OpenSites& solution, int most_passes) {
  Context& context = solution.context();
  for (int pass = 0; pass < most_passes && !context.must_stop(); ++pass) {
    const bool improved = solution.improve();
    context.report(solution.cost(), solution.k());
    if (!improved) return true;
  }
  return false;
}

void anneal_core(OpenSites& solution, double effort, double time_share, Random& random) {
  Context& context = solution.context();
  const SiteProblem& problem = solution.problem();
  const Index fixed = size_of(problem.fixed);
  NearPairs pairs(solution);
  const Core core = find_core(solution, pairs, effort);
  CoreSearch search(context, pairs.columns(core.sites), pairs.horizons(),
                    {problem.objective, fixed});
  std::vector<Id> number(problem.costs.sites());
  for (Id j = 0; j < size_of(core.sites); ++j) number[core.sites[j]] = j;
  const std::vector<Id> before(solution.sites().begin() + fixed, solution.sites().end());
  std::vector<Id> best;
  for (const Id site : before) best.push_back(number[site]);
  search.reopen(best);
  const double value_before = solution.value();
  const double constant = value_before - search.value();
  double least = search.value();
  const double scale = search.mean_loss();
  const auto offer = [&] {
    if (search.value() >= least) return;
    least = search.value();
    best = search.open_sites();
  };
  const auto proven = [&] {
    return least + constant - core.bound <= kProvenGap / effort * core.bound;
  };

  Annealing annealing(context, effort, time_share);
  while (!proven() && annealing.next_cycle({kSweeps, kSiteWork, 1, 1e-3})) {
    for (int cooling = 0; !proven() && annealing.cooling(); ++cooling) {
      if (core.shares.empty())
        search.reopen(best);
      else
        search.round(core.shares, random);
      while (search.sweep(0, random) > 0) {
      }
      offer();
      const double start = std::log(annealing.temperature()) / std::log(1e-3);
      for (double done = 0; done < 1 && !proven() && annealing.cooling();) {
        search.sweep(scale * kSiteHot * std::pow(kSiteCold / kSiteHot, done), random);
        offer();
        annealing.count(1);
        done = (std::log(annealing.temperature()) / std::log(1e-3) - start) * kCoolings;
      }
      while (search.sweep(0, random) > 0) {
      }
      offer();
    }
  }
  for (Id& site : best) site = core.sites[site];
  solution.reopen(best);
  if (solution.value() > value_before) solution.reopen(before);  // a horizon has misled
}

}  // namespace

SiteChoice search_sites(Context& context, const SiteProblem& problem, double effort,
                        double time_share, Random& random) {
  OpenSites solution(context, problem);
  solution.reopen(problem.start);
  solution.seed(random);
  const Index movable =
      std::min(problem.objective.max_k(), problem.costs.sites()) - size_of(problem.fixed);
  if (effort > 0 && movable > 1) {
    descend_by_swaps(solution, kPassesBeforeCore);
    if (solution.value() > 0 && !context.must_stop())
      anneal_core(solution, effort, time_share, random);
  }
  const bool converged = descend_by_swaps(solution, kMostSitePasses);
  if (context.iterations() == 0) context.report(solution.cost(), solution.k());
  return {solution.sites(), converged};
}

}  // namespace mwcore::detail
