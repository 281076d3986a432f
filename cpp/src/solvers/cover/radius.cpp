// The least radius, by covers at ever shorter ones. Few points bind, so a large input is covered
// by way of some active points, which the missed ones join (Chen and Chen, "New relaxation-based
// algorithms for the optimal solution of the continuous and discrete p-center problems", 2009).
#include <array>
#include <numeric>

#include "geometry/bounded_median.hpp"
#include "solvers/cover/search.hpp"

namespace mwcore::detail::cover {
namespace {

/// A share by which the radius is to fall, and the effort for that. Each is taken until it fails.
constexpr std::array<std::pair<double, double>, 5> kRadiusSteps{
    {{0.2, 0.001}, {0.05, 0.003}, {0.012, 0.01}, {0.003, 0.04}, {0, 1}}};
constexpr double kLeastFreeStep = 1e-6;
constexpr double kRadiusWork = 2.5e10;   // nominal cycles at effort 1, for one kind of places
constexpr double kDearRadiusWork = 6e9;  // where it goes into the lists, more than the search
constexpr double kMovesPerPair = 8;      // of a center and a point, at effort 1
constexpr double kFewestCoverMoves = 100;
constexpr double kBeforeProof = 0.03;  // of the moves; most covers are found within them
constexpr double kEffortForProof = 0.1;
constexpr double kEffortWithSpare = 0.2;  // annealing is dearer than weighting
/// With at most so many points for each center, and pairs with the sites, all are active.
constexpr Index kActivePerCenter = 60;
constexpr Index kMostActivePairs = 20000000;

constexpr int kMostEnclosings = 40;
constexpr double kRoughEnclosing = 1e-4;
constexpr double kFineEnclosing = 1e-11;
constexpr Index kWidestFine = 4;  // columns; with more, only the last radius is worked out finely

class RadiusSearch {
 public:
  explicit RadiusSearch(CoverSearch& search)
      : search_(search),
        context_(search.context),
        task_(search.task),
        k_(task_.objective.max_k - search.fixed.centers.rows()),
        penalties_(task_.rows.count, 1),
        active_(search.clients.size()) {
    const Index points = size_of(active_);
    all_active_ = points <= kActivePerCenter * k_ &&
                  points * size_of(search.candidates.stations()) <= kMostActivePairs;
  }

  void run() {
    search_.centers = search_.filled(spread(), k_);
    keep_if_better(search_.centers);
    if (k_ == 0) return;
    const bool convex = !task_.sites && task_.objective.max_k == 1 && !task_.leaving.allowed() &&
                        context_.metric().traits().flat;
    for (const Places kind : convex ? std::vector<Places>() : search_.stages()) {
      const bool dear = kind == Places::crossings || search_.candidates.plentiful();
      end_ = context_.work() +
             (dear ? kDearRadiusWork : kRadiusWork) * std::max(search_.effort, kBeforeProof);
      if (kind == Places::crossings) {
        all_active_ = false;
        std::fill(active_.begin(), active_.end(), 0);  // crossings grow with their square
        enclose_clusters(search_.centers, kRoughEnclosing);
      }
      for (const auto& [step, effort] : kRadiusSteps) {
        while (radius_ > 0 && lasts() && cover(kind, shorter(step), effort * search_.effort)) {
        }
      }
    }
    end_ = convex ? INFINITY : context_.work() + kRadiusWork * kEffortForProof * search_.effort;
    if (!task_.sites) enclose_clusters(search_.centers, kFineEnclosing);
  }

 private:
  bool lasts() { return context_.work() < end_ && !context_.must_stop(); }

  [[nodiscard]] double shorter(double step) const {
    const double least = task_.sites ? 4 * kReachRounding : kLeastFreeStep;
    return std::min(radius_ * (1 - std::max(step, least)), task_.pair_rule().reach);
  }

  /// The start, and then for free centers the farthest point again and again (Gonzalez, 1985).
  Plan spread() {
    Plan plan = search_.centers;
    if (task_.sites || active_.empty()) return plan;
    Vector gaps = measure(plan).distances;
    while (plan.centers.rows() < k_ && !context_.must_stop()) {
      Index farthest = 0;
      gaps.maxCoeff(&farthest);
      active_[farthest] = 1;
      const Plan next = search_.candidates.at({search_.clients[farthest]});
      gaps = gaps.cwiseMin(measure(next).distances);
      plan = joined(plan, next);
    }
    return plan;
  }

