#include "methods/finishing.hpp"

#include "clusters/descent.hpp"
#include "clusters/seeding.hpp"
#include "clusters/survey.hpp"
#include "geometry/median.hpp"

namespace mwcore::detail {
namespace {
constexpr int kMostRounds = 100;
}

void finish_exactly(Partition& partition, Index required, Random& random) {
  Context& context = partition.context();
  for (int round = 0; round < kMostRounds; ++round) {
    grow(partition, required, random);
    settle(partition, {1e-8, 1000, true});
    const double before = partition.cost();
    if (!context.must_stop()) solve_centers(partition, kExact);
    const Index moved = survey(partition, partition.all());
    context.report(partition.cost(), partition.size());
    if (partition.drop_empty()) continue;
    if (moved == 0 || partition.cost() >= before || context.must_stop()) break;
  }
  grow(partition, required, random);
}

void finish_closely(Partition& partition, Index required, double effort, Random& random) {
  Context& context = partition.context();
  // An iteration has to gain more where it costs more.
  const double tolerance =
      (has_cheap_steps(context.metric()) ? 3e-5 : 2e-4) / std::clamp(effort, 0.1, 1000.0);
  // In many dimensions a cluster borders on more than its neighbours, so surveys come often.
  const Index iterations = partition.rows().n > 3 ? 4 : 1000;
  for (int round = 0; round < kMostRounds; ++round) {
    grow(partition, required, random);
    const bool settled = settle(partition, {tolerance, iterations, true});
    const double before = partition.cost();
    if (context.must_stop()) break;
    survey(partition, partition.all());
    context.report(partition.cost(), partition.size());
    if (!partition.drop_empty() && settled && before - partition.cost() <= 3 * tolerance * before)
      break;
  }
  grow(partition, required, random);
  if (!context.must_stop()) solve_centers(partition, 1e-3 * tolerance);
}

}  // namespace mwcore::detail
