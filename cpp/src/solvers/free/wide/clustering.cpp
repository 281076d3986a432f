#include "solvers/free/wide/clustering.hpp"

#include <cmath>

namespace mwcore::detail {
namespace {

constexpr Index kRunPoints = 128;      // for a thread at a time
constexpr Index kMostBatchRuns = 128;  // keeps the list of their changes short

// The centers move several times in a pass, which saves passes, if each has so many visits between.
constexpr Index kMostStages = 4;
constexpr Index kVisitsPerStage = 16;

/// A move of length s changes a distance by about s / sqrt(n). The reach starts at this times that,
/// and is then steered so that the share kYield of the doubtful points changes sides.
constexpr double kFirstDeviations = 3;
constexpr double kYield = 0.05;
constexpr double kLeastReach = 0.02;
constexpr double kMostReachChange = 1.4;

/// The lists are renewed once so many times the work of that has been spent with them.
constexpr double kListLife = 3;
constexpr std::size_t kNewcomersOneIn = 3;  // with more, all the centers cost little extra

/// A cluster of this many points gets half the momentum; among few, borders do not creep.
constexpr double kHalfMomentumMembers = 20;

/// An r is renewed when it is off by this share. The cost is then off by half its square.
constexpr float kStaleRadius = 0.02F;
// The least r, as shares of the cluster's spread, so that no point pins its center, and of the
// point's length, below which a distance is noise.
constexpr float kLeastOfSpread = 0.1F;
constexpr float kLeastOfLength = 1e-3F;
constexpr float kLeastRadius = 1e-9F;
/// A distance of this share of the length still has two digits in single precision.
constexpr double kSharpShare = 0.01;

}  // namespace

Clustering::Clustering(Context& context, const QuantizedPoints& points, const Matrix& start,
                       Index fixed, Index slots)
    : context_(context),
      points_(points),
      centers_(context.metric(), points.frame(), slots),
      turnover_(slots + 1),
      scratch_(context.threads()),
      reach_(static_cast<float>(kFirstDeviations / std::sqrt(start.cols()))) {
  for (Id j = 0; j < start.rows(); ++j)
    centers_.open(j, start.row(j), j < fixed, context.workspace());
  Member blank{};
  blank.list.fill(centers_.none());
  members_.assign(points.size(), blank);
  renew_lists(1);  // a center must not move before it has all its points
}

std::vector<Id> Clustering::open_centers() const {
  std::vector<Id> ids;
  for (Id j = 0; j < centers_.none(); ++j) {
    if (centers_.is_open(j)) ids.push_back(j);
  }
  return ids;
}

Matrix Clustering::places() const {
  const std::vector<Id> ids = open_centers();
  Matrix places(size_of(ids), points_.frame().n);
  for (Index j = 0; j < places.rows(); ++j) places.row(j) = centers_.place(ids[j]);
  return places;
}

double Clustering::cost() const {
  double total = 0;
  for (Id j = 0; j < centers_.none(); ++j) total += centers_.is_open(j) ? centers_[j].cost : 0;
  return total;
}

double Clustering::mean_margin() const {
  double margins = 0;
  double distances = 0;
  for (Index i = 0; i < points_.size(); ++i) {
    if (members_[i].r == 0) continue;
    margins += points_.weight(i) * members_[i].margin;
    distances += points_.weight(i) * members_[i].distance;
  }
  return margins / distances;
}

std::vector<std::vector<Id>> Clustering::clusters() const {
  std::vector<std::vector<Id>> clusters(centers_.none());
  for (Id j = 0; j < centers_.none(); ++j) clusters[j].reserve(centers_[j].members);
  for (Id i = 0; i < points_.size(); ++i) {
    if (members_[i].r > 0) clusters[members_[i].list[0]].push_back(i);
  }
  return clusters;
}

void Clustering::divide(const std::vector<Division>& divisions) {
  std::vector<Id> moved;
  Id slot = 0;
  for (const Division& division : divisions) {
    while (centers_.is_open(slot)) ++slot;
    centers_.open(slot, division.opens, false, context_.workspace());
    if (!centers_[division.center].fixed)
      centers_.move(division.center, division.stays, context_.workspace());
    moved.push_back(slot);
  }
  if (lists_are_old() || kNewcomersOneIn * moved.size() > open_centers().size())
    return renew_lists(1);
  pass(Look::newcomers, 1, moved);
}

void Clustering::close(const std::vector<Id>& ids) {
  for (const Id j : ids) centers_.close(j);
  pass(Look::doubtful, 1);
  if (homeless()) renew_lists(1);
}

void Clustering::visit_all() { pass(Look::listed, stages_for(points_.size())); }

void Clustering::visit_doubtful() {
  if (lists_are_old()) return renew_lists(stages_for(points_.size()));
  pass(Look::doubtful, stages_for(visits_));
  const double yield = static_cast<double>(moves_ + 1) / static_cast<double>(visits_ + 1);
  const double change =
      std::clamp(std::sqrt(yield / kYield), 1 / kMostReachChange, kMostReachChange);
  reach_ = static_cast<float>(std::clamp(reach_ * change, kLeastReach, 1.0));
}

void Clustering::renew_lists(Index stages) {
  pass(Look::all, stages, open_centers());
  renewed_at_ = context_.work();
}

bool Clustering::lists_are_old() const {
  return context_.work() - renewed_at_ >
         kListLife * static_cast<double>(points_.size()) * visit_work(centers_.none());
}

double Clustering::visit_work(Index rivals) const {
  return 150 + points_.frame().width * (0.7 + static_cast<double>(rivals) / 32);
}

Index Clustering::stages_for(Index visits) const {
  return std::clamp<Index>(visits / (kVisitsPerStage * centers_.none()), 1, kMostStages);
}

bool Clustering::homeless() const {
  for (Index i = 0; i < points_.size(); ++i) {
    if (members_[i].r == 0 && points_.weight(i) > 0) return true;
  }
  return false;
}

bool Clustering::blunt() const {
  double surplus = 0;
  for (Index i = 0; i < points_.size(); ++i) {
    if (members_[i].r == 0) continue;
    const double length = std::sqrt(centers_.quantized()[members_[i].list[0]].square);
    surplus += points_.weight(i) * (cost_at(members_[i].distance) - cost_at(kSharpShare * length));
  }
  return !(surplus > 0) || homeless();
}

void Clustering::push_ahead(double momentum) {
  for (Id j = 0; j < centers_.none(); ++j) {
    if (!centers_.is_open(j)) continue;
    const auto members = static_cast<double>(centers_[j].members);
    centers_.set_momentum(j, momentum * members / (members + kHalfMomentumMembers));
  }
  relocate_all();
}

void Clustering::pass(Look look, Index stages, const std::vector<Id>& rivals) {
  rival_ids_ = rivals;
  rivals_.clear();
  for (const Id j : rivals) rivals_.push_back(centers_.quantized()[j]);
  const Index runs = (points_.size() + kRunPoints - 1) / kRunPoints;
  const double run_work = kRunPoints * visit_work(size_of(rivals));
  visits_ = moves_ = 0;
  for (Index stage = 0; stage < stages; ++stage) {
    for (Index run = stage; run < runs; run += stages * kMostBatchRuns) {
      runs_.resize(std::min(kMostBatchRuns, (runs - run + stages - 1) / stages));
      context_.for_each(
          size_of(runs_), run_work * static_cast<double>(runs_.size()),
          [&](Index i, int thread) { visit_run(look, run + i * stages, runs_[i], thread); });
      apply_changes();
    }
    relocate_all();
    for (Index j = 0; j < size_of(rivals); ++j) rivals_[j] = centers_.quantized()[rivals[j]];
  }
}

bool Clustering::doubtful(const Member& member) const {
  const float travel = centers_[member.list[0]].travel + centers_[member.list[1]].travel;
  return member.margin < reach_ * (travel - member.travel) || !centers_.is_open(member.list[0]);
}

void Clustering::visit_run(Look look, Index run, Run& outcome, int thread) {
  Scratch& scratch = scratch_[thread];
  Workspace& workspace = context_.workspace(thread);
  const QuantizedKernels& kernel = kernels().quantized;
  const Index width = points_.frame().width;
  scratch.ids.resize(kRunPoints);
  Index count = 0;
  for (Index i = run * kRunPoints; i < std::min((run + 1) * kRunPoints, points_.size()); ++i) {
    scratch.ids[count] = static_cast<Id>(i);
    count += (look != Look::doubtful || doubtful(members_[i])) && points_.weight(i) > 0 ? 1 : 0;
  }
  outcome.changes.clear();
  outcome.visits = count;
  Digit* room = scratch.digits.reserve(kRunPoints * width);
  scratch.points.resize(count);
  if (!rivals_.empty()) {
    for (Index at = 0; at < count; ++at)
      scratch.points[at] = points_.at(scratch.ids[at], room + at * width, workspace);
    scratch.candidates.resize(count * kListed);
    kernel.shortlist(scratch.points.data(), static_cast<int>(count), rivals_.data(),
                     static_cast<int>(rivals_.size()), static_cast<int>(width),
                     scratch.candidates.data(), workspace.tile.reserve(kMostTilePoints * width));
  }
  for (Index at = 0; at < count; ++at) {
    const Id i = scratch.ids[at];
    if (rivals_.empty() && at + 2 < count) points_.prefetch(scratch.ids[at + 2]);
    const Quantized point = rivals_.empty() ? points_.at(i, room, workspace) : scratch.points[at];
    visit(i, point, look, rivals_.empty() ? nullptr : &scratch.candidates[at * kListed], outcome);
  }
  workspace.spend(8 * kRunPoints + static_cast<double>(count) * visit_work(size_of(rivals_)));
}

void Clustering::visit(Id i, const Quantized& point, Look look, const Candidate* candidates,
                       Run& outcome) {
  Member& member = members_[i];
  const Id own = member.list[0];
  Squares squares;
  squares.fill(INFINITY);
  if (look == Look::all) std::fill(member.list.begin() + 1, member.list.end(), centers_.none());
  if (member.r > 0) {
    kernels().quantized.squares(point, centers_.quantized(), member.list.data(),
                                look == Look::all ? 4 : kListed, points_.frame().width,
                                squares.data());
  }
  if (candidates != nullptr) enlist(member, squares, candidates);
  choose(member, points_.weight(i), squares);
  const float r = squares[0] < INFINITY ? radius_for(member, point) : 0;
  if (r == 0) member.list.fill(centers_.none());
  if (member.list[0] == own && std::abs(r - member.r) <= kStaleRadius * r) return;
  outcome.changes.push_back({i, own, std::exchange(member.r, r)});
}

float Clustering::radius_for(const Member& member, const Quantized& point) const {
  if (centers_.squared()) return 1;
  return std::max({member.distance,
                   kLeastOfSpread * static_cast<float>(centers_[member.list[0]].spread),
                   kLeastOfLength * std::sqrt(point.square), kLeastRadius});
}

/// Each candidate that is new takes the place of the farthest on the list, if it is nearer.
void Clustering::enlist(Member& member, Squares& squares, const Candidate* candidates) const {
  const bool blank = std::all_of(squares.begin() + 1, squares.end(),
                                 [](float square) { return square == INFINITY; });
  for (int rank = 0, taken = 0; rank < kListed && taken + 1 < kListed; ++rank) {
    float* farthest =
        blank ? &squares[taken + 1] : &*std::max_element(squares.begin() + 1, squares.end());
    if (!(candidates[rank].square < *farthest)) return;
    const Id center = rival_ids_[candidates[rank].center];
    bool known = false;
    for (const Id listed : member.list) known |= listed == center;
    if (known) continue;
    *farthest = candidates[rank].square;
    member.list[farthest - squares.data()] = center;
    ++taken;
  }
}

/// Hartigan's rule. With u as the point's share of a center's pull, leaving it saves d^2 / (1 - u)
/// and joining it costs d^2 / (1 + u). Puts the best center first on the list, and the next second.
void Clustering::choose(Member& member, double weight, Squares& squares) const {
  const double pull = member.r > 0 ? weight / member.r : 0;
  Squares values;
  for (int rank = 0; rank < kListed; ++rank)
    values[rank] = static_cast<float>(pull * centers_[member.list[rank]].give);
  for (int rank = 0; rank < kListed; ++rank) {
    const float share = std::min(values[rank], RunningCenters::kMostShare);
    values[rank] = squares[rank] / (rank == 0 ? 1 - share : 1 + share);
  }
  const RunningCenters::State& own = centers_[member.list[0]];
  if (own.members == 1 && !own.fixed && squares[0] < INFINITY) values[0] = 0;
  const auto exchange = [&](Index a, Index b) {
    std::swap(member.list[a], member.list[b]);
    std::swap(squares[a], squares[b]);
    std::swap(values[a], values[b]);
  };
  const auto find_runner_up = [&] {
    Index best = 1;
    float least = values[1];
    for (Index rank = 2; rank < kListed; ++rank) {
      best = values[rank] < least ? rank : best;
      least = std::min(least, values[rank]);
    }
    exchange(1, best);
  };
  find_runner_up();
  if (values[1] < values[0]) {
    exchange(0, 1);
    find_runner_up();
  }
  member.distance = std::sqrt(squares[0]);
  member.detour = std::sqrt(values[1]);
  member.margin = member.detour - std::sqrt(values[0]);
  member.travel = centers_[member.list[0]].travel + centers_[member.list[1]].travel;
}

/// Returns the number of changes.
Index Clustering::count_changes() {
  Index count = 0;
  for (const Run& run : runs_) {
    visits_ += run.visits;
    count += size_of(run.changes);
    for (const Change& change : run.changes) {
      const Id to = members_[change.point].list[0];
      if (to == change.from) continue;
      ++moves_;
      ++turnover_[to];
      ++turnover_[change.from];
    }
  }
  return count;
}

void Clustering::apply_changes() {
  const Index count = count_changes();
  // Each center takes its changes in the same order, whichever thread it falls to.
  const Index width = points_.frame().width;
  const int parts = context_.threads();
  context_.for_each(parts, static_cast<double>(count * width), [&](Index part, int thread) {
    Workspace& workspace = context_.workspace(thread);
    Digit* room = scratch_[thread].digits.reserve(width);
    const auto mine = [&](Id j) { return j % parts == part && centers_.is_open(j); };
    for (const Run& run : runs_) {
      for (const auto& [i, from, old_r] : run.changes) {
        const Id to = members_[i].list[0];
        const double weight = points_.weight(i);
        if (mine(from) && from != to)
          centers_.update(from, points_.at(i, room, workspace), weight, old_r, 0, workspace);
        if (mine(to))
          centers_.update(to, points_.at(i, room, workspace), weight, from == to ? old_r : 0,
                          members_[i].r, workspace);
      }
    }
  });
}

void Clustering::relocate_all() {
  constexpr Index kRunCenters = 8;
  context_.for_runs(centers_.none(), kRunCenters, 3.0 * centers_.none() * points_.frame().width,
                    [&](const Selection& run, int thread) {
                      for (Index j = run.first; j < run.first + run.count; ++j)
                        centers_.relocate(static_cast<Id>(j), context_.workspace(thread));
                    });
}

}  // namespace mwcore::detail