  /// For each client. Those of the fixed centers have the label k.
  Assignment measure(const Plan& plan) {
    Assignment found = nearest_places(context_, task_, plan.centers, search_.clients);
    found.labels = (search_.to_fixed.array() < found.distances.array())
                       .select(static_cast<Id>(k_), found.labels);
    found.distances = found.distances.cwiseMin(search_.to_fixed);
    return found;
  }

  /// The least beyond which no more than the spare weight lies.
  [[nodiscard]] double radius_of(const Vector& distances) const {
    if (!task_.leaving.allowed()) return distances.size() > 0 ? distances.maxCoeff() : 0;
    std::vector<std::pair<double, Id>> order;
    order.reserve(distances.size());
    for (Index i = 0; i < distances.size(); ++i)
      order.emplace_back(distances[i], search_.clients[i]);
    std::sort(order.begin(), order.end(), std::greater<>());
    const PairRule rule = task_.pair_rule();
    double room = task_.leaving.room();
    for (const auto& [distance, point] : order) {
      room -= rule.volume(point);
      if (room < 0) return distance;
    }
    return 0;
  }

  Assignment keep_if_better(const Plan& plan) {
    Assignment found = measure(plan);
    const double radius = radius_of(found.distances);
    if (radius >= radius_) return found;
    radius_ = radius;
    search_.centers = search_.filled(plan, k_);
    search_.announce(radius);
    return found;
  }

  /// For each center, the farthest of its points beyond the radius that is not active yet.
  bool activate_missed(const Assignment& found, double radius) {
    std::vector<std::pair<double, Index>> farthest(k_ + 1, {radius, -1});
    for (Index i = 0; i < size_of(active_); ++i) {
      auto& entry = farthest[found.labels[i]];
      if (active_[i] == 0 && found.distances[i] > entry.first) entry = {found.distances[i], i};
    }
    bool any = false;
    for (const auto& [distance, i] : farthest) {
      if (i >= 0) active_[i] = 1;
      any = any || i >= 0;
    }
    return any;
  }

  /// True if the radius has fallen.
  bool cover(Places kind, double reach, double effort) {
    const double before = radius_;
    const bool free = kind == Places::crossings || (!task_.sites && search_.candidates.plentiful());
    Plan plan = search_.centers;
    if (task_.leaving.allowed()) {
      if (cover_but_spare(kind, reach, effort, plan)) keep_if_better(plan);
    } else {
      CoverWeights penalties = penalties_;  // those of a failure would mislead the next search
      activate_missed(measure(plan), reach);
      while (lasts() && cover_active(kind, reach, effort, plan, penalties)) {
        penalties_ = penalties;
        if (free) enclose_active(plan);
        if (!activate_missed(keep_if_better(plan), reach)) break;
      }
    }
    const bool fine = kind == Places::crossings && task_.rows.n <= kWidestFine;
    if (free && radius_ < before)
      enclose_clusters(search_.centers, fine ? kFineEnclosing : kRoughEnclosing);
    search_.pulse();
    return radius_ <= reach;
  }

  bool cover_but_spare(Places kind, double reach, double effort, Plan& plan) {
    const std::vector<Id> points = search_.open_points(reach);
    Listing listing = search_.list(kind, points, reach, plan);
    const std::int64_t left =
        cover_most(context_, listing.sets, search_.weights_of(points), listing.chosen,
                   search_.spare(), kEffortWithSpare * effort, search_.random, [] {});
    plan = pick(listing.places, listing.chosen);
    return left <= search_.spare();
  }

  bool cover_active(Places kind, double reach, double effort, Plan& plan, CoverWeights& penalties) {
    std::vector<Id> points;
    CoverWeights weights;
    for (Index i = 0; i < size_of(active_); ++i) {
      if ((active_[i] == 0 && !all_active_) || search_.to_fixed[i] <= reach) continue;
      points.push_back(search_.clients[i]);
      weights.push_back(penalties[points.back()]);
    }
    const Listing listing = search_.list(kind, points, reach, plan);
    Holding holding(listing.sets, std::move(weights), listing.chosen);
    const double moves = effort * kMovesPerPair * static_cast<double>(k_ * size_of(points));
    const auto look = [&](double most) {
      return cover_all(context_, listing.sets, holding, kFewestCoverMoves + most,
                       std::min(end_ - context_.work(), effort * kRadiusWork + kSmallWork),
                       search_.random);
    };
    const bool last = effort >= search_.effort;
    if (!look(last ? kBeforeProof * moves : moves)) {
      if (!last || !reaches_all(listing.sets, size_of(points))) return false;
      const SetCover other = cover_elements(context_, listing.sets, size_of(points), k_,
                                            kEffortForProof * effort, search_.random);
      if (size_of(other.chosen) <= k_) {
        plan = search_.filled(pick(listing.places, other.chosen), k_);
        return true;
      }
      if (other.least > k_ || !look(moves)) return false;
    }
    for (Index i = 0; i < size_of(points); ++i) penalties[points[i]] = holding.weights()[i];
    plan = pick(listing.places, holding.chosen());
    return true;
  }

