// Candidate sites, through the public interface.
#include <doctest/doctest.h>

#include <set>
#include <stdexcept>

#include "mwcore/mwcore.hpp"

namespace mwcore::tests {
namespace {

/// 0, 1, 2 and so on, along a line in the plane.
Matrix milestones(Index count) {
  Matrix places = Matrix::Zero(count, 2);
  places.col(0) = Vector::LinSpaced(count, 0, static_cast<double>(count - 1));
  return places;
}

TEST_CASE("medoids stand in the middle of equal stretches of a line") {
  for (const Index half : {5, 10000}) {  // searched whole, and through a sample
    const Matrix points = milestones(3 * (2 * half + 1));
    Problem problem(points, 3);
    problem.sites = "points";
    const Result result = solve(problem);
    CHECK(result.objective == doctest::Approx(3 * half * (half + 1)).epsilon(1e-3));
    for (Index j = 0; j < result.k; ++j)
      CHECK(result.centers.row(j) == points.row(result.sites[j]));
  }
}

TEST_CASE("the costs of the sites set their number") {
  const Matrix points = milestones(10);
  Problem problem(points);
  problem.sites = milestones(60000);
  Vector costs = Vector::Constant(60000, 100);
  costs[2] = costs[7] = 1;
  problem.site_costs = costs;
  const Result result = solve(problem);
  CHECK(std::set<int>(result.sites.begin(), result.sites.end()) == std::set<int>{2, 7});
  CHECK(result.penalized_objective == doctest::Approx(14));
}

TEST_CASE("k cannot exceed the sites") {
  const Matrix points = milestones(10);
  Problem problem(points, 3);
  problem.sites = milestones(2);
  CHECK_THROWS_AS(solve(problem), std::invalid_argument);
}

}  // namespace
}  // namespace mwcore::tests
