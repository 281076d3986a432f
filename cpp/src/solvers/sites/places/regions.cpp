#include "solvers/sites/places/regions.hpp"

#include <cmath>
#include <numeric>

#include "model/pair_costs.hpp"
#include "solvers/sites/site_search.hpp"

namespace mwcore::detail {
namespace {

constexpr double kPassWork = 3e7;  // nominal cycles for one pass over the pairs, at effort 1
constexpr double kMostEffortForPairs = 16;
constexpr Index kRegionCenters = 128;  // at most; few of so many lie on a region's edge
// The length of a shortlist, for each center.
constexpr double kFewestListed = 5;
constexpr double kMostListed = 20;
constexpr double kSpareCenters = 16;   // are counted in, so that a few can become many
constexpr Index kProspectsOneIn = 3;   // lie near the medians; the rest near points at random
constexpr Index kRegionsInBatch = 16;  // between reports
constexpr double kTimeForRound = 0.5;  // of what is left of a time limit
constexpr double kTradeForOthers = 2;  // distance against opening cost; see Placement::prospects

struct RegionTask {
  std::vector<Id> clusters;  // in order, so the fixed ones first
  Index fixed = 0;
  std::vector<Id> points;
  std::vector<Id> sites;  // the clusters' own, then the rest of the shortlist
  Index max_k = 0;
};

/// Halves the clusters along the line through two of them, at a random share.
void cut_into_regions(const Matrix& centers, std::vector<Id> ids, Index most, Random& random,
                      std::vector<RegionTask>& regions) {
  const Index count = size_of(ids);
  if (count <= most) {
    std::sort(ids.begin(), ids.end());
    regions.emplace_back().clusters = std::move(ids);
    return;
  }
  Vector direction = centers.row(ids[random.below(count)]);
  direction -= centers.row(ids[random.below(count)]);
  std::vector<std::pair<double, Id>> keys(count);
  for (Index i = 0; i < count; ++i) keys[i] = {centers.row(ids[i]).dot(direction), ids[i]};
  std::sort(keys.begin(), keys.end());
  for (Index i = 0; i < count; ++i) ids[i] = keys[i].second;
  const auto middle = ids.begin() + count / 3 + random.below(count / 3);
  cut_into_regions(centers, {ids.begin(), middle}, most, random, regions);
  cut_into_regions(centers, {middle, ids.end()}, most, random, regions);
}

std::vector<RegionTask> make_regions(const Placement& placement, Index most, Random& random) {
  const Partition& partition = placement.partition();
  std::vector<RegionTask> regions;
  cut_into_regions(partition.centers, partition.all(), most, random, regions);
  Index spare = std::min(placement.objective().max_k, placement.set().size()) - partition.size();
  Index left = size_of(regions);
  for (RegionTask& region : regions) {
    for (const Id j : region.clusters) {
      const std::vector<Id>& members = partition.clusters[j].members;
      region.points.insert(region.points.end(), members.begin(), members.end());
      region.sites.push_back(placement.sites()[j]);
      region.fixed += j < partition.fixed() ? 1 : 0;
    }
    const Index share = spare / left--;
    region.max_k = size_of(region.clusters) + share;
    spare -= share;
  }
  return regions;
}

/// Up to `count` of the region's points, evenly spread over it, with their clusters' slopes.
std::vector<SiteQuery> queries_in(const Placement& placement, const RegionTask& region, Index count,
                                  Random& random) {
  const Partition& partition = placement.partition();
  const double rate = static_cast<double>(count) / static_cast<double>(region.points.size());
  double due = random.uniform();
  std::vector<SiteQuery> queries;
  for (const Id j : region.clusters) {
    const double slope = kTradeForOthers * placement.slope(j);
    for (const Id member : partition.clusters[j].members) {
      due += rate;
      if (due < 1) continue;
      due -= std::floor(due);
      queries.push_back({Vector(partition.rows().n), 2 * random.uniform() * slope});
      copy_row(partition.rows(), member, queries.back().place.data());
    }
  }
  return queries;
}

/// Adds sites that no region has `claimed` yet, so that no site can open twice.
void shortlist(const Placement& placement, RegionTask& region, double pairs,
               std::vector<char>& claimed, Random& random) {
  if (region.points.empty()) return;
  const auto centers = static_cast<double>(region.clusters.size()) + kSpareCenters;
  const auto length =
      static_cast<Index>(std::clamp(pairs / static_cast<double>(region.points.size()),
                                    kFewestListed * centers, kMostListed * centers));
  const auto claim = [&](const std::vector<std::vector<Id>>& lists) {
    for (const std::vector<Id>& list : lists) {
      for (const Id site : list) {
        if (std::exchange(claimed[site], 1) == 0) region.sites.push_back(site);
      }
    }
  };
  claim(placement.prospects(region.clusters,
                            1 + length / kProspectsOneIn / static_cast<Index>(centers)));
  const Index others = std::max(length - size_of(region.sites), length / 2);
  const std::vector<SiteQuery> queries = queries_in(placement, region, others, random);
  claim(placement.index().best(placement.partition().context(), queries,
                               1 + others / (size_of(queries) + 1)));
}

void list_every_site(const SiteSet& set, RegionTask& region, const std::vector<char>& claimed) {
  for (Id site = 0; site < set.size(); ++site) {
    if (claimed[site] == 0) region.sites.push_back(site);
  }
}

/// The movable sites that serve the region best.
std::vector<Id> search_region(Context& context, const Placement& placement,
                              const RegionTask& region, double effort, double time_share,
                              Random random) {
  const Index k = size_of(region.clusters);
  if (region.points.empty() || region.max_k == region.fixed || context.must_stop())
    return {region.sites.begin() + region.fixed, region.sites.begin() + k};
  const SiteSet& all = placement.set();
  const PointSet points = gather(context, placement.partition().rows(), region.points);
  const Matrix places = all.centers(region.sites);
  SiteSet set;
  set.candidates = rows_of(places);
  if (all.opening_costs.size() > 0) set.opening_costs = all.opening_costs(region.sites);
  for (Id j = 0; j < k; ++j) (j < region.fixed ? set.fixed : set.start).push_back(j);
  Objective objective = Objective::exactly(k);
  if (placement.objective().k_varies())
    objective = {0, std::min(region.max_k, set.size()), placement.objective().penalty};

  std::vector<Id> sites = search_sites(context, {{context.metric(), points.rows(), set}, objective},
                                       effort, time_share, random)
                              .sites;
  sites.erase(sites.begin(), sites.begin() + region.fixed);
  for (Id& site : sites) site = region.sites[site];
  return sites;
}

/// Each region on one thread. They share the effort, though not evenly: more centers deserve more.
std::vector<std::vector<Id>> search_side_by_side(const Placement& placement,
                                                 const std::vector<RegionTask>& regions,
                                                 double effort, ProgressSpan span, Random& random) {
  Context& context = placement.partition().context();
  const Index count = size_of(regions);
  const std::uint64_t seed = random.bits();
  std::vector<std::vector<Id>> found(count);
  std::vector<char> hurried(count);
  for (Index first = 0; first < count; first += kRegionsInBatch) {
    const Index end = std::min(first + kRegionsInBatch, count);
    context.for_each(end - first, INFINITY, [&](Index i, int) {
      const Index r = first + i;
      Context own(context, 1);
      const double turns = std::max(1.0, static_cast<double>(count - r) / context.threads());
      found[r] = search_region(own, placement, regions[r], effort / static_cast<double>(count),
                               kTimeForRound / turns, Random(seed, r));
      hurried[r] = own.interruption() ? 1 : 0;
    });
    context.fraction = span.at(static_cast<double>(end) / static_cast<double>(count));
    context.report(placement.partition().cost(), placement.partition().size());
  }
  if (std::count(hurried.begin(), hurried.end(), 1) > 0 && !context.must_stop())
    context.note_hurry();
  return found;
}

}  // namespace

double affordable_pairs(const Metric& metric, double effort) {
  return kPassWork * std::clamp(effort, 1.0, kMostEffortForPairs) / (1 + metric.traits().pair_cost);
}

bool fits_one_region(const Placement& placement, double effort) {
  const Partition& partition = placement.partition();
  const Index sites = placement.set().size();
  return sites <= partition.rows().count && static_cast<double>(partition.rows().count * sites) <=
                                                affordable_pairs(partition.metric(), effort);
}

std::vector<Id> search_regions(const Placement& placement, double effort, ProgressSpan span,
                               Random& random) {
  const Partition& partition = placement.partition();
  const bool whole = fits_one_region(placement, effort);
  std::vector<RegionTask> regions =
      make_regions(placement, whole ? partition.size() : kRegionCenters, random);
  std::vector<char> claimed(placement.set().size());
  for (const Id site : placement.sites()) claimed[site] = 1;
  const double pairs = affordable_pairs(partition.metric(), effort) / std::sqrt(regions.size());
  for (RegionTask& region : regions) {
    if (partition.context().must_stop()) return placement.sites();
    if (whole) {
      list_every_site(placement.set(), region, claimed);
    } else {
      shortlist(placement, region, pairs, claimed, random);
    }
  }

  std::vector<std::vector<Id>> found;
  if (regions.size() == 1) {
    SideRun side(partition.context());
    side.report_as(partition.cost(), partition.size(), span);
    found = {search_region(side.context(), placement, regions[0], effort, kTimeForRound,
                           Random(random.bits()))};
    side.pass_on_hurry();
  } else {
    found = search_side_by_side(placement, regions, effort, span, random);
  }
  std::vector<Id> sites = placement.set().fixed;
  for (const std::vector<Id>& some : found) sites.insert(sites.end(), some.begin(), some.end());
  return sites;
}

}  // namespace mwcore::detail
