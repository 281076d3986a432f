// The walk over the boxes, against a fine grid.
#include <doctest/doctest.h>

#include "bounds/boxes/walk.hpp"
#include "driver/input.hpp"
#include "mwcore/mwcore.hpp"
#include "samples.hpp"

namespace mwcore::tests {
namespace {

TEST_CASE("after a walk, no place of a grid gains more than the ceiling") {
  const Matrix points = some_points(30, 2, 5);
  const detail::PointSet set{points, Vector::Ones(30)};
  const Distance skew = gauges::Ellipsoid(Matrix{{2, 1}, {1, 1}}, Eigen::Vector2d(0.3, 0.1));
  const detail::Market plain{set, set.weights};
  const detail::Market limited{set, set.weights, 0.5, 2.5, 4};
  for (const auto& trial : {std::pair(Distance("l2"), plain),
                            {"l1", plain},
                            {skew, plain},
                            {"l2", limited},
                            {skew, limited}}) {
    const Distance& distance = trial.first;
    const detail::Market& market = trial.second;
    const auto greatest_gain = [&](const Vector& multipliers) {
      double most = 0;
      for (int i = 0; i < 1600; ++i) {
        const Matrix place = Eigen::RowVector2d(i % 40, std::floor(i / 40.0)) / 4;
        const Eigen::ArrayXd distances = assign(points, place, distance).distances;
        Eigen::ArrayXd profits = (distances <= market.reach)
                                     .select(multipliers.array() - market.rate * distances, 0)
                                     .max(0.0);
        std::sort(profits.begin(), profits.end(), std::greater<>());
        most =
            std::max(most, profits.head(static_cast<Index>(std::min(market.capacity, 30.0))).sum());
      }
      return most;
    };
    const Vector first = Vector::Constant(30, 3);
    const double ceiling = 0.9 * greatest_gain(first);
    detail::Input input(points, std::nullopt, distance, {});
    const detail::Boxes boxes(input.space().metric(), 2, input.context().workspace());
    const double patience = market.reach < INFINITY ? 2e5 : 1e9;  // the edge of a reach has no end
    const detail::Walked walked =
        walk_boxes(input.context(), boxes, market, first, ceiling, ceiling / 100, patience)
            .value_or(detail::Walked{first, {}});
    CHECK(greatest_gain(walked.multipliers) <= ceiling);
    CHECK(greatest_gain(walked.multipliers) > 0.9 * ceiling);
  }
}

TEST_CASE("a proof closes the gap on a line, with free centers and with capacities") {
  const Matrix points = Vector::LinSpaced(9, 0, 8);
  Problem problem(points, 3);
  Options options;
  options.certify = true;
  options.method = Search{0.01};
  for (const bool limited : {false, true}) {
    if (limited) problem.sites = "points";
    if (limited) problem.capacity = 3;
    const double bound = solve(problem, options).lower_bound.value_or(0);
    CHECK(bound <= 6);
    CHECK(bound > 5.99);
  }
}

}  // namespace
}  // namespace mwcore::tests
