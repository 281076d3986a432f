#include "sites/cover.hpp"

#include <cmath>
#include <tuple>

namespace mwcore::detail {
namespace {

/// Pairs visited at effort 1, which is some tenths of a second. They are spent in full only on the
/// way to an error, so a lower effort does not reduce them.
constexpr double kBranchingVisits = 2e7;
constexpr double kWeightingVisits = 2e8;
constexpr double kMostCoverEffort = 100;  // so that an unlimited effort still ends
constexpr Index kDeepestBranch = 1000;    // spares the stack
constexpr double kVisitWork = 3;          // nominal cycles

/// The points that have weight and no fixed site, and which of them the open sites cover.
class Covering {
 public:
  Covering(Context& context, const SiteProblem& problem)
      : context_(context), points_of_(problem.costs.sites()) {
    Vector row(problem.costs.sites());
    for (Id i = 0; i < problem.costs.points(); ++i) {
      if (problem.weight(i) == 0) continue;
      problem.costs.from_point(i, row.data(), context.workspace());
      if ((row(problem.fixed).array() < INFINITY).any()) continue;
      std::vector<Id>& usable = sites_of_.emplace_back();
      for (Id site = 0; site < row.size(); ++site) {
        if (row[site] < INFINITY) usable.push_back(site);
      }
    }
    std::stable_sort(sites_of_.begin(), sites_of_.end(),
                     [](const auto& a, const auto& b) { return a.size() < b.size(); });
    for (Id i = 0; i < size_of(sites_of_); ++i) {
      for (const Id site : sites_of_[i]) points_of_[site].push_back(i);
    }
    covers_.resize(sites_of_.size());
    barred_.resize(points_of_.size());
  }

  /// Tries each site of the uncovered point that has the fewest.
  Cover branch(Index most, double visits) {
    visits_left_ = visits;
    if (pack().first > most) return {false, true, {}};
    const bool found = extend(most);
    return {found, !found && visits_left_ > 0, open_};
  }

  /// Swaps sites for an uncovered point, and weighs the points by how long they have been
  /// uncovered, which drives the search out of any local optimum.
  Cover reweigh(const std::vector<Id>& start, Index most, double visits, Random& random) {
    visits_left_ = visits;
    weights_.assign(covers_.size(), 1);
    scores_.clear();
    for (const std::vector<Id>& points : points_of_) scores_.push_back(size_of(points));
    moved_.assign(points_of_.size(), 0);
    for (const Id site : start) move(site, 1);
    std::vector<Id> uncovered;
    for (Id added = -1; visit(size_of(covers_));) {
      uncovered.clear();
      for (Id i = 0; i < size_of(covers_); ++i) {
        if (covers_[i] > 0) continue;
        uncovered.push_back(i);
        ++weights_[i];
        for (const Id site : sites_of_[i]) ++scores_[site];
        visits_left_ -= static_cast<double>(sites_of_[i].size());
      }
      if (uncovered.empty()) return {true, false, open_};
      const Id point = uncovered[random.below(uncovered.size())];
      const Id removed = size_of(open_) < most ? -1 : best_of(open_, added);
      if (removed >= 0) move(removed, -1);
      added = best_of(sites_of_[point], removed);
      move(added, 1);
    }
    return {};
  }

 private:
  /// False when the search has to end.
  bool visit(Index pairs) {
    context_.workspace().spend(kVisitWork * static_cast<double>(pairs));
    visits_left_ -= static_cast<double>(pairs);
    if (visits_left_ > 0 && context_.must_stop()) visits_left_ = 0;
    return visits_left_ > 0;
  }

  void set_open(Id site, int step) {
    if (step > 0) {
      open_.push_back(site);
    } else {
      open_.erase(std::find(open_.begin(), open_.end(), site));
    }
    for (const Id i : points_of_[site]) covers_[i] += step;
    visits_left_ -= static_cast<double>(points_of_[site].size());
  }

