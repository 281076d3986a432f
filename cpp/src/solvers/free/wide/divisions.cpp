#include "solvers/free/wide/divisions.hpp"

#include <cmath>
#include <memory>

namespace mwcore::detail {
namespace {

// A plan only ranks the clusters, so it is rough.
constexpr int kDivisionIterations = 3;
constexpr Index kMembersPerTurnover = 4;  // it stands until one member in so many has changed

// How far towards the drawn member the second center starts.
constexpr double kTowardsCut = 0.05;  // with the first as far the other way
constexpr double kTowardsFar = 0.7;   // right on it, it would attract no other member

/// Two rough solutions of the two-center problem on one cluster, side by side. One starts with a
/// cut through the center, and one on a far member, which finds a small group of outliers.
class Divider {
 public:
  Divider(const Clustering& clustering, Workspace& workspace)
      : clustering_(clustering),
        points_(clustering.points()),
        workspace_(workspace),
        pairs_(clustering.context().metric(), points_.frame(), kCenters),
        room_(points_.frame().width) {}

  Divisions::Plan plan(Id j, const std::vector<Id>& members, Random& random) {
    Divisions::Plan plan{{j, {}, {}}, 0, clustering_.turnover(j)};
    if (members.size() < (clustering_.centers()[j].fixed ? 1U : 2U)) return plan;
    start(j, members, random);
    for (int iteration = 0; iteration < kDivisionIterations; ++iteration) iterate(members);
    std::array<double, 2> gains{};
    for (const Id i : members) {
      const std::array<float, kCenters> squares =
          squares_of(points_.at(i, room_.data(), workspace_));
      for (std::size_t pair = 0; pair < 2; ++pair) {
        const float distance = std::sqrt(std::min(squares[2 * pair], squares[2 * pair + 1]));
        gains[pair] += points_.weight(i) * (clustering_.cost_at(clustering_.member(i).distance) -
                                            clustering_.cost_at(distance));
      }
    }
    const Id best = gains[1] > gains[0] ? 1 : 0;
    plan.gain = gains[best];
    plan.division = {j, pairs_.place(2 * best), pairs_.place(2 * best + 1)};
    return plan;
  }

 private:
  static constexpr int kCenters = 4;

  Id draw(const std::vector<Id>& members, int power, Random& random) const {
    const auto share = [&](Id i) {
      const double distance = clustering_.member(i).distance;
      return points_.weight(i) * (power == 1 ? distance : distance * distance);
    };
    double total = 0;
    for (const Id i : members) total += share(i);
    total *= random.uniform();
    for (const Id i : members) {
      total -= share(i);
      if (total < 0) return i;
    }
    return members.back();
  }

  void start(Id j, const std::vector<Id>& members, Random& random) {
    const Eigen::RowVectorXd center = clustering_.centers().place(j);
    for (Id pair = 0; pair < 2; ++pair) {
      const Quantized point = points_.at(draw(members, pair + 1, random), room_.data(), workspace_);
      const Eigen::RowVectorXd offset =
          Eigen::Map<const Eigen::RowVectorX<Digit>>(point.digits, center.size()).cast<double>() *
              point.step -
          center;
      const bool fixed = clustering_.centers()[j].fixed;
      pairs_.open(2 * pair, center - (pair == 0 && !fixed ? kTowardsCut : 0) * offset, fixed,
                  workspace_);
      pairs_.open(2 * pair + 1, center + (pair == 0 ? kTowardsCut : kTowardsFar) * offset, false,
                  workspace_);
    }
    sides_.assign(members.size(), {-1, -1});
  }

  [[nodiscard]] std::array<float, kCenters> squares_of(const Quantized& point) const {
    constexpr std::array<Id, kCenters> kAll{0, 1, 2, 3};
    std::array<float, kCenters> squares{};
    kernels().quantized.squares(point, pairs_.quantized(), kAll.data(), kCenters,
                                points_.frame().width, squares.data());
    workspace_.spend(60 + 0.2 * points_.frame().width);
    return squares;
  }

  void iterate(const std::vector<Id>& members) {
    for (std::size_t at = 0; at < members.size(); ++at) {
      const Id i = members[at];
      if (at + 2 < members.size()) points_.prefetch(members[at + 2]);
      const Quantized point = points_.at(i, room_.data(), workspace_);
      const std::array<float, kCenters> squares = squares_of(point);
      const double weight = points_.weight(i);
      const double r = clustering_.member(i).r;
      for (Id pair = 0; pair < 2; ++pair) {
        Id& side = sides_[at][pair];
        const auto value = [&](Id to) {
          const double drawn =
              std::min<double>(RunningCenters::kMostShare, weight / r * pairs_[to].give);
          return squares[to] / (to == side ? 1 - drawn : 1 + drawn);
        };
        const Id to = 2 * pair + (value(2 * pair + 1) < value(2 * pair) ? 1 : 0);
        if (to == side) continue;
        if (side >= 0) pairs_.update(side, point, weight, r, 0, workspace_);
        pairs_.update(side = to, point, weight, 0, r, workspace_);
      }
    }
    for (Id j = 0; j < kCenters; ++j) pairs_.relocate(j, workspace_);
  }

  const Clustering& clustering_;
  const QuantizedPoints& points_;
  Workspace& workspace_;
  RunningCenters pairs_;
  std::vector<Digit> room_;
  std::vector<std::array<Id, 2>> sides_;
};

}  // namespace

std::vector<Id> Divisions::plan(std::vector<Id> ids, Random& random) {
  Context& context = clustering_.context();
  const std::vector<std::vector<Id>> clusters = clustering_.clusters();
  std::vector<Id> changed;
  Index points = 0;
  for (const Id j : ids) {
    const Index turnover = clustering_.turnover(j) - plans_[j].turnover;
    if (plans_[j].turnover >= 0 && kMembersPerTurnover * turnover <= size_of(clusters[j])) continue;
    changed.push_back(j);
    points += size_of(clusters[j]);
  }
  const std::uint64_t seed = random.bits();
  std::vector<std::unique_ptr<Divider>> dividers(context.threads());
  context.for_each(
      size_of(changed), 3.0 * static_cast<double>(points) * clustering_.points().frame().width,
      [&](Index at, int thread) {
        if (!dividers[thread])
          dividers[thread] = std::make_unique<Divider>(clustering_, context.workspace(thread));
        const Id j = changed[at];
        Random own(seed, j);
        plans_[j] = dividers[thread]->plan(j, clusters[j], own);
      });
  ids.erase(std::remove_if(ids.begin(), ids.end(), [&](Id j) { return !(gain(j) > 0); }),
            ids.end());
  std::stable_sort(ids.begin(), ids.end(), [&](Id a, Id b) { return gain(a) > gain(b); });
  return ids;
}

std::vector<Clustering::Division> Divisions::take(const std::vector<Id>& ids) {
  std::vector<Clustering::Division> divisions;
  divisions.reserve(ids.size());
  for (const Id j : ids) divisions.push_back(std::exchange(plans_[j], {}).division);
  return divisions;
}

}  // namespace mwcore::detail
