#include "solvers/limits/region.hpp"

#include <cstring>
#include <numeric>

#include "model/evaluate.hpp"

namespace mwcore::detail::limits {
namespace {

/// A trial goes on if so many times its last gain would be enough.
constexpr double kOptimism = 3;
constexpr Index kPointsForShifts = 20;  // for each center
constexpr Index kFewMembers = 16;       // a center has tried the sites near nearly all of them
constexpr int kPolishRounds = 3;        // of moving the centers, once whole points fit
constexpr int kMostExtraRounds = 30;    // for an allocation to prove optimal among all centers

// Fitting whole points: a trial may fail, but a whole plan tries hard, with ever more points.
constexpr int kTrialFitRounds = 20;
constexpr int kPlanFitRounds = 150;
constexpr Index kFitDepth = 16;
constexpr Index kDeepestFit = 256;

// Leaving points out.
constexpr Id kLeftOut = -2;        // a label, until the centers are numbered
constexpr int kMostRoundings = 4;  // each may leave another point half served
constexpr double kWholeShare = 1 - 1e-9;
constexpr double kPartialLeaving =
    1e6;  // times the price, for a point that is served elsewhere too

std::uint64_t signature_of(Id point, double share) {
  const auto rounded = static_cast<float>(share);
  std::uint32_t bits = 0;
  std::memcpy(&bits, &rounded, sizeof bits);
  return scramble(static_cast<std::uint64_t>(point) << 32U | bits);
}

}  // namespace

Region::Region(Context& context, const Ground& ground, const std::vector<char>& taken)
    : context_(context),
      ground_(ground),
      taken_(taken),
      owners_(ground.sites() != nullptr ? ground.sites()->size() : 0, -1) {
  allocation_.cutoff = ground.terms().cutoff;
}

void Region::clear() {
  Allocation& a = allocation_;
  centers_.clear();
  a.prices.clear();
  a.points.clear();
  a.shares.clear();
  a.labels.clear();
  a.weights.clear();
  a.parts.clear();
  a.nowhere = -1;
  a.leaving_prices.clear();
  split_.clear();
  origins_.clear();
  further_origins_.clear();
  split_numbers_.clear();
  for (const Id site : claimed_) owners_[site] = -1;
  claimed_.clear();
}

void Region::claim(Id site, Id center) {
  if (owners_.empty()) return;
  owners_[site] = center;
  claimed_.push_back(site);
}

void Region::add(const Center& center) {
  claim(center.site, k());
  centers_.push_back(center);
  allocation_.prices.push_back(center.price);
}

void Region::add(const Catchment& cluster) {
  add(cluster.pieces, k());
  add(cluster.center);
}

void Region::add(const Pieces& pieces, Id center) {
  Allocation& a = allocation_;
  for (const Piece& piece : pieces) {
    if (piece.split) {
      if (const auto [known, is_new] = split_numbers_.emplace(piece.point, a.count()); !is_new) {
        a.shares[known->second] += piece.share;
        further_origins_.emplace_back(known->second, center);
        continue;
      }
    }
    a.points.push_back(piece.point);
    a.shares.push_back(piece.share);
    a.labels.push_back(piece.left_out ? kLeftOut : center);
    split_.push_back(static_cast<char>(piece.split));
    origins_.push_back(center);
  }
}

void Region::replace(Id j, const Center& center) {
  claim(center.site, j);
  centers_[j] = center;
  allocation_.prices[j] = center.price;
  std::replace(allocation_.labels.begin(), allocation_.labels.end(), j, -1);
}

void Region::close_last() {
  centers_.pop_back();
  allocation_.prices.pop_back();
  std::replace(allocation_.labels.begin(), allocation_.labels.end(), k(), -1);
}

double Region::opening_costs() const {
  double total = 0;
  for (const Center& center : centers_) total += ground_.opening_cost(center.site);
  return total;
}

void Region::list(int choices) {
  Allocation& a = allocation_;
  const Terms& terms = ground_.terms();
  if (a.weights.empty()) {
    a.weights.assign(padded(a.count()), 0);
    a.demands.assign(a.weights.size(), 0);
    for (Id i = 0; i < a.count(); ++i) {
      a.weights[i] = a.shares[i] * terms.weight(a.points[i]);
      a.demands[i] = a.shares[i] * terms.demand(a.points[i]);
    }
    context_.workspace().spend(30.0 * a.count() + 100 * k());
  }
  if (terms.may_leave() && a.nowhere < 0) {
    a.nowhere = k();
    a.prices.push_back(0);
    std::replace(a.labels.begin(), a.labels.end(), kLeftOut, a.nowhere);
    for (Id i = 0; i < a.count(); ++i) {
      const bool partial = split_[i] != 0 && a.shares[i] < kWholeShare;
      a.leaving_prices.push_back(terms.leaving_cost(a.points[i]) * (partial ? kPartialLeaving : 1));
    }
  }
  a.ranges.clear();
  for (const Center& center : centers_) a.ranges.push_back(terms.range(center.site));
  a.ranges.resize(a.k());
  list_choices(context_, ground_, centers_, choices, a);
}

/// Returns the cost with the opening costs, or for whole points an estimate of it.
double Region::allocate(const Descent& descent, Allocator allocator) {
  Allocation& a = allocation_;
  Workspace& workspace = context_.workspace();
  list(descent.choices);
  if (allocator == Allocator::whole)
    return whole_.relax(a, descent.stiffness, workspace) + opening_costs();
  if (allocator == Allocator::nearest) {
    for (Id i = 0; i < a.count(); ++i) a.take(a.cheapest(i), i);
    return std::accumulate(a.paid.begin(), a.paid.end(), opening_costs());
  }
  transport();
  for (int round = 0; round_leavers() && round < kMostRoundings; ++round) transport();
  return transport_.cost() + opening_costs();
}

void Region::transport() {
  for (int added = 0; !transport_.solve(allocation_, context_.workspace()) &&
                      !transport_.stuck().empty() && added < k();
       ++added)
    add_choice(context_, ground_, centers_, transport_.stuck(), allocation_);
}

/// Only whole points are left out, so one that is left out in part goes altogether. False if none
/// is.
bool Region::round_leavers() {
  Allocation& a = allocation_;
  bool any = false;
  for (const auto& [i, center, share] : a.parts) {
    if (center != a.nowhere) continue;
    any = true;
    a.labels[i] = a.nowhere;
    a.paid[i] = a.weights[i] * a.leaving_prices[i];
    for (int choice = 0; choice < a.choices; ++choice) {  // no price is worth these
      if (a.centers[a.at(choice, i)] != a.nowhere)
        a.costs[a.at(choice, i)] +=
            2 * a.paid[i] - a.demands[i] * std::min(a.prices[a.centers[a.at(choice, i)]], 0.0);
    }
  }
  a.parts.erase(std::remove_if(a.parts.begin(), a.parts.end(),
                               [&](const Flow& part) { return left_out(part.point); }),
                a.parts.end());
  return any;
}

/// Its center, or if it is left out the best that it could have.
Id Region::host(Id point) const {
  const Allocation& a = allocation_;
  if (!left_out(point)) return a.labels[point];
  return a.centers[a.at(a.centers[a.at(0, point)] == a.nowhere ? 1 : 0, point)];
}

/// The allocator while the centers move.
Allocator Region::first_allocator(const Descent& descent) const {
  if (descent.allocator == Allocator::nearest) return Allocator::nearest;
  // A whole plan has no good prices to start from.
  if (!descent.to_beat) return Allocator::transport;
  // Among many points, shifts come close to the exact allocation at a fraction of its work.
  return allocation_.count() >= kPointsForShifts * k() ? Allocator::whole : descent.allocator;
}

bool Region::descend(const Descent& descent) {
  const Allocator allocator = first_allocator(descent);
  double value = allocate(descent, allocator);
  converged_ = false;
  for (int round = 0; round < descent.rounds && !converged_; ++round) {
    if (!descent.to_beat && context_.must_stop()) break;
    group();
    converged_ = !locate(descent.aim);
    if (converged_) break;
    const double gain = value - allocate(descent, allocator);
    value -= gain;
    if (descent.to_beat && value - kOptimism * std::abs(gain) > *descent.to_beat) return false;
    converged_ = gain <= descent.least_gain * value;
  }
  if (descent.to_beat && value > *descent.to_beat) return false;
  if (allocator == Allocator::transport && descent.aim == Aim::exact) {
    for (int round = 0; round < kMostExtraRounds && !context_.must_stop(); ++round) {
      allocate(descent, allocator);
      if (transport_.was_optimal()) break;
    }
  }
  if (descent.allocator == Allocator::whole) fit(descent);
  if (descent.allocator == Allocator::transport && allocator == Allocator::whole)
    allocate(descent, Allocator::transport);
  group();
  return true;
}

void Region::fit(const Descent& descent) {
  Workspace& workspace = context_.workspace();
  allocation_.parts.clear();
  bool fits = whole_.fit(allocation_, descent.stiffness,
                         descent.to_beat ? kTrialFitRounds : kPlanFitRounds, kFitDepth, workspace);
  if (!fits && !descent.to_beat) {
    list(kMostChoices);
    fits = whole_.fit(allocation_, descent.stiffness, kPlanFitRounds, kDeepestFit, workspace);
  }
  if (!fits) return;
  whole_.polish(allocation_, workspace);
  for (int round = 0; round < std::min(descent.rounds, descent.to_beat ? kPolishRounds : 1);
       ++round) {
    group();
    if (!locate(descent.aim)) return;
    list(descent.choices);
    whole_.polish(allocation_, workspace);
  }
}

void Region::polish(const Descent& descent) {
  double value = INFINITY;
  converged_ = false;
  for (int round = 0; !converged_; ++round) {
    list(descent.choices);
    whole_.polish(allocation_, context_.workspace());
    group();
    const double last = std::exchange(
        value, std::accumulate(allocation_.paid.begin(), allocation_.paid.end(), opening_costs()));
    converged_ = last - value <= descent.least_gain * value;
    if (converged_ || round >= descent.rounds || context_.must_stop()) return;
    locate(descent.aim);
  }
}

void Region::group() {
  const Allocation& a = allocation_;
  flows_.clear();
  each_flow(a.labels, a.parts, [&](const Flow& flow) {
    flows_.push_back(
        {flow.point, left_out(flow.point) ? host(flow.point) : flow.center, flow.share});
  });
  members_.sort(size_of(flows_), k(), [&](Id at) { return flows_[at].center; });
  signatures_.assign(k(), 1);
  for (const Flow& flow : flows_)
    signatures_[flow.center] += signature_of(
        a.points[flow.point], left_out(flow.point) ? -1 : flow.share * a.shares[flow.point]);
  context_.workspace().spend(25 * static_cast<double>(flows_.size()));
}

bool Region::vacant_for(Id j, Id site) const {
  return owners_[site] == j || (owners_[site] < 0 && (taken_.empty() || taken_[site] == 0));
}

/// Only the centers whose pieces have changed. True if any has moved.
bool Region::locate(Aim aim) {
  const Allocation& a = allocation_;
  std::vector<std::pair<Id, Center>> moved;
  for (Id j = 0; j < k(); ++j) {
    if (!centers_[j].fixed && members_.of(j).size() > 0 &&
        centers_[j].located_for != signatures_[j])
      moved.emplace_back(j, centers_[j]);
  }

  context_.for_each(size_of(moved), context_.cost_of(a.count(), 30), [&](Index at, int thread) {
    if (a.cutoff.passed()) return;
    const Id j = moved[at].first;
    const Grouping::Range members = members_.of(j);
    std::vector<Id> points;
    std::vector<double> weights;
    points.reserve(members.size());
    weights.reserve(members.size());
    double load = 0;
    for (const Id member : members) {
      const Flow& flow = flows_[member];
      if (left_out(flow.point)) continue;
      points.push_back(a.points[flow.point]);
      weights.push_back(flow.share * a.weights[flow.point]);
      load += flow.share * a.demands[flow.point];
    }
    if (points.empty()) return;
    ground_.locate(
        moved[at].second, {all_of(points), weights.data(), load}, aim,
        [this, j](Id site) { return vacant_for(j, site); }, context_.workspace(thread));
    context_.workspace(thread).spend(400);
  });
  a.cutoff.check();
  bool any = false;
  for (auto& [j, center] : moved) {
    const bool moves = center.site != centers_[j].site || center.place != centers_[j].place;
    const bool changes_site = moves && !owners_.empty();
    if (changes_site && !vacant_for(j, center.site)) continue;
    // A step among many sites leads on to others.
    const bool goes_on = changes_site && members_.of(j).size() > kFewMembers;
    center.located_for = goes_on ? 0 : signatures_[j];
    if (moves) claim(center.site, j);
    centers_[j] = std::move(center);
    any |= moves;
  }
  return any;
}

Catchment Region::cluster(Id j, Workspace& workspace) {
  const Allocation& a = allocation_;
  const Terms& terms = ground_.terms();
  const Grouping::Range members = members_.of(j);
  Catchment cluster;
  cluster.center = centers_[j];
  cluster.signature = signatures_[j];
  cluster.pieces.reserve(members.size());
  std::vector<Id> points;
  points.reserve(members.size());
  for (const Id at : members) {
    const auto& [i, center, share] = flows_[at];
    points.push_back(a.points[i]);
    cluster.pieces.push_back(
        {a.points[i], split_[i] != 0 || share < 1, share * a.shares[i], left_out(i)});
    if (left_out(i)) {
      cluster.pieces.back().split = split_[i] != 0 && a.shares[i] < kWholeShare;
      cluster.score.violation += cluster.pieces.back().split ? 1 : 0;
      cluster.score.cost += a.weights[i] * terms.leaving_cost(a.points[i]);
      continue;
    }
    cluster.load += share * a.demands[i];
    cluster.loss += share * std::max(0.0, a.margin(i));
  }
  Vector distances(size_of(points));
  ground_.distances(&centers_[j], 1, all_of(points), distances.data(), 0, workspace);
  terms.bar_pairs(points.data(), size_of(points), centers_[j].site, distances.data());
  Score& score = cluster.score;
  for (Index i = 0; i < distances.size(); ++i) {
    if (cluster.pieces[i].left_out) continue;
    if (distances[i] > terms.reach()) {
      score.violation += terms.pair_violation(distances[i]);
    } else {
      score.cost += cluster.pieces[i].share * terms.weight(points[i]) *
                    terms.unit_cost(points[i], centers_[j].site, distances[i]);
    }
  }
  if (!points.empty())
    cluster.farthest =
        points[std::max_element(distances.begin(), distances.end()) - distances.begin()];
  // A price that only a breach explains would mislead the next allocation.
  const bool inflated =
      terms.forbids_pairs() && std::abs(a.prices[j]) * terms.total_demand() > terms.breach_cost();
  cluster.center.price = inflated ? 0 : a.prices[j];
  score.violation += terms.load_violation(centers_[j].site, cluster.load);
  score.k = 1;
  score.opening_cost = ground_.opening_cost(centers_[j].site);
  workspace.spend(500 + 40 * static_cast<double>(points.size()));
  return cluster;
}

Draft Region::plan() {
  Draft plan{std::vector<Catchment>(k())};
  context_.for_each(k(), context_.cost_of(allocation_.count(), 20), [&](Index j, int thread) {
    plan.clusters[j] = cluster(static_cast<Id>(j), context_.workspace(thread));
  });
  return plan;
}

}  // namespace mwcore::detail::limits
