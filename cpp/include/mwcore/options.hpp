#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <variant>
#include <vector>

#include "mwcore/points.hpp"

namespace mwcore {

/// The default method: seeding, descent, and a search that relocates centers.
struct Search {
  /// Scales the work of the search. 0 leaves only seeding and descent.
  double effort = 1;
};

/// What the published methods have in common.
struct Schedule {
  /// The smoothing of each stage, in the data's units.
  std::vector<double> mu{1, 0.5, 0.2, 0.1, 0.01};
  /// Moreau ends a stage when |gradient| <= tol (|x| + 1); DCA and ABDCA when |step| < tol.
  double tol = 1e-6;
  /// For all stages together. Each gets an equal share of what is left.
  Index max_iter = 10000;
  /// With a penalty, merges are tried every so many iterations ...
  Index merge_period = 1;
  /// ... on pairs of centers no farther apart than this quantile of all pairs.
  double merge_quantile = 0.1;
  /// Fills the `centers` of the result's trace, which takes iterations * k * n numbers.
  bool keep_centers = false;
};

/// Gradient descent on the Moreau envelope (arXiv:2604.02540).
struct Moreau : Schedule {
  /// The step length is step * mu / total weight. Between 0 and 2.
  double step = 1.8;
};

/// The difference-of-convex algorithm.
struct DCA : Schedule {};

/// DCA with an adaptive line search along each step d.
struct ABDCA : Schedule {
  /// A length t is accepted if the smoothed objective falls by alpha t^2 |d|^2.
  double alpha = 0.05;
  /// Shortens t after a failure. Between 0 and 1.
  double beta = 0.01;
  /// Lengthens t after two successes in a row. At least 1.
  double gamma = 2;
};

using Method = std::variant<Search, Moreau, DCA, ABDCA>;

/// The state of a solve that is under way.
struct Progress {
  Index iteration = 0;
  /// An estimate while the search works on a sample.
  double objective = 0;
  Index k = 0;
  /// The share of the planned work that is done, from 0 to 1.
  double fraction = 0;
  /// During a proof: the gap so far, of the goal while that is being proven.
  std::optional<double> gap{};
};

/// What a call may use of the machine. Neither member changes a result.
struct Resources {
  /// At most this many. By default, the processors available, up to a container's CPU quota and
  /// OMP_NUM_THREADS.
  std::optional<int> threads;
  /// Called on the calling thread about 20 times a second. Throw from it to abandon the call.
  std::function<void()> checkpoint;
};

struct Options : Resources {
  Method method = Search{};
  /// Starting centers, without the fixed ones or after them. Each moves to the nearest site.
  std::optional<Matrix> init;
  /// Independent runs, of which the best is returned.
  Index restarts = 1;
  std::uint64_t seed = 0;
  /// In seconds. Labelling the points for the result comes after it.
  std::optional<double> time_limit;
  /// Called on the calling thread after each iteration. Return true to stop.
  std::function<bool(const Progress&)> progress;
  /// Also prove a lower bound. The search then gets half of the time limit.
  bool certify = false;
  /// Certify, and go on until the proven gap is at most this share. 0 proves the optimum.
  std::optional<double> max_gap{};
};

}  // namespace mwcore
