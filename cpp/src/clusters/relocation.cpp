#include "clusters/relocation.hpp"

#include <cmath>

#include "clusters/descent.hpp"
#include "clusters/seeding.hpp"
#include "clusters/splitting.hpp"
#include "clusters/survey.hpp"

namespace mwcore::detail {
namespace {

/// A change this small, as a share of the scale, is a return to the same place.
constexpr double kNoChange = 3e-4;

// Of the random moves.
constexpr double kLocalShare = 0.4;    // are near ones
constexpr double kPartialShare = 0.5;  // of those, go part of the way, to win single points
constexpr double kPlannedShare = 0.3;  // of the far ones, go to the host's planned site
constexpr double kMostEntrants = 64;

double gain_of(const Cluster& cluster) { return cluster.gain; }
double thrift_of(const Cluster& cluster) { return -cluster.loss; }

/// The best by `key` of a few clusters from `first` on. Their number is random too, so that
/// some draws are greedy and some blind.
Id tournament(const Partition& partition, Id first, double (*key)(const Cluster&), Random& random) {
  const Id choices = partition.size() - first;
  const auto entrants =
      static_cast<int>(std::pow(std::min(choices + 1.0, kMostEntrants), random.uniform()));
  Id best = first + random.below(choices);
  for (int entrant = 1; entrant < entrants; ++entrant) {
    const Id other = first + random.below(choices);
    if (key(partition.clusters[other]) > key(partition.clusters[best])) best = other;
  }
  return best;
}

}  // namespace

Relocator::Relocator(Partition& partition, const Goal& goal, Random& random)
    : partition_(partition), goal_(goal), random_(random), trials_(partition.context().threads()) {}

void Relocator::refresh() {
  settle(partition_, {1e-4 / partition_.size(), 10});
  review(partition_.all());
  grow(partition_, goal_.required(), random_);
  double gains = 0;
  for (const Cluster& cluster : partition_.clusters) gains += cluster.gain;
  scale_ = std::max(gains, 1e-6 * partition_.cost()) / partition_.size();
}

void Relocator::rebalance() {
  const double penalty = goal_.penalty.value_or(0);
  do {
    refresh();
    const std::vector<Id> hosts = ranked(partition_, 0, gain_of);
    const std::vector<Id> spare = ranked(partition_, partition_.fixed(), thrift_of);
    batch_.clear();
    for (Index i = 0; i < size_of(hosts); ++i) {
      // The loss is taken before the neighbours have moved in, which can win most of it back.
      // The gain is from a rough plan, and so falls short too.
      const double gain = partition_.clusters[hosts[i]].gain;
      const double loss = i < size_of(spare) ? 0.5 * partition_.clusters[spare[i]].loss : INFINITY;
      if (gain > loss && hosts[i] != spare[i]) aim(batch_.emplace_back().move, spare[i], hosts[i]);
      if (goal_.penalty && 1.5 * gain > penalty) aim(batch_.emplace_back().move, kNone, hosts[i]);
      if (goal_.penalty && loss < penalty) aim(batch_.emplace_back().move, spare[i], kNone);
    }
    if (partition_.context().must_stop()) return;
    partition_.context().for_each(size_of(batch_), batch_work(), [&](Index i, int thread) {
      batch_[i].move.allowance = penalty_saved(batch_[i].move) - 1e-2 * scale_;
      attempt(batch_[i], thread);
    });
  } while (commit() > partition_.size() / 200);
}

Index Relocator::explore(double temperature) {
  batch_.resize(std::clamp<int>(partition_.size() / 12, 16, 256));
  const std::uint64_t seed = random_.bits();
  partition_.context().for_each(size_of(batch_), batch_work(), [&](Index i, int thread) {
    Random random(seed, i);
    Move& move = batch_[i].move;
    if (random.uniform() < kLocalShare && partition_.size() > partition_.fixed()) {
      propose_near(move, random, thread);
    } else {
      propose_far(move, random, thread);
    }
    move.allowance = penalty_saved(move) - temperature * scale_ * std::log(1 - random.uniform());
    attempt(batch_[i], thread);
  });
  commit();
  return size_of(batch_);
}

void Relocator::propose_near(Move& move, Random& random, int thread) const {
  const Id closed = partition_.fixed() + random.below(partition_.size() - partition_.fixed());
  const Neighbours& neighbours = partition_.clusters[closed].neighbours;
  const bool stays = neighbours.count == 0 || random.uniform() < 0.5;
  aim(move, closed, stays ? closed : neighbours.ids[random.below(neighbours.count)]);
  Coordinates site(move.site.data(), size_of(move.site));
  if (draw_site(partition_, move.host, random, thread, site.data())) {
    if (random.uniform() >= kPartialShare) return;
  } else if (stays) {
    return aim(move, kNone, kNone);
  } else {
    site = partition_.centers.row(move.host);
  }
  site += random.uniform() * (partition_.centers.row(closed).transpose() - site);
  partition_.metric().retract(site.data());
}

void Relocator::propose_far(Move& move, Random& random, int thread) const {
  const Id fixed = partition_.fixed();
  Id closed = partition_.size() > fixed ? tournament(partition_, fixed, thrift_of, random) : kNone;
  Id host = tournament(partition_, 0, gain_of, random);
  if (goal_.penalty && random.uniform() < 0.5) (random.uniform() < 0.5 ? closed : host) = kNone;
  aim(move, closed, host);
  if (host == kNone || random.uniform() < kPlannedShare) return;
  if (!draw_site(partition_, host, random, thread, move.site.data())) aim(move, kNone, kNone);
}

void Relocator::aim(Move& move, Id closed, Id host) const {
  move.closed = closed;
  move.host = host;
  if (host == kNone) return;
  const std::vector<double>& planned = partition_.clusters[host].site;
  const double* site = planned.empty() ? partition_.center(host) : planned.data();
  move.site.assign(site, site + partition_.rows().n);
}

double Relocator::penalty_saved(const Move& move) const {
  return goal_.penalty.value_or(0) *
         ((move.closed != kNone ? 1 : 0) - (move.host != kNone ? 1 : 0));
}

void Relocator::attempt(Attempt& attempt, int thread) {
  const Move& move = attempt.move;
  attempt.kept = false;
  const bool opens = move.host != kNone;
  if (move.closed == kNone && (!opens || partition_.size() >= goal_.k)) return;
  if (!opens && partition_.clusters[move.closed].neighbours.count == 0) return;
  Trial& trial = trials_[thread];
  if (!trial.run(partition_, move, scale_, partition_.context().workspace(thread))) return;
  if (opens && move.closed != kNone && std::abs(trial.rise()) < kNoChange * scale_) return;
  attempt.kept = true;
  trial.export_changes(attempt.changes);
}

double Relocator::batch_work() const {
  const Index points = partition_.rows().count / partition_.size() + 16;
  return partition_.context().cost_of(30 * points * size_of(batch_), 8);
}

Index Relocator::commit() {
  const Id opened = partition_.size();
  changed_.assign(opened + 1, 0);
  Index count = 0;
  for (Attempt& attempt : batch_) {
    const auto taken = [&](const Change& change) {
      return change.id != opened && changed_[change.id] != 0;
    };
    if (!attempt.kept || std::any_of(attempt.changes.begin(), attempt.changes.end(), taken))
      continue;
    if (attempt.move.closed == kNone && partition_.size() >= goal_.k) continue;
    apply(attempt, opened);
    ++count;
  }
  std::vector<Id> ids;
  for (Id j = 0; j < partition_.size(); ++j) {
    if (j >= opened || changed_[j] != 0) ids.push_back(j);
  }
  if (count > 0) review(ids);
  return count;
}

/// The opened center takes the closed one's number, or a new one.
void Relocator::apply(Attempt& attempt, Id opened) {
  const Move& move = attempt.move;
  const Id place = move.closed != kNone ? move.closed : partition_.size();
  if (move.closed == kNone) partition_.open(Matrix::Zero(1, partition_.rows().n));
  for (Change& change : attempt.changes) {
    changed_[change.id] = 1;
    if (change.id == move.closed && move.host != kNone) continue;
    const Id j = change.id == opened ? place : change.id;
    Cluster& cluster = partition_.clusters[j];
    std::copy(change.center.begin(), change.center.end(), partition_.center(j));
    cluster.members.swap(change.members);
    cluster.cost = change.cost;
    cluster.note_change(change.churn);
    if (j == move.host || j == place) cluster.site.clear();
  }
}

/// Surveys these clusters. Those that have no points go first, so that none returns to them.
void Relocator::review(const std::vector<Id>& ids) {
  std::vector<Id> renumbered;
  Id dropped = 0;
  for (const Id j : ids) {
    if (j >= partition_.fixed() && partition_.clusters[j].members.empty()) {
      ++dropped;
    } else {
      renumbered.push_back(j - dropped);
    }
  }
  const Id before = partition_.size();
  partition_.drop_empty();
  if (partition_.size() != before - dropped) renumbered = partition_.all();
  survey(partition_, renumbered);
  plan_splits(partition_, renumbered, random_.bits());
}

}  // namespace mwcore::detail
