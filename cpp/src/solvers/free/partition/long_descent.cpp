#include "solvers/free/partition/long_descent.hpp"

#include "solvers/free/partition/borders.hpp"
#include "solvers/free/partition/rounds.hpp"

namespace mwcore::detail {
namespace {

/// The momentum is t / (t + delay), up to a limit.
constexpr double kMomentumDelay = 1.5;
constexpr double kMostLongMomentum = 0.9;
/// Gains that shrink faster than this come from the medians alone, and momentum would overshoot.
constexpr double kQuickDecay = 0.1;
/// Gains die away like a power of the iteration's number, so that the last third of the iterations
/// gained about as much as all further ones would.
constexpr Index kTellingOneIn = 3;
constexpr Index kLeastTelling = 2;
constexpr Index kMostTelling = 12;       // at full momentum, worth over a hundred plain iterations
constexpr double kIterationShare = 0.2;  // of the tolerance, for one iteration

}  // namespace

double gain_to_come(const std::vector<double>& costs, Index least_window) {
  const Index window = std::clamp(size_of(costs) / kTellingOneIn, least_window, kMostTelling);
  if (window >= size_of(costs)) return INFINITY;
  const auto [least, most] = std::minmax_element(costs.end() - window - 1, costs.end());
  return *most - *least;
}

bool descend_far(Partition& partition, const StoppingRule& rule) {
  Context& context = partition.context();
  Rounds rounds(partition);
  Borders borders(partition);
  std::vector<double> costs{partition.cost()};
  const double tolerance = kIterationShare * rule.tolerance;
  double streak = 0;  // iterations since the momentum last had to be dropped
  double last_gain = INFINITY;
  for (Index iteration = 0; iteration < rule.max_iterations; ++iteration) {
    if (context.must_stop()) return false;
    const double enough = rule.tolerance * costs.back();
    const double negligible = kRestTolerance * tolerance * costs.back() / partition.size();
    const bool moving = rounds.choose_clusters();
    rounds.locate_all(kStepTolerance * tolerance,
                      std::min(kMostLongMomentum, streak / (streak + kMomentumDelay)));
    borders.allocate(Borders::Look::likely, negligible);
    const double gain = costs.back() - partition.cost();
    costs.push_back(partition.cost());
    bool settled = !moving || gain_to_come(costs, kLeastTelling) <= enough;
    if (settled) {
      borders.allocate(Borders::Look::certain, negligible);
      settled = costs.back() - partition.cost() <= kIterationShare * enough;
      costs.back() = partition.cost();
    }
    context.report(costs.back(), partition.size());
    if (settled) return true;
    streak = gain > kQuickDecay * std::max(last_gain, 0.0) ? streak + 1 : 0;
    last_gain = gain;
  }
  return false;
}

}  // namespace mwcore::detail
