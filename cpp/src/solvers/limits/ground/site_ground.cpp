#include "solvers/limits/ground/site_ground.hpp"

#include <numeric>

#include "model/pair_costs.hpp"

namespace mwcore::detail::limits {
namespace {

constexpr Index kNearSites = 10;        // for each point, and as many again that are cheap to open
constexpr double kTypicalCenters = 10;  // share the weight, where opening costs are to be judged
constexpr Index kMostProspects = 12;    // a center goes on from the best of them in the next round
constexpr double kCentralReach = 1.5;   // a disc's radius over its mean distance
constexpr Index kCrowd = 300;           // members; those nearest to the center hardly lead away
constexpr Index kSitesNearMedian = 24;
constexpr double kWorkForAllSites = 3e8;  // nominal cycles for one exact round

void add_once(std::vector<Id>& sites, Id site) {
  if (std::find(sites.begin(), sites.end(), site) == sites.end()) sites.push_back(site);
}

std::vector<Id> least_of(const Vector& row) {
  std::vector<Id> order(row.size());
  std::iota(order.begin(), order.end(), 0);
  const auto end = order.begin() + std::min(kNearSites, row.size());
  std::partial_sort(order.begin(), end, order.end(),
                    [&](Id a, Id b) { return std::pair(row[a], a) < std::pair(row[b], b); });
  return {order.begin(), end};
}

}  // namespace

SiteGround::SiteGround(Context& context, const Terms& terms)
    : Ground(context.metric(), terms),
      control_(context.control()),
      free_(context.metric(), terms),
      slope_(kTypicalCenters / terms.task().total_weight),
      tries_all_(!has_places() ||
                 context.cost_of(size_of(terms.clients()), sites()->size()) <= kWorkForAllSites),
      near_(terms.task().rows.count) {
  if (has_places()) index_.emplace(context, *sites());
}

SiteGround::~SiteGround() {
  for (const auto& list : near_) delete list.load();
}

std::vector<Id> SiteGround::rank_sites(Id point, double slope) const {
  const Rows& rows = terms().task().rows;
  Workspace uncounted(control_);  // or the count would depend on which threads ask at once
  Vector row(rows.n);
  copy_row(rows, point, row.data());
  if (index_) return index_->best(metric(), {row, slope}, kNearSites, uncounted);
  if (slope > 0) row += slope * sites()->opening_costs;
  return least_of(row);
}

/// By the tariff alone.
std::vector<Id> SiteGround::cheap_sites(Id point) const {
  const Task& task = terms().task();
  Vector row(sites()->size());
  for (Id site = 0; site < row.size(); ++site) {
    row[site] =
        terms().unit_cost(point, site, has_places() ? 0 : coordinate_of(task.rows, point, site));
  }
  return least_of(row);
}

const std::vector<Id>& SiteGround::near_sites(Id point) const {
  const std::vector<Id>* known = near_[point].load();
  if (known != nullptr) return *known;
  auto list = std::make_unique<std::vector<Id>>(rank_sites(point, 0));
  if (sites()->opening_costs.size() > 0) {
    for (const Id site : rank_sites(point, slope_)) add_once(*list, site);
  }
  const Tariff& tariff = terms().task().tariff;
  if (tariff.has_freight() || (tariff.applies() && !has_places())) {
    for (const Id site : cheap_sites(point)) add_once(*list, site);
  }
  return near_[point].compare_exchange_strong(known, list.get()) ? *list.release() : *known;
}

std::optional<Center> SiteGround::near(Id point, Id /*kind*/, const Vacant& vacant,
                                       Random* random) const {
  constexpr double kAnySite = 0.1;  // where sites differ in more than their place
  const std::vector<Id>& list = near_sites(point);
  const bool unlike = !terms().centers_alike() || sites()->opening_costs.size() > 0;
  if (random == nullptr || !unlike || random->uniform() > kAnySite) {
    const double far = random == nullptr ? 0 : std::pow(random->uniform(), unlike ? 2 : 6);
    const auto first = static_cast<Index>(far * static_cast<double>(list.size()));
    for (Index at = first; at < size_of(list); ++at) {
      if (vacant(list[at])) return on_site(list[at]);
    }
  }
  const Index count = sites()->size();
  const Index first = random == nullptr ? 0 : random->below(count);
  for (Index turn = 0; turn < count; ++turn) {
    if (const auto site = static_cast<Id>((first + turn) % count); vacant(site))
      return on_site(site);
  }
  return std::nullopt;
}

/// The sites near the members that are nearest to the center, and those near a free center.
std::vector<Id> SiteGround::prospects(const Center& center, const Members& members, Aim aim,
                                      const Vector& distances, Workspace& workspace) const {
  std::vector<Id> found;
  if (aim == Aim::exact && tries_all_) {
    found.resize(sites()->size());
    std::iota(found.begin(), found.end(), 0);
    return found;
  }
  const Index count = members.points.count;
  const Index wanted = std::min(count + 1, kMostProspects);
  found.reserve(wanted);
  std::vector<std::pair<double, Id>> central(count);
  // Few members lie within a small share of the mean distance, so most need no sorting.
  const double near = count > 2 * wanted
                          ? distances.mean() * kCentralReach *
                                std::sqrt(static_cast<double>(wanted) / static_cast<double>(count))
                          : INFINITY;
  Index kept = 0;
  for (const double bound : {near, static_cast<double>(INFINITY)}) {
    if (2 * kept >= wanted) break;
    kept = 0;
    for (Index i = 0; i < count; ++i) {
      central[kept] = {distances[i], members.points.ids[i]};
      kept += static_cast<Index>(distances[i] <= bound);
    }
  }
  if (kept > wanted) {
    std::nth_element(central.begin(), central.begin() + wanted, central.begin() + kept,
                     [](const auto& a, const auto& b) { return a.first < b.first; });
  }
  central.resize(std::min(kept, wanted));
  for (Index depth = 0; depth < kNearSites && size_of(found) < wanted; ++depth) {
    for (auto member = central.begin(); member != central.end() && size_of(found) < wanted;
         ++member) {
      const std::vector<Id>& list = near_sites(member->second);
      if (depth < size_of(list)) add_once(found, list[depth]);
    }
  }
  workspace.spend(static_cast<double>(10 * count + 60 * wanted));
  if (index_ && (count > kCrowd || aim != Aim::quick)) {
    Center free = center;
    free_.locate(free, members, aim == Aim::exact && count > kCrowd ? Aim::quick : aim, {},
                 workspace);
    for (const Id site : index_->best(metric(), {free.place}, kSitesNearMedian, workspace))
      add_once(found, site);
  }
  return found;
}

void SiteGround::locate(Center& center, const Members& members, Aim aim, const Vacant& vacant,
                        Workspace& workspace) const {
  const Rows& rows = terms().task().rows;
  const ConstCoordinates weights(members.weights, members.points.count);
  Vector distances(weights.size());
  Vector place = center.place;
  std::optional<Cloud> cloud(std::in_place, rows, members.points, workspace);
  const auto score_of = [&](Id site) {
    if (has_places()) {
      sites()->copy_place(site, place.data());
      cloud->each([&](const Block& block, Index first) {
        std::copy_n(metric().distances(block, place.data(), workspace), block.count,
                    &distances[first]);
      });
    } else {
      place[0] = site;
      measure_distances(metric(), terms().task(), place.data(), members.points, distances.data(),
                        workspace);
    }
    workspace.spend(40 + static_cast<double>(distances.size()));
    terms().bar_pairs(members.points.ids, distances.size(), site, distances.data());
    double violation = 0;
    if (terms().forbids_pairs()) {
      for (const double distance : distances)
        violation += distance > terms().reach() ? terms().pair_violation(distance) : 0;
    }
    if (aim == Aim::radius) return std::pair(distances.maxCoeff(), violation);
    double cost = terms().task().tariff.applies() ? 0 : weights.dot(distances);
    for (Index i = 0; i < distances.size() && terms().task().tariff.applies(); ++i)
      cost += weights[i] * terms().unit_cost(members.points.ids[i], site, distances[i]);
    return std::pair(violation, cost + opening_cost(site));
  };
  constexpr double kLeastGain = 1e-12;  // less is rounding
  std::pair<double, double> best = score_of(center.site);
  best.second *= 1 - kLeastGain;
  const std::vector<Id> list = prospects(center, members, aim, distances, workspace);
  cloud.emplace(rows, members.points, workspace);  // that has used the workspace
  const double excess = std::abs(terms().range(center.site).breach(members.load));
  Id chosen = center.site;
  for (const Id site : list) {
    if (site == center.site || !vacant(site) ||
        std::abs(terms().range(site).breach(members.load)) > excess)
      continue;
    if (const auto score = score_of(site); score < best) {
      best = score;
      chosen = site;
    }
  }
  center.site = chosen;
  center.place = on_site(chosen).place;
}

}  // namespace mwcore::detail::limits
