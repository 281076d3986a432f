#include "solvers/limits/start/seed.hpp"

#include <numeric>
#include <unordered_set>

#include "runtime/side_run.hpp"
#include "solvers/free/improve.hpp"
#include "solvers/free/start.hpp"
#include "solvers/solvers.hpp"

namespace mwcore::detail::limits {

Centers Seeder::fixed() const {
  const Task& task = ground_.terms().task();
  Centers centers(task.fixed.rows());
  for (Id j = 0; j < size_of(centers); ++j) {
    if (task.sites) {
      centers[j] = ground_.on_site(task.sites->fixed[j]);
    } else {
      centers[j].site = j;
      centers[j].place = task.fixed.row(j);
    }
    centers[j].fixed = true;
  }
  return centers;
}

Centers Seeder::with_fixed(const Matrix& places, const std::vector<Id>& sites) const {
  Centers centers = fixed();
  for (Index j = 0; j < places.rows(); ++j) centers.emplace_back().place = places.row(j);
  for (const Id site : sites) centers.push_back(ground_.on_site(site));
  return centers;
}

Centers Seeder::given() const {
  const Task& task = ground_.terms().task();
  return task.sites ? with_fixed({}, task.sites->start) : with_fixed(task.start(), {});
}

Centers Seeder::of(const Plan& plan) const {
  const Index fixed = ground_.terms().task().fixed.rows();
  if (ground_.sites() != nullptr)
    return with_fixed({}, {plan.sites.begin() + fixed, plan.sites.end()});
  return with_fixed(plan.centers.bottomRows(plan.centers.rows() - fixed), {});
}

Centers Seeder::unlimited(const Objective& count, double effort) const {
  Task task = without_limits(ground_.terms().task(), count);
  task.forget_start();
  SideRun side(context_);
  Centers centers;
  if (task.sites) {
    centers = of(run_on_sites(side.context(), task, {effort}, random_));
  } else {
    Start start(side.context(), task, effort, random_);
    detail::improve(start.partition, start.objective, start.sample, effort, random_);
    centers = with_fixed(start.partition.movable_centers(), {});
  }
  side.pass_on_hurry();
  return centers;
}

void Seeder::complete(Centers& centers, Index k, const Pieces& pieces) const {
  const Terms& terms = ground_.terms();
  centers.resize(std::min(size_of(centers), k));
  std::vector<double> loads(k);
  if (size_of(centers) < k || (ground_.sites() == nullptr && !terms.centers_alike())) {
    NearestCenters nearest(context_, ground_, pieces);
    nearest.add(centers);
    add_centers(centers, k, pieces, nearest);
    for (Index i = 0; i < size_of(pieces); ++i)
      loads[nearest.labels()[i]] += pieces[i].share * terms.demand(pieces[i].point);
  }
  if (ground_.sites() == nullptr) return match_limits(centers, loads);
  exchange_sites(centers, &LoadRange::least, -1, -terms.total_demand());
  if (!terms.may_leave()) make_room(centers, terms.total_demand());
}

void Seeder::add_centers(Centers& centers, Index k, const Pieces& pieces,
                         NearestCenters& nearest) const {
  const Terms& terms = ground_.terms();
  std::unordered_set<Id> taken;
  for (const Center& center : centers) taken.insert(center.site);
  std::vector<double> odds(pieces.size());
  while (size_of(centers) < k) {
    Index at = nearest.farthest();
    if (const double farthest = nearest.distances()[at]; farthest <= terms.reach()) {
      for (Index i = 0; i < size_of(pieces); ++i) {
        const Id point = pieces[i].point;
        odds[i] = pieces[i].share * (farthest == 0 ? terms.demand(point)
                                                   : terms.weight(point) * nearest.distances()[i]);
      }
      std::partial_sum(odds.begin(), odds.end(), odds.begin());
      at = std::upper_bound(odds.begin(), odds.end() - 1, random_.uniform() * odds.back()) -
           odds.begin();
    }
    const Vacant vacant = [&](Id site) { return taken.count(site) == 0; };
    centers.push_back(
        ground_.near(pieces[at].point, 0, vacant, nullptr).value_or(Center{}));  // k sites exist
    taken.insert(centers.back().site);
    nearest.add(&centers.back(), 1);
  }
}

/// The free center with the greatest load gets the greatest capacity, or the cheapest handling.
void Seeder::match_limits(Centers& centers, const std::vector<double>& loads) const {
  const Terms& terms = ground_.terms();
  const auto fixed = static_cast<Id>(terms.task().fixed.rows());
  std::vector<Id> by_load(centers.size() - fixed);
  std::iota(by_load.begin(), by_load.end(), fixed);
  std::vector<Id> by_room = by_load;
  std::stable_sort(by_load.begin(), by_load.end(), [&](Id a, Id b) { return loads[a] < loads[b]; });
  const auto room = [&](Id j) {
    return std::tuple(terms.range(j).most, terms.range(j).least,
                      -terms.task().tariff.handling_at(j));
  };
  std::stable_sort(by_room.begin(), by_room.end(), [&](Id a, Id b) { return room(a) < room(b); });
  for (Index at = 0; at < size_of(by_load); ++at) centers[by_load[at]].site = by_room[at];
}

void Seeder::make_room(Centers& centers, double enough) const {
  exchange_sites(centers, &LoadRange::most, 1, enough);
}

/// The worst site in use makes way for the best vacant one, until one side of their ranges, with
/// this sign, adds up to `enough`.
void Seeder::exchange_sites(Centers& centers, double LoadRange::* side, double sign,
                            double enough) const {
  const Terms& terms = ground_.terms();
  if (ground_.sites() == nullptr || terms.ranges_alike()) return;
  const auto merit = [&](Id site) { return sign * (terms.range(site).*side); };
  std::vector<char> taken(ground_.sites()->size());
  double total = 0;
  for (const Center& center : centers) {
    taken[center.site] = 1;
    total += merit(center.site);
  }
  if (total >= enough && !std::isinf(enough)) return;
  std::vector<Id> vacant;
  for (Id site = 0; site < size_of(taken); ++site) {
    if (taken[site] == 0) vacant.push_back(site);
  }
  std::stable_sort(vacant.begin(), vacant.end(), [&](Id a, Id b) { return merit(a) < merit(b); });
  auto center = centers.begin() + terms.task().fixed.rows();
  std::stable_sort(center, centers.end(),
                   [&](const Center& a, const Center& b) { return merit(a.site) < merit(b.site); });
  for (; center != centers.end() && !vacant.empty() && merit(vacant.back()) > merit(center->site);
       ++center) {
    total += merit(vacant.back()) - merit(center->site);
    *center = ground_.on_site(vacant.back());
    vacant.pop_back();
    if (total >= enough && !std::isinf(enough)) return;
  }
}

}  // namespace mwcore::detail::limits