  /// Uncovered points that share no site need one each. Returns their number, and the usable sites
  /// of the point that has the fewest.
  std::pair<Index, std::vector<Id>> pack() {
    std::vector<char> claimed(points_of_.size());
    Index needed = 0;
    std::vector<Id> fewest;
    std::vector<Id> usable;
    for (Id i = 0; i < size_of(covers_); ++i) {
      if (covers_[i] > 0) continue;
      usable.clear();
      for (const Id site : sites_of_[i]) {
        if (barred_[site] == 0) usable.push_back(site);
      }
      visits_left_ -= static_cast<double>(sites_of_[i].size());
      if (usable.empty()) return {Objective::kUnlimited, {}};
      if (fewest.empty() || usable.size() < fewest.size()) fewest = usable;
      if (std::any_of(usable.begin(), usable.end(), [&](Id site) { return claimed[site] != 0; }))
        continue;
      ++needed;
      for (const Id site : usable) claimed[site] = 1;
    }
    return {needed, fewest};
  }

  bool extend(Index more) {  // NOLINT(misc-no-recursion)
    const auto [needed, choices] = pack();
    if (needed == 0) return true;
    if (size_of(open_) >= kDeepestBranch) visits_left_ = 0;
    if (needed > more || choices.empty()) return false;
    for (const Id site : choices) {
      if (!visit(size_of(covers_) + size_of(barred_))) break;
      set_open(site, 1);
      if (extend(more - 1)) return true;
      set_open(site, -1);
      barred_[site] = 1;  // every cover with it has been tried
    }
    for (const Id site : choices) barred_[site] = 0;
    return false;
  }

  /// The highest score, then the longest unmoved; `avoided` only if there is no other.
  [[nodiscard]] Id best_of(const std::vector<Id>& sites, Id avoided) const {
    const auto merit = [&](Id site) {
      return std::tuple(site != avoided, scores_[site], -moved_[site]);
    };
    return *std::max_element(sites.begin(), sites.end(),
                             [&](Id a, Id b) { return merit(a) < merit(b); });
  }

  /// Opens (1) or closes (-1) a site. A score is the weight that moving a site covers or uncovers.
  void move(Id site, int step) {
    set_open(site, step);
    barred_[site] = static_cast<char>(step > 0);
    moved_[site] = ++moves_;
    scores_[site] = -scores_[site];
    for (const Id i : points_of_[site]) {
      const Index others = covers_[i] - (step > 0 ? 1 : 0);
      if (others > 1) continue;
      for (const Id other : sites_of_[i]) {
        if (other == site) continue;
        if (others == 0) scores_[other] -= step * weights_[i];
        if (barred_[other] != 0) scores_[other] += step * weights_[i];
      }
      visits_left_ -= static_cast<double>(sites_of_[i].size());
    }
  }

  Context& context_;
  std::vector<std::vector<Id>> sites_of_;  // the points with the fewest come first
  std::vector<std::vector<Id>> points_of_;
  std::vector<Id> open_;
  std::vector<Index> covers_;  // how many open sites each point has
  std::vector<char> barred_;   // from opening: tried in this branch, or open in the local search
  double visits_left_ = 0;

  // Of the local search.
  std::vector<Index> weights_;
  std::vector<Index> scores_;
  std::vector<Index> moved_;  // when each site last was
  Index moves_ = 0;
};

}  // namespace

Cover find_cover(const OpenSites& start, double effort, Random& random) {
  const SiteProblem& problem = start.problem();
  const Index most =
      std::min(problem.objective.max_k(), problem.costs.sites()) - size_of(problem.fixed);
  const double scale = std::clamp(effort, 1.0, kMostCoverEffort);
  Covering covering(start.context(), problem);
  Cover cover = covering.branch(most, scale * kBranchingVisits);
  if (cover.found || cover.impossible) return cover;
  return covering.reweigh(start.movable(), most, scale * kWeightingVisits, random);
}

}  // namespace mwcore::detail
