#include "solvers/limits/moves/move.hpp"

#include <array>
#include <numeric>

namespace mwcore::detail::limits {
namespace {

// The centers in a region. Whole points are packed anew in all of it, and seldom as well as before.
constexpr double kSmallestRegion = 3;
constexpr double kLargestRegion = 8;
constexpr double kLargestExactRegion = 24;
constexpr int kTournament = 5;  // clusters, of which the best suited is taken

enum MoveKind { reallocate, shift, relocate, open, close, exchange, kKinds };

/// How often each kind is tried, where it applies.
constexpr std::array<double, kKinds> kOdds{1, 4, 2, 2, 2, 1};
constexpr double kAlsoShifts = 0.3;  // one that opens or closes; a neighbour may have to grow

constexpr int kSizingTries = 8;  // sites, of which about a third is large enough

class Proposal {
 public:
  Proposal(const Layout& layout, Random& random, Workspace& workspace)
      : layout_(layout), ground_(layout.ground()), random_(random), workspace_(workspace) {
    const double most =
        ground_.terms().allocator() == Allocator::whole ? kLargestRegion : kLargestExactRegion;
    size_ = static_cast<Index>(kSmallestRegion *
                               std::pow((most + 1) / kSmallestRegion, random.uniform()));
  }

  RegionMove make(const Objective& counts) {
    switch (draw_kind(counts)) {
      case reallocate: gather(point_of(needy()), size_); break;
      case shift: shift_near(); break;
      case relocate: relocate_spare(); break;
      case open: open_one(); break;
      case close: close_spare(); break;
      default: exchange_limits();
    }
    if (ground_.sites() != nullptr && !ground_.terms().ranges_alike()) match_sizes(counts);
    return std::move(move_);
  }

 private:
  MoveKind draw_kind(const Objective& counts) {
    std::array<double, kKinds> odds = kOdds;
    if (ground_.terms().allocator() != Allocator::whole) odds[reallocate] /= 4;
    if (layout_.k() >= counts.max_k) odds[open] = 0;
    if (layout_.k() <= counts.min_k) odds[close] = 0;
    if (ground_.sites() != nullptr || ground_.terms().centers_alike()) odds[exchange] = 0;
    std::partial_sum(odds.begin(), odds.end(), odds.begin());
    return static_cast<MoveKind>(
        std::upper_bound(odds.begin(), odds.end() - 1, random_.uniform() * odds.back()) -
        odds.begin());
  }

  bool chance(double probability) { return random_.uniform() < probability; }

  template <class Merit>
  Id tournament(const Merit& merit) {
    const std::vector<Id>& violators = layout_.violators();
    if (!violators.empty() && chance(0.5)) return violators[random_.below(violators.size())];
    Id best = layout_.random_slot(random_);
    for (int rivals = random_.below(kTournament); rivals > 0; --rivals) {
      const Id rival = layout_.random_slot(random_);
      if (merit(layout_[rival]) > merit(layout_[best])) best = rival;
    }
    return best;
  }

  /// A cluster that could do with help.
  Id needy() {
    return tournament(
        [](const Catchment& one) { return one.score.cost + one.center.price * one.load; });
  }
  /// One whose center is missed little.
  Id spare() {
    return tournament([](const Catchment& one) {
      return one.center.fixed ? -INFINITY
                              : one.score.opening_cost - one.loss - one.center.price * one.load;
    });
  }

  Id point_of(Id slot) {
    while (layout_[slot].pieces.empty()) slot = layout_.random_slot(random_);
    const Catchment& cluster = layout_[slot];
    if (ground_.terms().forbids_pairs() && chance(0.3)) return cluster.farthest;
    return cluster.pieces[random_.below(cluster.pieces.size())].point;
  }

  void gather(Id point, Index count) {
    layout_.add_nearest(point, count, move_.region, workspace_);
  }

  /// Returns its position.
  Id include(Id slot) {
    std::vector<Id>& region = move_.region;
    const auto position =
        static_cast<Id>(std::find(region.begin(), region.end(), slot) - region.begin());
    if (position == size_of(region)) region.push_back(slot);
    return position;
  }

  std::optional<Center> center_near(Id point, Id kind) {
    return ground_.near(
        point, kind,
        [&](Id site) {
          return layout_.taken()[site] == 0 && !(move_.opened && move_.opened->site == site) &&
                 std::none_of(move_.replaced.begin(), move_.replaced.end(),
                              [&](const auto& entry) { return entry.second.site == site; });
        },
        &random_);
  }

