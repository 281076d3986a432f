#include "solvers/cover/search.hpp"

#include <numeric>
#include <unordered_set>

#include "geometry/bounded_median.hpp"
#include "parts/covering/incidence.hpp"

namespace mwcore::detail::cover {
namespace {

constexpr double kWholeWeight = 0x1p56;      // of all the points; sums of a few still fit
constexpr Index kMostWeighedPoints = 50000;  // where some may be left out, all have to be listed
constexpr int kPartialListings = 4;          // where one list cannot hold all the places
constexpr double kUsualCoverWork = 1.5e10;   // nominal cycles at effort 1
constexpr double kEffortForOneFewer = 0.5;

/// Calls improve(listing, weights, effort) on each list of places in turn.
template <class Improve>
void each_listing(CoverSearch& search, const Improve& improve) {
  const double reach = search.task.pair_rule().reach;
  const std::vector<Id> points = search.open_points(reach);
  const CoverWeights weights = search.weights_of(points);
  for (const Places kind : search.stages()) {
    for (int round = 0; round < kPartialListings; ++round) {
      if ((round > 0 || kind == Places::crossings) && search.context.must_stop()) return;
      Listing listing = search.list(kind, points, reach, search.centers);
      const bool complete = search.candidates.complete();
      improve(listing, weights, complete ? search.effort : search.effort / kPartialListings);
      if (complete) break;
    }
  }
}

void cover_most_weight(CoverSearch& search) {
  const Index k = search.task.objective.max_k - search.fixed.centers.rows();
  each_listing(search, [&](Listing& listing, const CoverWeights& weights, double effort) {
    const auto keep = [&] {
      search.centers = search.filled(pick(listing.places, listing.chosen), k);
      search.announce(search.task.limits.max_distance);
    };
    add_greedily(listing.sets, weights, k, 0, listing.chosen);
    keep();
    cover_most(search.context, listing.sets, weights, listing.chosen, {}, effort, search.random,
               [&] { search.pulse(); });
    keep();
  });
}

/// From a greedy cover, one center fewer at a time.
void cover_with_fewest(CoverSearch& search) {
  const Index fewest = search.fixed.centers.rows() > 0 ? 0 : 1;
  const std::int64_t spare = search.spare();
  each_listing(search, [&](Listing& listing, const CoverWeights& weights, double effort) {
    std::vector<Id>& chosen = listing.chosen;
    const double end = search.context.work() + 2 * kUsualCoverWork * effort;
    std::int64_t left = add_greedily(listing.sets, weights, size_of(listing.sets), spare, chosen);
    while (left <= spare) {
      search.centers =
          search.filled(pick(listing.places, chosen), std::max(size_of(chosen), fewest));
      search.announce(search.task.limits.max_distance);
      if (size_of(chosen) <= fewest || search.context.must_stop()) return;
      chosen.pop_back();
      left = cover_most(search.context, listing.sets, weights, chosen, spare,
                        search.context.work() < end ? kEffortForOneFewer * effort : 0,
                        search.random, [&] { search.pulse(); });
    }
  });
}

}  // namespace

CoverSearch::CoverSearch(Context& run, const Task& given, double wanted_effort, Random& stream,
                         const CoverListener& hearer)
    : context(run),
      task(given),
      effort(std::min(wanted_effort, kGreatestCoverEffort)),
      random(stream),
      listener(hearer),
      candidates(context, task, random),
      fixed(task.sites ? candidates.at(task.sites->fixed) : Plan::at(task.fixed, false)),
      centers(task.sites ? candidates.at(task.sites->start) : Plan::at(task.start(), false)) {
  const PairRule rule = task.pair_rule();
  for (Id i = 0; i < task.rows.count; ++i) {
    if (task.leaving.allowed() ? rule.weight(i) > 0 : rule.is_client(i)) clients.push_back(i);
  }
  to_fixed = nearest_places(context, task, fixed.centers, clients).distances;
}

std::vector<Id> CoverSearch::open_points(double reach) const {
  std::vector<Id> points;
  for (Index i = 0; i < size_of(clients); ++i) {
    if (to_fixed[i] > reach) points.push_back(clients[i]);
  }
  return points;
}

CoverWeights CoverSearch::weights_of(const std::vector<Id>& points) const {
  const PairRule rule = task.pair_rule();
  CoverWeights weights;
  for (const Id i : points)
    weights.push_back(
        static_cast<std::int64_t>(std::ceil(rule.volume(i) / task.total_weight * kWholeWeight)));
  return weights;
}

std::int64_t CoverSearch::spare() const {
  return static_cast<std::int64_t>(std::min(task.leaving.room() / task.total_weight, 2.0) *
                                   kWholeWeight);
}

std::vector<Places> CoverSearch::stages() const {
  if (task.sites) return {Places::stations};
  return {Places::stations, Places::crossings};
}

Listing CoverSearch::list(Places kind, const std::vector<Id>& points, double reach,
                          const Plan& from) {
  Listing listing{from, reached_sets(context, task, from.centers, points, reach, true),
                  std::vector<Id>(from.centers.rows())};
  std::iota(listing.chosen.begin(), listing.chosen.end(), 0);
  const Plan places = kind == Places::stations ? candidates.some_stations(points, reach, from)
                                               : candidates.crossings(points, reach, from);
  const bool no_plan_yet = from.centers.rows() == 0;
  Sets sets = reached_sets(context, task, places.centers, points, reach, no_plan_yet);
  const std::vector<Id> useful = extreme_sets(context, sets, size_of(points), true);
  for (const Id j : useful) listing.sets.push_back(std::move(sets[j]));
  listing.places = joined(from, pick(places, useful));
  return listing;
}

Plan CoverSearch::filled(const Plan& some, Index count) const {
  const std::vector<Id>& stations = candidates.stations();
  std::vector<Id> taken;
  if (!task.sites) {
    for (Index j = some.centers.rows(); j < count; ++j)
      taken.push_back(stations[j % size_of(stations)]);
    return joined(some, candidates.at(taken));
  }
  std::unordered_set<Id> seen;
  for (const std::vector<Id>* sites : {&some.sites, &stations}) {
    for (auto site = sites->begin(); site != sites->end() && size_of(taken) < count; ++site) {
      if (seen.insert(*site).second) taken.push_back(*site);
    }
  }
  return candidates.at(taken);
}

void CoverSearch::announce(double radius) const { listener(joined(fixed, centers), radius); }

void CoverSearch::pulse() const {
  context.fraction = 1 - std::exp(-context.work() / (kUsualCoverWork * effort + 1));
  context.report(0, centers.centers.rows());
}

}  // namespace mwcore::detail::cover

bool mwcore::detail::can_cover(const Task& task) {
  return !task.limits.bounds_loads() && !task.tariff.forbids_pairs &&
         (task.sites || task.rows.n <= kMostBoundedColumns) &&
         (!task.leaving.allowed() || task.rows.count <= cover::kMostWeighedPoints);
}

void mwcore::detail::run_cover(Context& context, const Task& task, double effort, Random& random,
                               const CoverListener& listener) {
  cover::CoverSearch search(context, task, effort, random, listener);
  if (task.goal == Goal::worst) return cover::shrink_radius(search);
  if (task.goal == Goal::covered) return cover::cover_most_weight(search);
  cover::cover_with_fewest(search);
}
