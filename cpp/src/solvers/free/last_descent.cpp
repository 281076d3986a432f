#include "solvers/free/last_descent.hpp"

#include "geometry/median.hpp"
#include "solvers/free/partition/descent.hpp"
#include "solvers/free/partition/growth.hpp"
#include "solvers/free/partition/long_descent.hpp"
#include "solvers/free/partition/reassignment.hpp"
#include "solvers/free/stochastic.hpp"

namespace mwcore::detail {
namespace {

constexpr Index kLongDescent = 1000;  // iterations; in effect, until it gains no more
constexpr StoppingRule kBeforeMedians{1e-8, kLongDescent};

// A close descent ends at these gains, as shares of the cost at effort 1. An iteration has to gain
// more where it costs more.
constexpr double kCheapStepGain = 3e-5;
constexpr double kLineSearchGain = 2e-4;
constexpr double kLeastEffort = 0.1;  // the effort scales them, within these limits
constexpr double kMostEffort = 1000;
constexpr double kReassignmentGain = 3;    // times that, since a reassignment costs more
constexpr double kGainToCome = 5;          // times that, for all the iterations that are left out
constexpr double kMedianTolerance = 1e-3;  // of that
/// Times that after a stochastic descent, which leaves only small gains, but a long run of them.
constexpr double kGainAfterChains = 0.2;

/// Scales the cap on rounds to one on the iterations of a descent that needs no reassignments.
constexpr Index kIterationsPerRound = 4;

// A descent by passes.
constexpr double kPassGain = 1e-5;       // a pass is dear, and one that gains less is not worth it
constexpr int kIdlePasses = 2;           // in a row end it, since one may have had a poor step
constexpr double kPassSmoothing = 1e-6;  // of the mean distance; only rounds the corners
constexpr double kStepGrowth = 3;        // after a gain
constexpr double kStepShrink = 0.5;      // after a loss
constexpr double kLongestStep = 20;      // times the natural one

/// In up to three dimensions, where a cluster borders on its few neighbours alone.
bool descend_among_neighbours(Partition& partition, double gain) {
  Context& context = partition.context();
  const bool rule_met = descend(partition, {gain, kLongDescent}, Reporting::each_iteration);
  const double before = partition.cost();
  if (context.must_stop()) return false;
  reassign(partition, partition.all());
  context.report(partition.cost(), partition.size());
  return rule_met && before - partition.cost() <= kReassignmentGain * gain * before;
}

/// sum w d / sum w |g|^2 inverts the curvature of a round cluster, and is Weiszfeld's step but
/// for a factor near 1.
Vector natural_steps(const CenterSums& sums) {
  const auto weight = sums.weight().array();
  const auto square = sums.square().array();
  return (square > 0).select(sums.cost().array() / weight / square, 0);
}

}  // namespace

bool descend_exactly(Partition& partition, Index min_k, Random& random, int most_rounds) {
  Context& context = partition.context();
  bool converged = false;
  for (int round = 0; round < most_rounds && !converged; ++round) {
    grow(partition, min_k, random);
    descend(partition, kBeforeMedians, Reporting::each_iteration);
    const double before = partition.cost();
    const bool stopping = context.must_stop();
    if (!stopping) move_to_medians(partition, kExact);
    const Index moved = reassign(partition, partition.all());
    context.report(partition.cost(), partition.size());
    if (partition.drop_empty()) continue;
    if (stopping) break;
    converged = moved == 0 || partition.cost() >= before;
  }
  grow(partition, min_k, random);
  return converged;
}

bool descend_closely(Partition& partition, Index min_k, double effort, Random& random,
                     int most_rounds) {
  Context& context = partition.context();
  double gain = (has_cheap_steps(context.metric()) ? kCheapStepGain : kLineSearchGain) /
                std::clamp(effort, kLeastEffort, kMostEffort);
  if (suits_stochastic_descent(partition, effort)) {
    descend_stochastically(partition, effort, random);
    gain *= kGainAfterChains;
  }
  bool converged = false;
  for (int round = 0; round < most_rounds && !converged; ++round) {
    grow(partition, min_k, random);
    const bool rule_met =
        partition.rows().n > 3
            ? descend_far(partition, {kGainToCome * gain, kIterationsPerRound * most_rounds})
            : descend_among_neighbours(partition, gain);
    converged = !partition.drop_empty() && rule_met;
    if (!converged && context.must_stop()) break;
  }
  grow(partition, min_k, random);
  // One center has no borders that could shift, so its exact median is the answer.
  const double tolerance = partition.size() == 1 ? kExact : kMedianTolerance * gain;
  if (!context.must_stop()) move_to_medians(partition, tolerance);
  return converged;
}

bool descend_by_passes(Context& context, const Task& task, Matrix& centers, double cost,
                       int most_passes) {
  Matrix& x = centers;
  const double mu = kPassSmoothing * cost / task.total_weight;
  CenterSums here = sums_at(context, task, x, mu);
  const Vector natural = natural_steps(here);
  Vector steps = natural;
  int idle = 0;
  for (int passes = 1; passes < most_passes && idle < kIdlePasses && !context.must_stop();
       ++passes) {
    Matrix y = x;
    for (Index j = task.fixed.rows(); j < x.rows(); ++j) {
      y.row(j) -= steps[j] * here.gradient().row(j);
      context.metric().retract(y.row(j).data());
    }
    CenterSums there = sums_at(context, task, y, mu);
    const double gain = here.cost().sum() - there.cost().sum();

    // Barzilai and Borwein's step for each center, from the bend that it has just met.
    for (Index j = task.fixed.rows(); j < x.rows(); ++j) {
      const double bend =
          (y.row(j) - x.row(j)).dot(there.gradient().row(j) - here.gradient().row(j));
      const double secant = bend > 0 ? (y.row(j) - x.row(j)).squaredNorm() / bend : 2 * steps[j];
      steps[j] = std::min(
          {secant, (gain > 0 ? kStepGrowth : kStepShrink) * steps[j], kLongestStep * natural[j]});
    }
    idle = std::abs(gain) <= kPassGain * here.cost().sum() ? idle + 1 : 0;
    if (gain > 0) {
      x = std::move(y);
      here = std::move(there);
    }
    context.report(here.cost().sum(), x.rows());
  }
  return idle == kIdlePasses;
}

}  // namespace mwcore::detail
