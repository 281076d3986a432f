#include "solvers/limits/improve.hpp"

#include <deque>

#include "parts/annealing.hpp"
#include "solvers/limits/moves/best_draft.hpp"
#include "solvers/limits/moves/trial.hpp"

namespace mwcore::detail::limits {
namespace {

// The budget at effort 1: so many trials, or so much work, whichever ends first.
constexpr double kLeastTrials = 4000;
constexpr double kTrialsPerCenter = 2500;
constexpr double kMostWholeWork = 1.3e10;
constexpr double kMostExactWork = 4e9;  // an exact allocation leaves less to find
constexpr double kWorkPerPiece = 2e7;
constexpr double kRepairShare = 0.15;  // of that budget

/// In a center's mean cost over the root of its points. Few points make for a rough landscape.
constexpr double kHot = 0.07;
constexpr double kCold = 0.005;
constexpr double kAllowedRise = 2;             // temperatures; a trial that looks worse is given up
constexpr double kViolationTemperature = 0.1;  // now and then, one more point may break a limit
constexpr double kViolationRounding = 1e-9;

// With many centers, closing one and opening another seldom both pay at once. So the number may dip
// below a given k, and a price on each center keeps it near.
constexpr Index kLeastForDips = 30;
constexpr double kMostPointsForDips =
    25;  // for each center; with more, trials are too few to steer
constexpr double kDipShare = 0.01;
constexpr double kPriceDrift = 0.02;  // of a center's mean cost, in k trials
constexpr double kDipsEnd = 0.85;     // of a cooling

// Few centers get coolings of doubling length, until some in a row end where the last did.
constexpr Index kFewCenters = 30;
constexpr double kShortCoolings = 63;  // six of them, at effort 1
constexpr double kIdleCoolings = 3;
constexpr double kReheating = 15;    // of every other one, which leaves the basin of the best
constexpr double kSameValue = 0.01;  // of the first temperature

// Many centers stay hot: the crossover keeps what each region finds, so none needs to freeze. A
// cooling goes in stages, each from the best plan, so that the two differ in separate regions.
constexpr double kHotForMany = 0.8;   // of a point's mean cost; hotter than kHot in small clusters
constexpr double kCoolingOfMany = 6;  // the first temperature over the last
constexpr int kStages = 10;
constexpr double kQuench = 0.3;  // of the temperature, in the last stage

/// Beside one for each center, so that a crossover costs little against them.
constexpr Index kLeastTrialsPerCrossover = 50;

// The same for any number of threads. Among more centers, more trials keep out of each other's way.
constexpr Index kSmallestBatch = 6;
constexpr Index kLargestBatch = 48;

constexpr double kReportsInRun = 50;

class DraftSearch {
 public:
  DraftSearch(Context& context, const Ground& ground, Allocator allocator, Draft plan,
              const Objective& counts, Random& random)
      : context_(context),
        random_(random),
        counts_(counts),
        allowed_(counts),
        price_(counts.penalty),
        layout_(ground, std::move(plan)),
        best_(layout_, counts) {
    for (int thread = 0; thread < context.threads(); ++thread)
      trials_.emplace_back(context, layout_, allocator);
    for (const SharedCatchment& cluster : layout_.slots())
      pieces_ += static_cast<double>(cluster->pieces.size());
    const auto k = static_cast<double>(layout_.k());
    const double temperature = layout_.score().value() / k / std::sqrt(pieces_ / k);
    cooling_ = {kLeastTrials + kTrialsPerCenter * k,
                std::min(kWorkPerPiece * pieces_,
                         allocator == Allocator::whole ? kMostWholeWork : kMostExactWork),
                kHot * temperature, kCold * temperature};
    if (temperature == 0) cooling_.hot = cooling_.cold = std::numeric_limits<double>::min();
  }

