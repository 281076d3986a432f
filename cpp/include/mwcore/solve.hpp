// Every function here throws std::invalid_argument for bad input, with the cause in its message.
#pragma once

#include <optional>
#include <vector>

#include "mwcore/distance.hpp"
#include "mwcore/infeasible.hpp"
#include "mwcore/load_limit.hpp"
#include "mwcore/options.hpp"
#include "mwcore/points.hpp"
#include "mwcore/result.hpp"
#include "mwcore/sites.hpp"
#include "mwcore/unserved.hpp"

namespace mwcore {

/// Minimise sum_i weights_i * min_j distance(center_j - point_i), plus penalty * k if given.
struct Problem {
  Problem() = default;
  Problem(const Points& data, std::optional<Index> count = std::nullopt) : points(data), k(count) {}

  Points points;
  /// The number of centers, fixed ones included. With neither k nor a penalty, it is chosen.
  std::optional<Index> k;
  /// One for each point, none negative. By default all 1.
  std::optional<Vector> weights;
  Distance distance;
  /// The cost of one center. Not together with k.
  std::optional<double> penalty;
  /// An upper limit when k is not given. The published methods start from it, by default 20.
  std::optional<Index> max_k;
  /// Centers that stay where they are.
  std::optional<Matrix> fixed;
  /// Where the other centers may stand. By default anywhere.
  std::optional<Sites> sites;
  /// One for each site, paid if it is used. With neither k nor a penalty, they set the number.
  std::optional<Vector> site_costs;
  /// The most demand that a center serves. With this or `max_distance`, and no k, penalty or site
  /// costs, the result has the fewest centers that were found to be enough.
  std::optional<LoadLimit> capacity;
  /// The least demand that a center serves.
  std::optional<LoadLimit> min_load;
  /// One for each point: what fills a capacity. By default the weights.
  std::optional<Vector> demands;
  /// Several centers may share a point.
  bool split = false;
  /// No point of positive weight or demand is served from farther away.
  std::optional<double> max_distance;
  /// `worst` needs k, and `covered` needs k and `max_distance`.
  Goal goal = Goal::sum;
  /// Whole points up to this share of the weight may be left out.
  UnservedShare max_unserved;
  /// The price of leaving a unit of weight out. Without `max_unserved`, any number of points may
  /// be.
  std::optional<PerPoint> unserved_cost;
  /// Road distance over straight distance. It scales every distance, also for `max_distance`.
  double circuity = 1;
  /// Money for a unit of weight over a unit of distance.
  PerPoint rate = 1.0;
  /// Money for a unit of weight, in the place of rate * distance: a row for each point, and a
  /// column for each center that `capacity` would list. Infinity forbids a pair. It is a view.
  std::optional<Points> freight;
  /// Money for a unit of load.
  std::optional<LoadLimit> handling_costs;
  /// One for each site, paid if it is not used. They set the number as `site_costs` do.
  std::optional<Vector> closing_costs;
};

/// Throws Infeasible if it has no solution that serves every point.
Result solve(const Problem& problem, const Options& options = {});

/// One result for each of `ks`, in that order. Each solve starts from the next smaller one, so
/// the objective never rises with k, unless sites have costs or there are limits. They share the
/// time limit.
std::vector<Result> sweep(const Problem& problem, const std::vector<Index>& ks,
                          const Options& options = {});

/// The figures of a given plan, and the limits that it breaks. Among sites, `centers` is a column
/// of their indices. It holds all the fixed centers or none; among sites with places, each is -1.
/// The result has the fixed centers first, and the others in the order given. Each point goes to
/// its cheapest center, or is left out where the problem allows that and it pays.
Result evaluate(const Problem& problem, const Matrix& centers, const Resources& resources = {});
/// `labels` count in `centers`, after any fixed ones that it leaves out. -1 leaves a point out.
Result evaluate(const Problem& problem, const Matrix& centers, const Labels& labels,
                const Resources& resources = {});
/// A point without a flow is left out.
Result evaluate(const Problem& problem, const Matrix& centers, const std::vector<Flow>& flows,
                const Resources& resources = {});

Assignment assign(const Points& points, const Matrix& centers, const Distance& distance = {},
                  const Resources& resources = {});

/// The one center with the least weighted sum of distances.
Vector median(const Points& points, const std::optional<Vector>& weights = std::nullopt,
              const Distance& distance = {}, const Resources& resources = {});

}  // namespace mwcore
