#include "geometry/natural_step.hpp"

namespace mwcore::detail {
namespace {

/// In mean distances per mean gradient. A uniform disc needs 1.5, and a ball 1.3.
constexpr double kNaturalLength = 1.4;
/// A step that gains nothing is cut to this share, and tried so many times in all.
constexpr double kNaturalRetreat = 0.35;
constexpr int kNaturalAttempts = 3;

}  // namespace

std::optional<double> natural_step(const Metric& metric, Cloud& cloud, double* center) {
  const Index n = cloud.n();
  double* memory = cloud.workspace().step_vectors.reserve(2 * n);
  Coordinates x(center, n);
  Coordinates gradient(memory, n);
  Coordinates trial(memory + n, n);
  const Sums sums = metric.sums(cloud, center, 0, gradient.data());
  if (sums.cost == 0 || sums.square == 0) return std::nullopt;
  double length = kNaturalLength * sums.cost / sums.square / sums.weight;
  for (int attempt = 0; attempt < kNaturalAttempts; ++attempt) {
    trial = x - length * gradient;
    const double gain = sums.cost - metric.cost(cloud, trial.data());
    if (gain > 0) {
      x = trial;
      return gain / sums.cost;
    }
    length *= kNaturalRetreat;
  }
  return std::nullopt;
}

}  // namespace mwcore::detail
