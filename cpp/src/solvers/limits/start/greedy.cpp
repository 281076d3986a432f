#include "solvers/limits/start/greedy.hpp"

#include <unordered_set>

#include "parts/site_index.hpp"

namespace mwcore::detail::limits {
namespace {

constexpr Index kSweepRun = 64;      // neighbouring points, which share ...
constexpr Index kSweepChoices = 32;  // ... the centers nearest to the first of them

class GreedySweep {
 public:
  GreedySweep(Context& context, const Ground& ground, const Objective& counts)
      : ground_(ground),
        terms_(ground.terms()),
        workspace_(context.workspace()),
        counts_(counts),
        rest_(terms_.total_demand()) {
    for (const Piece& client : terms_.clients()) {
      order_.push_back(client.point);
      if (terms_.allocator() == Allocator::whole)
        overshoot_ = std::max(overshoot_, terms_.demand(client.point));
    }
    if (ground.has_places()) sort_in_space(context, terms_.task().rows, order_, kSweepRun);
  }

  /// Centers that lack for the least count are spread along the sweep, before it or after.
  Draft run(const Centers& centers, bool spread_first) {
    for (const Center& center : centers) open(center);
    if (spread_first) spread();
    const Index length = ground_.has_places() ? kSweepRun : 1;
    for (Index first = 0; first < size_of(order_); first += length) {
      run_ = {&order_[first], 0, std::min(length, size_of(order_) - first)};
      listed_.clear();
      for (Index i = 0; i < run_.count; ++i) serve(i);
    }
    spread();
    for (Catchment& one : plan_.clusters) {
      one.score.k = 1;
      one.score.opening_cost = ground_.opening_cost(one.center.site);
      one.score.violation += terms_.load_violation(one.center.site, one.load);
    }
    return std::move(plan_);
  }

 private:
  [[nodiscard]] const LoadRange& range(Id j) const {
    return terms_.range(plan_.clusters[j].center.site);
  }
  [[nodiscard]] double lack(Id j) const {
    const double missing = range(j).least - plan_.clusters[j].load;
    return missing > 0 ? missing + overshoot_ : 0;
  }
  /// What it can take, and still leave enough for the centers that lack some.
  [[nodiscard]] double room(Id j) const {
    const double spare = rest_ - lacking_ + kLoadRounding * terms_.total_demand() / 1e3;
    return std::min(range(j).most - plan_.clusters[j].load, lack(j) + std::max(spare, 0.0));
  }
  [[nodiscard]] bool takes(Id j, double demand) const {
    return room(j) >= demand * (terms_.limits().split ? kLoadRounding : 1 - kLoadRounding);
  }

  void open(Center center) {
    const auto j = static_cast<Id>(plan_.k());
    if (ground_.sites() == nullptr) center.site = j;
    taken_.insert(center.site);
    if (j == places_.rows()) places_.conservativeResize(2 * j + 1, center.place.size());
    places_.row(j) = center.place;
    plan_.clusters.emplace_back().center = std::move(center);
    lacking_ += lack(j);
  }

  bool open_near(Id point) {
    if (plan_.k() >= counts_.max_k) return false;
    const Vacant vacant = [&](Id site) { return taken_.count(site) == 0; };
    const std::optional<Center> center = ground_.near(point, 0, vacant, nullptr);
    if (center) open(*center);
    return center.has_value();
  }

  /// At even steps of the demand.
  void spread() {
    const Index wanted = counts_.min_k - plan_.k();
    double due = 0.5;
    for (const Id point : order_) {
      due += static_cast<double>(wanted) * terms_.demand(point) / terms_.total_demand();
      while (due >= 1 && plan_.k() < counts_.min_k && open_near(point)) --due;
    }
    for (Index i = 0; plan_.k() < counts_.min_k && open_near(order_[i % size_of(order_)]);) ++i;
  }

  void list(Id j) {
    listed_.push_back(j);
    table_.resize(std::max(table_.size(), listed_.size() * kSweepRun));
    ground_.distances(&plan_.clusters[j].center, 1, run_, &table_[(listed_.size() - 1) * kSweepRun],
                      0, workspace_);
    terms_.bar_pairs(run_.ids, run_.count, plan_.clusters[j].center.site,
                     &table_[(listed_.size() - 1) * kSweepRun]);
  }