  Draft anneal(double effort, double time_share) {
    allow_dips();
    reports_ = kReportsInRun * std::clamp(effort, 1.0, 100.0);
    if (layout_.k() <= kFewCenters) {
      anneal_few(effort, time_share);
    } else {
      anneal_many(effort, time_share);
    }
    return best_.plan();
  }

  Draft repair(double effort) {
    constexpr double kMostRepairEffort = 100;  // so that an unlimited effort still ends
    const double share = kRepairShare * std::clamp(effort, 1.0, kMostRepairEffort);
    const double most_work = context_.work() + share * std::max(cooling_.work, kMostExactWork);
    for (double trials = 0; trials < share * cooling_.moves && context_.work() < most_work &&
                            !best_.score().feasible() && !context_.must_stop();)
      trials += static_cast<double>(run_batch(cooling_.hot * kReheating));
    return best_.plan();
  }

 private:
  void anneal_few(double effort, double time_share) {
    Annealing annealing(context_, effort * kShortCoolings, time_share);
    Cooling cooling{cooling_.moves / kShortCoolings, cooling_.work / kShortCoolings, cooling_.hot,
                    cooling_.cold};
    reports_ /= std::sqrt(kShortCoolings);
    for (Index turn = 0, idle = 0;
         static_cast<double>(idle) < kIdleCoolings * std::max(effort, 1.0); ++turn) {
      cooling.hot = cooling_.hot * (turn % 2 == 0 ? kReheating : 1);
      const double before = best_.score().value();
      if (!annealing.next_cycle(cooling) || !cool(annealing, 1, 1)) break;
      const double margin = kSameValue * cooling_.hot;
      const bool agrees = before - best_.score().value() <= margin &&
                          layout_.score().value() - best_.score().value() <= margin;
      idle = agrees ? idle + 1 : 0;
    }
  }

  void anneal_many(double effort, double time_share) {
    Annealing annealing(context_, effort, time_share);
    Cooling cooling = cooling_;
    cooling.hot = std::max(cooling.hot, kHotForMany * layout_.score().value() / pieces_);
    cooling.cold = cooling.hot / kCoolingOfMany;
    while (annealing.next_cycle(cooling)) {
      for (int stage = 1; stage <= kStages; ++stage) {
        if (!cool(annealing, static_cast<double>(stage) / kStages, stage < kStages ? 1 : kQuench))
          return;
        if (stage < kStages) best_.restore(layout_);
      }
    }
  }

  /// Until the share `end` of the cycle is done, at `chill` times its temperature. False if the
  /// search is over.
  bool cool(Annealing& annealing, double end, double chill) {
    double next_report = 0;
    Index uncrossed = 0;  // trials
    while (annealing.done() < end && annealing.cooling() &&
           (best_.score().value() > 0 || counts_.penalty > 0 || !best_.score().feasible())) {
      const Index trials = run_batch(chill * annealing.temperature());
      annealing.count(trials);
      uncrossed += trials;
      if (uncrossed >= layout_.k() + kLeastTrialsPerCrossover || annealing.done() >= end) {
        best_.cross(layout_, context_.workspace());
        uncrossed = 0;
      }
      if (allowed_.min_k < counts_.min_k) steer_price(trials, annealing.done());
      if (annealing.done() < next_report) continue;
      next_report = annealing.done() + 1 / reports_;
      context_.report(best_.score().cost, best_.k());
    }
    return annealing.done() >= end;
  }

  void allow_dips() {
    const Terms& terms = layout_.ground().terms();
    const Index k = layout_.k();
    if (counts_.min_k < counts_.max_k || k < kLeastForDips ||
        pieces_ > kMostPointsForDips * static_cast<double>(k) ||
        (layout_.ground().sites() == nullptr && !terms.centers_alike()))
      return;
    double room = 0;
    for (const SharedCatchment& cluster : layout_.slots())
      room += terms.range(cluster->center.site).most;
    constexpr double kLeastSlack = 1.08;  // with less, a region can hardly spare a center
    if (room < kLeastSlack * terms.total_demand()) return;
    allowed_.min_k = k - 1 - static_cast<Index>(kDipShare * static_cast<double>(k));
    // In the plane, the cost falls with the root of k.
    price_ = (layout_.score().cost / 2 - layout_.score().opening_cost) / static_cast<double>(k);
  }