  static bool reaches_all(const Sets& sets, Index elements) {
    std::vector<char> reached(elements);
    for (const std::vector<Id>& set : sets) {
      for (const Id i : set) reached[i] = 1;
    }
    return std::count(reached.begin(), reached.end(), 0) == 0;
  }

  /// Moves each free center to the middle of its cluster's least ball, while that gains.
  void enclose_clusters(Plan plan, double tolerance) {
    Assignment found = measure(plan);
    for (int round = 0; round < kMostEnclosings && lasts(); ++round) {
      const double before = radius_;
      Sets members(k_ + 1);
      for (Index i = 0; i < size_of(active_); ++i) {
        if (found.distances[i] <= radius_) members[found.labels[i]].push_back(search_.clients[i]);
      }
      enclose_each(members, plan, tolerance);
      found = keep_if_better(plan);
      if (k_ == 1 || radius_ >= before * (1 - std::max(tolerance, kLeastFreeStep))) return;
    }
  }

  /// A center in the middle of its active points misses fewer of the others.
  void enclose_active(Plan& plan) {
    std::vector<Id> points;
    std::vector<double> to_fixed;
    for (Index i = 0; i < size_of(active_); ++i) {
      if (active_[i] == 0 && !all_active_) continue;
      points.push_back(search_.clients[i]);
      to_fixed.push_back(search_.to_fixed[i]);
    }
    const Assignment found = nearest_places(context_, task_, plan.centers, points);
    Sets members(k_);
    for (Index i = 0; i < size_of(points); ++i) {
      if (found.distances[i] < to_fixed[i]) members[found.labels[i]].push_back(points[i]);
    }
    enclose_each(members, plan, kRoughEnclosing);
  }

  void enclose_each(const Sets& members, Plan& plan, double tolerance) {
    context_.for_each(k_, context_.cost_of(size_of(active_), 100), [&](Index j, int thread) {
      enclose_cluster(members[j], plan.centers.row(j).data(), tolerance,
                      context_.workspace(thread));
    });
  }

  /// The ball of a few points, which the farthest others join.
  void enclose_cluster(const std::vector<Id>& members, double* center, double tolerance,
                       Workspace& workspace) const {
    const Metric& metric = context_.metric();
    Vector trial = ConstCoordinates(center, task_.rows.n);
    std::vector<std::pair<double, Id>> order(members.size());
    std::vector<Id> few;
    double least = INFINITY;
    for (double inner = -1; !members.empty() && !context_.out_of_time();) {
      Cloud(task_.rows, all_of(members), workspace).each([&](const Block& block, Index first) {
        const double* distances = metric.distances(block, trial.data(), workspace);
        for (Index i = 0; i < block.count; ++i)
          order[first + i] = {distances[i], members[first + i]};
      });
      const auto end = order.begin() + std::min<Index>(size_of(order), 2 * task_.rows.n + 4);
      std::partial_sort(order.begin(), end, order.end(), std::greater<>());
      if (order[0].first < least) std::copy_n(trial.data(), trial.size(), center);
      least = std::min(least, order[0].first);
      if (order[0].first <= inner * (1 + tolerance) ||
          std::find(few.begin(), few.end(), order[0].second) != few.end())
        return;
      std::for_each(order.begin(), end, [&](const auto& one) { few.push_back(one.second); });
      Cloud cloud(task_.rows, all_of(few), workspace);
      inner = enclose(metric, cloud, trial.data(), 0, tolerance);
    }
  }

  static constexpr double kSmallWork = 3e7;  // nominal cycles that any search may take

  CoverSearch& search_;
  Context& context_;
  const Task& task_;
  Index k_;                   // without the fixed centers
  double radius_ = INFINITY;  // of the centers in hand
  double end_ = 0;            // of the work
  CoverWeights penalties_;    // for each point; they last from one radius to the next
  std::vector<char> active_;  // for each client
  bool all_active_;
};

}  // namespace

void shrink_radius(CoverSearch& search) { RadiusSearch(search).run(); }

}  // namespace mwcore::detail::cover
