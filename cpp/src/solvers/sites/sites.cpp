// A small problem is searched whole. A large one goes in the stages that docs/methods.md describes:
// free centers on a sample, their nearest sites, the search of regions, a descent on all the
// points.
#include "solvers/sites/site_search.hpp"
#include "solvers/solvers.hpp"

#include <numeric>

#include "model/pair_costs.hpp"
#include "parts/annealing.hpp"
#include "solvers/free/improve.hpp"
#include "solvers/free/last_descent.hpp"
#include "solvers/free/start.hpp"
#include "solvers/sites/places/regions.hpp"

namespace mwcore::detail {
namespace {

// What is searched whole.
constexpr double kWholeOverRegion = 2;  // times the pairs of a region, which is searched repeatedly
constexpr double kAlwaysWhole = 1e5;    // pairs, however slow the gauge
constexpr Index kLongestSide = 50000;   // points or sites
constexpr double kTimeForWhole = 0.95;  // of a time limit; labelling the points is quick

/// Where moving free centers to sites costs less than this share, the sites hardly constrain them.
constexpr double kNegligibleRounding = 1e-3;
/// Elsewhere the free search is only a start, and gets at most this effort.
constexpr double kEffortForStart = 0.5;
constexpr double kMedianForRounding = 1e-6;

/// The regions are cut anew while a round gains this share, divided by the effort.
constexpr double kWorthAnotherRound = 2e-3;
constexpr int kMostRegionRounds = 12;
/// With few sites the search can afford the sample of this effort, and the finish can mend less.
constexpr double kEffortForFewSites = 16;

constexpr double kFreeShareOfRun = 0.4;

bool is_small(const Metric& metric, Index points, Index sites, double effort) {
  const auto pairs = static_cast<double>(points * sites);
  return pairs <= kAlwaysWhole || (std::max(points, sites) <= kLongestSide &&
                                   pairs <= kWholeOverRegion * affordable_pairs(metric, effort));
}

/// The task with free centers, each at the price of a typical site.
Task without_sites(const Task& task, const SiteSet& set) {
  Task relaxed = task;
  relaxed.sites.reset();
  relaxed = without_limits(relaxed, task.objective);
  Objective& objective = relaxed.objective;
  if (objective.rule == KRule::priced) {
    objective.max_k = std::min(objective.max_k, set.size());
    if (set.opening_costs.size() > 0) {
      Vector costs = set.opening_costs.tail(set.candidates.count);
      const auto middle = costs.begin() + costs.size() / 2;
      std::nth_element(costs.begin(), middle, costs.end());
      objective.penalty += *middle;
    }
  }
  return relaxed;
}

/// What the search among sites is to minimise.
Objective objective_on(const SiteSet& set, const Task& task, const Start& start) {
  if (task.objective.rule != KRule::chosen) return task.objective;
  return Objective::exactly(std::min(start.objective.max_k, set.size()));
}

/// The fixed sites, then `movable`, then as many as k still needs: the `spare` ones, the cheapest.
std::vector<Id> completed(const SiteSet& set, const Objective& objective,
                          const std::vector<Id>& movable, const std::vector<Id>& spare = {}) {
  std::vector<Id> sites = set.fixed;
  sites.insert(sites.end(), movable.begin(), movable.end());
  if (size_of(sites) >= objective.min_k) return sites;
  std::vector<Id> others(set.size());
  std::iota(others.begin(), others.end(), 0);
  std::stable_sort(others.begin(), others.end(),
                   [&](Id a, Id b) { return set.opening_cost(a) < set.opening_cost(b); });
  others.insert(others.begin(), spare.begin(), spare.end());
  std::vector<char> taken(set.size());
  for (const Id site : sites) taken[site] = 1;
  for (auto site = others.begin(); size_of(sites) < objective.min_k; ++site) {
    if (std::exchange(taken[*site], 1) == 0) sites.push_back(*site);
  }
  return sites;
}

class LargeSearch {
 public:
  LargeSearch(Context& context, const Task& task, const SiteSet& set, double effort, Random& random)
      : context_(context),
        task_(task),
        set_(set),
        effort_(effort),
        random_(random),
        relaxed_(without_sites(task, set)),
        side_(context),
        start_(side_.context(), relaxed_, effort, random),
        objective_(objective_on(set, task, start_)),
        index_(context, set) {}

  Plan run() {
    const bool unconstrained = round_free_centers();
    search_freely(unconstrained ? effort_ : std::min(effort_, kEffortForStart));
    if (round_free_centers()) {
      finish_freely();
    } else {
      search_on_sample();
    }
    side_.pass_on_hurry();
    context_.fraction = Annealing::kShareOfRun;
    Plan choice = finish_on_all(sites_);
    if (set_.start.empty()) return choice;

    // A sample can mislead.
    const std::vector<Id> start = completed(set_, objective_, set_.start, choice.sites);
    return true_value(start) < true_value(choice.sites) ? finish_on_all(start) : choice;
  }

 private:
  [[nodiscard]] Placement on_sample(std::vector<Id> sites) const {
    return {context_, start_.sample.points.rows(), index_, objective_, std::move(sites)};
  }

  [[nodiscard]] double true_value(const std::vector<Id>& sites) const {
    return value_of_sites(cost_at(context_, task_, set_.centers(sites)), sites, set_, objective_);
  }

