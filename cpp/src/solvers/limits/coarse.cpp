#include "solvers/limits/coarse.hpp"

#include <unordered_set>

#include "parts/sampling.hpp"
#include "solvers/limits/start/nearest.hpp"
#include "solvers/sites/site_search.hpp"

namespace mwcore::detail::limits {
namespace {

constexpr Index kFewestCells = 500;
constexpr Index kCellsPerCenter = 12;  // trace the edge of its reach
constexpr int kPlaceTries = 16;        // for a second cell that one center could serve too
// Places near the present centers let a whole chain of them give way a little.
constexpr Index kShiftsPerCenter = 16;
constexpr double kLongestShift = 0.2;  // of the way to a cell
constexpr double kCoarseEffort =
    0.2;                             // another round, with other places, gains more than this would
constexpr double kCoarseTime = 0.2;  // of what is left

/// Two in three cells open at the point farthest from the others, and the third at the dearest.
PointSet make_cells(Context& context, const Ground& ground, const Pieces& pieces, Index count,
                    std::vector<Id>& ids) {
  const Terms& terms = ground.terms();
  Vector weights(size_of(pieces));
  for (Index i = 0; i < weights.size(); ++i)
    weights[i] = pieces[i].share * terms.weight(pieces[i].point);
  NearestCenters nearest(context, ground, pieces);
  for (Index at = 0; size_of(ids) < count && nearest.distances()[at] > 0;) {
    ids.push_back(pieces[at].point);
    Center cell;
    cell.place.resize(terms.task().rows.n);
    copy_row(terms.task().rows, ids.back(), cell.place.data());
    nearest.add(&cell, 1);
    at = nearest.farthest();
    if (ids.size() % 3 == 0) weights.cwiseProduct(nearest.distances()).maxCoeff(&at);
  }
  PointSet cells{gather(context, terms.task().rows, ids).points, Vector::Zero(size_of(ids))};
  for (Index i = 0; i < weights.size(); ++i) cells.weights[nearest.labels()[i]] += weights[i];
  return cells;
}

/// Up to the share `farthest` of the way to a cell: a center's best place lies between its points.
void move_between(Context& context, const Ground& ground, const std::vector<Id>& cells,
                  Center& center, double farthest, Random& random) {
  Vector other(center.place.size());
  for (int tries = 0; tries < kPlaceTries; ++tries) {
    const Id cell = cells[random.below(cells.size())];
    double distance = 0;
    ground.distances(&center, 1, {&cell, 0, 1}, &distance, 0, context.workspace());
    if (distance > 2 * ground.terms().reach()) continue;
    copy_row(ground.terms().task().rows, cell, other.data());
    center.place += random.uniform() * farthest * (other - center.place);
    return ground.metric().retract(center.place.data());
  }
}

}  // namespace

Centers search_coarsely(Context& context, const Ground& ground, const Pieces& pieces,
                        const Centers& start, const Centers& known, const Objective& counts,
                        double slack, Random& random) {
  std::vector<Id> ids;
  const PointSet cells =
      make_cells(context, ground, pieces, kFewestCells + kCellsPerCenter * size_of(start), ids);
  Centers places;
  std::unordered_set<Id> listed;
  const auto list = [&](const Center& center) {
    if (ground.sites() == nullptr || listed.insert(center.site).second) places.push_back(center);
  };
  std::for_each(start.begin(), start.end(), list);
  for (const Center& center : known) {
    if (!center.fixed) list(center);
  }
  const auto kind = static_cast<Id>(ground.terms().task().fixed.rows());
  for (const Id cell : ids) {
    Center center = ground.near(cell, kind, [](Id) { return true; }, &random).value_or(Center{});
    if (random.uniform() < 0.5) list(center);
    if (ground.sites() == nullptr) move_between(context, ground, ids, center, 0.5, random);
    list(center);
  }
  for (Index at = kind * kShiftsPerCenter;
       at < size_of(start) * kShiftsPerCenter && ground.sites() == nullptr; ++at) {
    Center center = start[at / kShiftsPerCenter];
    move_between(context, ground, ids, center, kLongestShift, random);
    list(center);
  }
  Matrix rows(size_of(places), cells.points.cols());
  SiteSet set{rows_of(rows), {}, Vector(rows.rows()), {}, {}};
  for (Id j = 0; j < rows.rows(); ++j) {
    rows.row(j) = places[j].place;
    set.opening_costs[j] = ground.opening_cost(places[j].site);
    if (j < size_of(start)) (places[j].fixed ? set.fixed : set.start).push_back(j);
  }
  Vector prices(size_of(ids));
  for (Index i = 0; i < prices.size(); ++i) prices[i] = ground.terms().leaving_cost(ids[i]);
  const Leaving leaving{ground.terms().task().leaving.budget, prices.data()};
  const PairRule rule{cells.weights.data(), cells.weights.data(), slack * ground.terms().reach(), 1,
                      leaving};
  const Plan plan = search_sites(context, {{ground.metric(), cells.rows(), set, rule}, counts},
                                 kCoarseEffort, kCoarseTime, random);
  Centers centers;
  for (const Id site : plan.sites) centers.push_back(places[site]);
  return centers;
}

}  // namespace mwcore::detail::limits
