#include "sites/crossover.hpp"

#include "run/union_find.hpp"

namespace mwcore::detail {
namespace {

/// The knapsack follows sums of at most so many sites more or fewer. Regions come in no order of
/// sign, so a good choice seldom strays further.
constexpr Index kMostImbalance = 24;

/// What following the other solution there changes.
struct Difference {
  Id root;
  double value = 0;
  Index sites = 0;
};

/// Marks the roots of the regions with the least total value, whose sites sum to between `fewest`
/// (not above 0) and `most` (not below). Returns that value.
double choose_regions(const std::vector<Difference>& regions, Index fewest, Index most,
                      std::vector<char>& chosen) {
  Index reach = 0;
  for (const Difference& region : regions)
    reach = std::min(reach + std::abs(region.sites), kMostImbalance);
  const Index width = 2 * reach + 1;
  Eigen::MatrixXd least = Eigen::MatrixXd::Constant(width, size_of(regions) + 1, INFINITY);
  least(reach, 0) = 0;
  for (Index r = 0; r < size_of(regions); ++r) {
    least.col(r + 1) = least.col(r);
    const Index shift = regions[r].sites;
    for (Index at = std::max<Index>(shift, 0); at < std::min(width, width + shift); ++at)
      least(at, r + 1) = std::min(least(at, r), least(at - shift, r) + regions[r].value);
  }
  const Index first = reach + std::max(fewest, -reach);
  Index at = 0;
  const double value = least.col(size_of(regions))
                           .segment(first, reach + std::min(most, reach) + 1 - first)
                           .minCoeff(&at);
  at += first;
  for (Index r = size_of(regions); r-- > 0;) {
    if (least(at, r + 1) == least(at, r)) continue;
    chosen[regions[r].root] = 1;
    at -= regions[r].sites;
  }
  return value;
}

}  // namespace

std::vector<Id> better_regions(const CoreSearch& mine, const CoreSearch& theirs) {
  const CoreProblem& core = mine.core();
  const Index count = size_of(core.columns);
  std::vector<Id> differing;
  for (Id site = 0; site < count; ++site) {
    if (mine.is_open(site) != theirs.is_open(site)) differing.push_back(site);
  }
  UnionFind groups(core.columns.size());
  std::vector<double> change(count);  // for the points, each counted at one of its two sites
  for (Index i = 0; i < core.horizons.size(); ++i) {
    const Service& now = mine.service()[i];
    const Service& then = theirs.service()[i];
    if (now.first == then.first) continue;
    const bool closes = now.first >= 0 && !theirs.is_open(now.first);
    const bool opens = then.first >= 0 && !mine.is_open(then.first);
    if (closes && opens) groups.unite(now.first, then.first);
    if (closes || opens)
      change[closes ? now.first : then.first] += then.first_cost - now.first_cost;
  }
  std::vector<Difference> regions;
  std::vector<Id> number(count, -1);
  for (const Id site : differing) {
    const Id root = groups.root(site);
    if (number[root] < 0) {
      number[root] = static_cast<Id>(regions.size());
      regions.push_back({root});
    }
    const int sign = theirs.is_open(site) ? 1 : -1;
    Difference& region = regions[number[root]];
    region.value += change[site] + sign * (core.columns[site]->opening_cost + core.openings.price);
    region.sites += sign;
  }
  const Index k = size_of(mine.open_sites());
  std::vector<char> chosen(count);
  const double saving =
      -choose_regions(regions, core.openings.least - k, core.openings.most - k, chosen);
  if (mine.value() - theirs.value() > saving + mine.tolerance()) return differing;
  if (saving <= mine.tolerance()) return {};
  differing.erase(std::remove_if(differing.begin(), differing.end(),
                                 [&](Id site) { return chosen[groups.root(site)] == 0; }),
                  differing.end());
  return differing;
}

}  // namespace mwcore::detail