  void steer_price(Index trials, double done) {
    const auto k = static_cast<double>(counts_.max_k);
    const double depth = done < kDipsEnd ? (k - static_cast<double>(allowed_.min_k)) / 2 : 0.5;
    const double surplus = std::clamp(static_cast<double>(layout_.k()) - (k - depth), -1.0, 1.0);
    price_ += kPriceDrift * surplus * static_cast<double>(trials) / k * layout_.score().value() / k;
  }

  /// Works some moves out side by side, and makes those that are accepted and still possible.
  Index run_batch(double temperature) {
    const Index count = std::min(kSmallestBatch + layout_.k() / 4, kLargestBatch);
    const std::uint64_t seed = random_.bits();
    std::vector<std::vector<Replacement>> outcomes(count);
    const double before = trial_work();
    context_.for_each(count, batch_work_, [&](Index index, int thread) {
      Random random(seed, index);
      RegionTrial& trial = trials_[thread];
      const RegionMove move = propose(layout_, allowed_, random, trial.context().workspace());
      const double saving = move.closes ? price_ : move.opened ? -price_ : 0;
      std::vector<Replacement>& changes = outcomes[index];
      try {
        changes = trial.run(move, saving + kAllowedRise * temperature, random);
      } catch (const Overdue&) {
        return;
      }
      changes.erase(std::remove_if(changes.begin(), changes.end(),
                                   [&](const Replacement& change) {
                                     return !accepts(change, temperature, random);
                                   }),
                    changes.end());
    });
    batch_work_ = trial_work() - before;
    context_.workspace().spend(batch_work_);
    for (const std::vector<Replacement>& changes : outcomes) {
      for (const Replacement& change : changes) {
        const Index k = layout_.k() + size_of(change.fresh) - size_of(change.old);
        if (k < allowed_.min_k || k > allowed_.max_k || !layout_.admits(change)) continue;
        layout_.apply(change);
        best_.offer(layout_);
      }
    }
    return count;
  }

  [[nodiscard]] bool accepts(const Replacement& change, double temperature, Random& random) const {
    const double luck = -std::log1p(-random.uniform());
    if (std::abs(change.violation_rise) > kViolationRounding)
      return change.violation_rise < (best_.score().feasible() ? 0 : luck * kViolationTemperature);
    const auto more = static_cast<double>(size_of(change.fresh) - size_of(change.old));
    return change.rise + more * price_ <= luck * temperature;
  }

  double trial_work() {
    double total = 0;
    for (RegionTrial& trial : trials_) total += trial.context().work();
    return total;
  }

  Context& context_;
  Random& random_;
  Objective counts_;
  Objective allowed_;  // with the dips
  double price_;       // of a center, in a move
  Layout layout_;
  BestDraft best_;
  std::deque<RegionTrial> trials_;  // by thread
  double pieces_ = 0;
  Cooling cooling_{};
  double reports_ = 0;  // in a cycle
  double batch_work_ = INFINITY;
};

}  // namespace

Draft improve(Context& context, const Ground& ground, Allocator allocator, Draft plan,
              const Objective& counts, double effort, double time_share, Random& random) {
  return DraftSearch(context, ground, allocator, std::move(plan), counts, random)
      .anneal(effort, time_share);
}

Draft repair(Context& context, const Ground& ground, Draft plan, const Objective& counts,
             double effort, Random& random) {
  return DraftSearch(context, ground, ground.terms().allocator(), std::move(plan), counts, random)
      .repair(effort);
}

}  // namespace mwcore::detail::limits