  void replace(Id position, Id point) {
    const Center& old = layout_[move_.region[position]].center;
    if (old.fixed) return;
    if (std::optional<Center> center = center_near(point, old.site)) {
      center->price = old.price * random_.uniform();
      move_.replaced.emplace_back(position, std::move(*center));
    }
  }

  void shift_near() {
    const Id slot = chance(0.5) ? needy() : layout_.random_slot(random_);
    const Id point = point_of(slot);
    gather(point, size_);
    include(slot);
    shift_one(point, size_of(move_.region));
  }

  /// One of the region's first centers, and mostly of the very first, goes to the point.
  void shift_one(Id point, Index among) {
    replace(static_cast<Id>(std::pow(random_.uniform(), 2) * static_cast<double>(among)), point);
  }

  void relocate_spare() {
    const Id slot = spare();
    const Id target = needy();
    const Id point = point_of(target);
    const Index each = 1 + size_ * 2 / 3;
    gather(point_of(slot), each);
    gather(point, each);
    include(target);
    replace(include(slot), point);
  }

  void open_one() {
    const Id slot = needy();
    const Id point = point_of(slot);
    gather(point, size_);
    include(slot);
    move_.opened = center_near(point, static_cast<Id>(ground_.terms().task().fixed.rows()));
    if (chance(kAlsoShifts))
      shift_one(point_of(move_.region[random_.below(move_.region.size())]), size_of(move_.region));
  }

  void close_spare() {
    const Id slot = spare();
    const Id point = point_of(slot);
    gather(point, size_ + 1);
    const auto closed = move_.region.begin() + include(slot);
    std::rotate(closed, closed + 1, move_.region.end());
    move_.closes = !layout_[slot].center.fixed && move_.region.size() > 1;
    if (move_.closes && chance(kAlsoShifts)) shift_one(point, size_of(move_.region) - 1);
  }

  /// Where the move leaves the wrong room for the region's load, another site opens or is replaced
  /// too. So sites of unequal size are exchanged two for one, one for two, and two for two.
  void match_sizes(const Objective& counts) {
    const Index staying = size_of(move_.region) - (move_.closes ? 1 : 0);
    const bool may_open = !move_.opened && !move_.closes && layout_.k() < counts.max_k;
    for (int tries = 0; tries < kSizingTries && !has_room(layout_, move_); ++tries) {
      const RegionMove before = move_;
      const Id position = random_.below(staying);
      const Id point = point_of(move_.region[random_.below(move_.region.size())]);
      if (may_open && chance(0.5)) {
        move_.opened = center_near(point, 0);
      } else if (move_.replaced.empty() || move_.replaced[0].first != position) {
        replace(position, chance(0.5) ? point : point_of(move_.region[position]));
      }
      if (!has_room(layout_, move_)) move_ = before;
    }
  }

  /// Two free centers take each other's places.
  void exchange_limits() {
    const std::array<Id, 2> slots{needy(), layout_.random_slot(random_)};
    for (const Id slot : slots) gather(point_of(slot), 1 + size_ * 2 / 3);
    if (slots[0] == slots[1] || layout_[slots[0]].center.fixed || layout_[slots[1]].center.fixed)
      return;
    for (const int one : {0, 1}) {
      Center center = layout_[slots[1 - one]].center;
      center.site = layout_[slots[one]].center.site;
      move_.replaced.emplace_back(include(slots[one]), std::move(center));
    }
  }

  const Layout& layout_;
  const Ground& ground_;
  Random& random_;
  Workspace& workspace_;
  Index size_;
  RegionMove move_;
};

}  // namespace

bool has_room(const Layout& layout, const RegionMove& move) {
  if (layout.ground().terms().may_leave()) return true;
  std::vector<Id> sites;
  double load = 0;
  for (const Id slot : move.region) {
    sites.push_back(layout[slot].center.site);
    load += layout[slot].load;
  }
  for (const auto& [position, center] : move.replaced) sites[position] = center.site;
  if (move.closes) sites.pop_back();
  if (move.opened) sites.push_back(move.opened->site);
  LoadRange room{0, 0};
  for (const Id site : sites) room += layout.ground().terms().range(site);
  return room.breach(load) == 0;
}

RegionMove propose(const Layout& layout, const Objective& counts, Random& random,
                   Workspace& workspace) {
  return Proposal(layout, random, workspace).make(counts);
}

}  // namespace mwcore::detail::limits