  void take_nearest_sites(const Partition& partition) {
    sites_ = completed(set_, objective_,
                       index_.distinct(context_, queries_at(partition.movable_centers())));
  }

  /// Takes the sites nearest to the free centers. True if that loses next to nothing.
  bool round_free_centers() {
    move_to_medians(start_.partition, kMedianForRounding);
    take_nearest_sites(start_.partition);
    cost_ = on_sample(sites_).partition().cost();
    context_.report(cost_, size_of(sites_));
    return set_.opening_costs.size() == 0 &&
           cost_ <= start_.partition.cost() * (1 + kNegligibleRounding / std::max(effort_, 1.0));
  }

  void search_freely(double effort) {
    side_.report_as(cost_, size_of(sites_), {0, kFreeShareOfRun});
    improve(start_.partition, start_.objective, start_.sample, effort, random_);
  }

  /// Free centers can creep by steps that are too short for centers on sites.
  void finish_freely() {
    if (start_.sample.complete || context_.must_stop()) return;
    side_.report_as(cost_, size_of(sites_), {kFreeShareOfRun, Annealing::kShareOfRun});
    const Partition& found = start_.partition;
    Partition all(side_.context(), task_.rows, found.centers, found.fixed());
    all.store_by_cluster();
    for (Id j = 0; j < all.size(); ++j) all.clusters[j].neighbours = found.clusters[j].neighbours;
    descend_closely(all, start_.objective.min_k, effort_, random_);
    take_nearest_sites(all);
  }

  /// Enlarges the sample if there are few sites, or more centers than it can judge.
  void redraw_sample(bool first_round) {
    if (start_.sample.complete) return;
    const Placement placement = on_sample(sites_);
    const Partition& partition = placement.partition();
    if (start_.sampler.too_small(start_.sample, partition)) {
      start_.sample = start_.sampler.draw_for(partition);
    } else if (first_round && effort_ > 0) {
      // The size of a sample grows with the root of its effort.
      const double room = affordable_pairs(context_.metric(), effort_) /
                          static_cast<double>(partition.rows().count * set_.size());
      const double effort = std::min(kEffortForFewSites, room * room / 2);
      if (effort > 2 * std::max(effort_, 1.0))
        start_.sample = Sampler(side_.context(), relaxed_, effort, random_).draw_for(partition);
    }
  }

  void search_on_sample() {
    if (!set_.start.empty()) {
      std::vector<Id> start = completed(set_, objective_, set_.start, sites_);
      if (on_sample(start).value() < on_sample(sites_).value()) sites_ = std::move(start);
    }
    ProgressSpan left{kFreeShareOfRun, Annealing::kShareOfRun};
    for (int round = 0; round < kMostRegionRounds && !context_.must_stop(); ++round) {
      redraw_sample(round == 0);
      Placement before = on_sample(sites_);
      before.descend(Reporting::silent);
      const ProgressSpan span{left.from, left.at(0.5)};
      left.from = span.to;
      sites_ = search_regions(before, effort_, span, random_);
      const Placement after = on_sample(sites_);
      context_.report(after.partition().cost(), size_of(sites_));
      if (start_.sampler.too_small(start_.sample, after.partition())) continue;
      if (fits_one_region(before, effort_) ||
          (before.value() - after.value()) * effort_ <= kWorthAnotherRound * after.value())
        return;
    }
  }

  [[nodiscard]] Plan finish_on_all(const std::vector<Id>& sites) const {
    if (context_.must_stop()) return Plan::on(set_, sites, false);
    const Rows rows = start_.sample.complete ? start_.sample.points.rows() : task_.rows;
    Placement all(context_, rows, index_, objective_, sites);
    const bool converged = all.descend(Reporting::each_iteration);
    return Plan::on(set_, all.sites(), converged);
  }

  Context& context_;
  const Task& task_;
  const SiteSet& set_;
  double effort_;
  Random& random_;
  Task relaxed_;
  SideRun side_;
  Start start_;  // its partition is of no use once the sample has been redrawn
  Objective objective_;
  SiteIndex index_;
  std::vector<Id> sites_;  // the answer in hand
  double cost_ = 0;        // of the rounded free centers, on the sample
};

Objective objective_for_whole(Context& context, const Task& task, const SiteSet& set, double effort,
                              Random& random) {
  if (task.objective.rule != KRule::chosen) return task.objective;
  SideRun side(context);
  const Task relaxed = without_sites(task, set);
  const Start start(side.context(), relaxed, effort, random);
  side.pass_on_hurry();
  return objective_on(set, task, start);
}

}  // namespace

Features sites_support(const Metric& metric, const Task& task, const Search& method) {
  const bool whole =
      task.sites && (!task.sites->has_places() || task.tariff.has_freight() ||
                     is_small(metric, task.rows.count, task.sites->size(), method.effort));
  return {true, whole, false, whole, whole};
}

Plan run_on_sites(Context& context, const Task& task, const Search& method, Random& random) {
  const SiteSet& set = *task.sites;  // NOLINT(bugprone-unchecked-optional-access)
  if (!sites_support(context.metric(), task, method).reach)
    return LargeSearch(context, task, set, method.effort, random).run();
  const Objective objective = objective_for_whole(context, task, set, method.effort, random);

  return search_sites(context, {{context.metric(), task.rows, set, task.pair_rule()}, objective},
                      method.effort, kTimeForWhole, random);
}

}  // namespace mwcore::detail
