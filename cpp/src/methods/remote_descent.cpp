#include "methods/remote_descent.hpp"

#include <algorithm>

namespace mwcore::detail {
namespace {

constexpr int kMostPasses = 60;
constexpr double kTolerance = 1e-5;  // a pass is dear, and one that gains less is not worth it
constexpr int kPatience = 2;

/// sum w d / sum w |g|^2 inverts the curvature of a round cluster, and is Weiszfeld's step but
/// for a factor near 1.
Vector natural_steps(const CenterSums& sums) {
  const auto weight = sums.weight().array();
  const auto square = sums.square().array();
  return (square > 0).select(sums.cost().array() / weight / square, 0);
}

}  // namespace

CenterSums descend_remotely(Context& context, const Task& task, const RemotePass& pass,
                            Solution& solution) {
  const Metric& metric = context.metric();
  Matrix& x = solution.centers;
  const double mu = 1e-6 * solution.objective / task.total_weight;
  CenterSums here = pass(x, mu);
  const Vector natural = natural_steps(here);
  Vector steps = natural;
  for (int passes = 1, idle = 0; passes < kMostPasses && idle < kPatience && !context.must_stop();
       ++passes) {
    Matrix y = x;
    for (Index j = task.fixed.rows(); j < x.rows(); ++j) {
      y.row(j) -= steps[j] * here.gradient().row(j);
      metric.retract(y.row(j).data());
    }
    CenterSums there = pass(y, mu);
    const double gain = here.cost().sum() - there.cost().sum();

    // Barzilai and Borwein's step for each center, from the bend that it has just met.
    for (Index j = task.fixed.rows(); j < x.rows(); ++j) {
      const double bend =
          (y.row(j) - x.row(j)).dot(there.gradient().row(j) - here.gradient().row(j));
      const double secant = bend > 0 ? (y.row(j) - x.row(j)).squaredNorm() / bend : 2 * steps[j];
      steps[j] = std::min({secant, (gain > 0 ? 3 : 0.5) * steps[j], 20 * natural[j]});
    }
    idle = std::abs(gain) <= kTolerance * here.cost().sum() ? idle + 1 : 0;
    if (gain > 0) {
      x = std::move(y);
      here = std::move(there);
    }
    context.report(here.cost().sum(), x.rows());
  }
  return here;
}

}  // namespace mwcore::detail