  void list_nearest(Id point, double demand) {
    std::vector<std::pair<double, Id>> nearest;
    const Index count = listed_.empty() && run_.count > 1 ? kSweepChoices : 1;
    ground_.each_distance(point, places_, plan_.k(), workspace_, [&](Id j, double distance) {
      if ((size_of(nearest) == count && distance >= nearest.back().first) || !takes(j, demand))
        return;
      const std::pair entry(distance, j);
      nearest.insert(std::upper_bound(nearest.begin(), nearest.end(), entry), entry);
      if (size_of(nearest) > count) nearest.pop_back();
    });
    for (const auto& [distance, j] : nearest) list(j);
  }

  /// The listed center that is cheapest with its price, has room and is within reach; or -1.
  [[nodiscard]] Id choose(Index i, double demand) const {
    const double rate = terms_.demand(run_.ids[i]) / terms_.weight(run_.ids[i]);
    std::pair<double, Id> best(INFINITY, -1);
    for (Index at = 0; at < size_of(listed_); ++at) {
      const double distance = table_[at * kSweepRun + i];
      const Center& center = plan_.clusters[listed_[at]].center;
      const double priced =
          terms_.unit_cost(run_.ids[i], center.site, distance) + rate * center.price;
      if (priced < best.first && distance <= terms_.reach() && takes(listed_[at], demand))
        best = {priced, listed_[at]};
    }
    return best.second;
  }

  /// At a listed center, else at the nearest with room, else at a new one; -1 if nowhere.
  Id find_room(Index i, double demand) {
    if (const Id j = choose(i, demand); j >= 0) return j;
    list_nearest(run_.ids[i], demand);
    if (const Id j = choose(i, demand); j >= 0) return j;
    if (open_near(run_.ids[i])) list(static_cast<Id>(plan_.k() - 1));
    return choose(i, demand);
  }

  void serve(Index i) {
    const Id point = run_.ids[i];
    const double whole = terms_.demand(point);
    for (double demand = whole;;) {
      Id j = find_room(i, demand);
      const bool breaks = j < 0;
      if (breaks) j = listed_.empty() ? 0 : listed_.back();
      if (breaks && terms_.may_leave() && demand == whole) {
        plan_.clusters[j].pieces.push_back({point, false, 1, true});
        plan_.clusters[j].score.cost += terms_.task().pair_rule().left_out(point);
        rest_ -= whole;
        return;
      }
      const bool all = breaks || room(j) >= demand * (1 - kLoadRounding);
      const double amount = all ? demand : room(j);
      Catchment& cluster = plan_.clusters[j];
      cluster.pieces.push_back({point, amount < whole, whole > 0 ? amount / whole : 1});
      const Index at = std::find(listed_.begin(), listed_.end(), j) - listed_.begin();
      if (!breaks)
        cluster.score.cost +=
            cluster.pieces.back().share * terms_.weight(point) *
            terms_.unit_cost(point, cluster.center.site, table_[at * kSweepRun + i]);
      cluster.score.violation += static_cast<double>(breaks);
      lacking_ -= lack(j);
      cluster.load += amount;
      lacking_ += lack(j);
      rest_ -= amount;
      demand -= amount;
      if (all) return;
    }
  }

  const Ground& ground_;
  const Terms& terms_;
  Workspace& workspace_;
  Objective counts_;
  std::vector<Id> order_;
  Draft plan_;
  Matrix places_;  // of its centers, with rows to spare
  std::unordered_set<Id> taken_;
  double rest_;           // the demand that is not yet served
  double lacking_ = 0;    // to the least loads
  double overshoot_ = 0;  // by which a whole point may pass one

  Selection run_{};
  std::vector<Id> listed_;
  std::vector<double> table_;  // the run's distances, a row for each listed center
};

}  // namespace

Draft greedy_draft(Context& context, const Ground& ground, const Centers& centers,
                   const Objective& counts) {
  GreedySweep sweep(context, ground, counts);
  Draft plan = GreedySweep(sweep).run(centers, true);
  // Centers that were placed without regard to the limits can be worse than new ones.
  const Centers fixed(centers.begin(), centers.begin() + ground.terms().task().fixed.rows());
  const bool forbids = ground.terms().forbids_pairs();
  if (!plan.feasible() || !forbids) plan.keep_better(sweep.run(fixed, !forbids), counts);
  return plan;
}

}  // namespace mwcore::detail::limits
