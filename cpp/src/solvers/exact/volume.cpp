#include "solvers/exact/volume.hpp"

namespace mwcore::detail::branching {
namespace {

/// A step aims at most this share above the bound: without a plan, the cutoff is far off.
constexpr double kFarthestAim = 0.3;
constexpr double kBeyondCutoff = 1e-3;  // of it, so that the steps do not dwindle on the way there
constexpr double kShareOfMeanScale = 0.3;  // in every scale, so that a multiplier can leave 0

// The pace rises after a gain, and falls after so many steps without one.
constexpr double kQuickening = 1.2;
constexpr double kSlowing = 0.66;
constexpr int kStepsBeforeSlowing = 15;
constexpr double kLeastPace = 1e-4;
constexpr double kMostPace = 2;

// A new subgradient's share in the direction.
constexpr double kMostBlend = 0.07;
constexpr double kLeastBlend = 0.01;

}  // namespace

double climb(Subproblem& subproblem, Ascent& ascent, double cutoff, int steps,
             const Context& context) {
  Vector& u = ascent.multipliers;
  Vector& direction = ascent.direction;
  const Vector& missing = subproblem.missing();
  const auto opened = [&] {
    const std::vector<char>& marks = subproblem.choice().opened();
    return Eigen::Map<const Eigen::VectorX<char>>(marks.data(), size_of(marks)).cast<double>();
  };
  subproblem.clip(u);
  double best = subproblem.solve(u, false);
  if (direction.size() == 0) direction = missing;
  if (ascent.shares.size() == 0) ascent.shares = opened();
  subproblem.blend(1);
  // A heavy point's multiplier has farther to go.
  const auto clients = static_cast<double>(subproblem.clients());
  const double total = u.head(subproblem.clients()).lpNorm<1>();
  const double mean = (total > 0 ? total : cutoff) / clients;
  Vector scales = u.cwiseAbs().array() / mean + kShareOfMeanScale;
  // A quota's has as far as those of a center's clients together.
  scales.tail(u.size() - subproblem.clients())
      .setConstant(clients / std::max(ascent.shares.sum() - kOutlets, 1.0));
  Vector trial;
  bool solved = missing.isZero(0);
  for (int step = 0, idle = 0; step < steps && best < cutoff && !solved && !context.out_of_time();
       ++step) {
    const double aim = std::min(cutoff * (1 + kBeyondCutoff) - best,
                                kFarthestAim * std::max(std::abs(best), mean * clients));
    const double norm = direction.cwiseAbs2().dot(scales);
    trial = u + (norm > 0 ? ascent.pace * aim / norm : 0) * scales.cwiseProduct(direction);
    subproblem.clip(trial);
    const double bound = subproblem.solve(trial, false);
    if (bound == INFINITY) return bound;
    solved = missing.isZero(0);
    const double along = missing.cwiseProduct(scales).dot(direction);
    const double own = missing.cwiseAbs2().dot(scales);
    const double shortest = (norm - along) / std::max(norm - 2 * along + own, kLeastMu);
    const double blend =
        std::max(std::clamp(shortest, kLeastBlend, kMostBlend), 1.0 / (++ascent.steps + 1));
    direction += blend * (missing - direction);
    ascent.shares += blend * (opened() - ascent.shares);
    subproblem.blend(std::max(blend, 1.0 / (step + 2)));
    if (bound > best || solved) {
      best = bound;
      u.swap(trial);
      idle = 0;
      if (along >= 0) ascent.pace = std::min(ascent.pace * kQuickening, kMostPace);
    } else if (++idle % kStepsBeforeSlowing == 0) {
      ascent.pace = std::max(ascent.pace * kSlowing, kLeastPace);
    }
  }
  return best >= cutoff ? best : subproblem.solve(u, true);
}

}  // namespace mwcore::detail::branching
