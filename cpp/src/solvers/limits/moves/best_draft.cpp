#include "solvers/limits/moves/best_draft.hpp"

#include <unordered_set>

namespace mwcore::detail::limits {
namespace {

constexpr double kCrossoverRounding = 1e-12;  // of the value; a smaller gain is none

/// Appends those of `some` that `others` lacks.
void list_unshared(const std::vector<SharedCatchment>& some,
                   const std::vector<SharedCatchment>& others,
                   std::vector<SharedCatchment>& listed) {
  std::unordered_set<const Catchment*> known{nullptr};
  for (const SharedCatchment& cluster : others) known.insert(cluster.get());
  for (const SharedCatchment& cluster : some) {
    if (known.count(cluster.get()) == 0) listed.push_back(cluster);
  }
}

}  // namespace

void BestDraft::offer(const Layout& layout) {
  if (layout.k() < counts_.min_k || !counts_.better(layout.score(), score_)) return;
  clusters_ = layout.slots();
  score_ = layout.score();
}

Differences BestDraft::regions(const std::vector<SharedCatchment>& differing, Index mine,
                               const Ground& ground, Workspace& workspace) {
  Differences differences(differing.size());
  const bool sites_differ = ground.sites() != nullptr || !ground.terms().centers_alike();
  for (Id j = 0; j < size_of(differing); ++j) {
    const auto hold = [&](std::vector<Id>& holders, Id thing) {
      if (thing >= size_of(holders)) holders.resize(thing + 1, -1);
      if (holders[thing] >= 0) differences.link(j, holders[thing]);
      holders[thing] = j;
    };
    const Catchment& cluster = *differing[j];
    for (const Piece& piece : cluster.pieces) hold(point_holders_, piece.point);
    if (sites_differ || cluster.center.fixed) hold(site_holders_, cluster.center.site);
    const int sign = j < mine ? -1 : 1;
    differences.add(j, sign * (cluster.score.value() + counts_.penalty), sign);
    workspace.spend(static_cast<double>(200 + 15 * cluster.pieces.size()));
  }
  for (const SharedCatchment& cluster : differing) {
    for (const Piece& piece : cluster->pieces) point_holders_[piece.point] = -1;
  }
  site_holders_.clear();
  return differences;
}

void BestDraft::cross(const Layout& layout, Workspace& workspace) {
  if (!score_.feasible() || !layout.score().feasible()) return;
  std::vector<SharedCatchment> differing;
  list_unshared(clusters_, layout.slots(), differing);
  const Index mine = size_of(differing);
  list_unshared(layout.slots(), clusters_, differing);

  Differences differences = regions(differing, mine, layout.ground(), workspace);
  const double rise = differences.choose(counts_.min_k - k(), std::max(counts_.max_k, k()) - k());
  if (rise >= -kCrossoverRounding * score_.value()) return;

  std::vector<SharedCatchment> dropped;
  for (Id j = 0; j < size_of(differing); ++j) {
    if (differences.chosen(j)) (j < mine ? dropped : clusters_).push_back(differing[j]);
  }
  const std::vector<SharedCatchment> all = std::exchange(clusters_, {});
  list_unshared(all, dropped, clusters_);
  score_ = {};
  for (const SharedCatchment& cluster : clusters_) score_ += cluster->score;
}

void BestDraft::restore(Layout& layout) const {
  std::vector<SharedCatchment> clusters;
  list_unshared(clusters_, {}, clusters);
  layout.assign(clusters);
}

Draft BestDraft::plan() const {
  Draft plan;
  for (const SharedCatchment& cluster : clusters_) {
    if (cluster) plan.clusters.push_back(*cluster);
  }
  return plan;
}

}  // namespace mwcore::detail::limits
