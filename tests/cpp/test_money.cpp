#include <doctest/doctest.h>

#include "mwcore/mwcore.hpp"

using namespace mwcore;

TEST_CASE("money chooses the plan, and distances stay distances") {
  const Matrix km{{10, 30}, {50, 20}, {5, 5}};
  const Matrix freight{{9, 1}, {1, 9}, {2, 2}};
  Problem problem(km, 2);
  problem.distance = "precomputed";
  problem.freight = freight;
  problem.handling_costs = Vector{{0.5, 0.25}};
  problem.circuity = 2;
  problem.max_distance = 80;
  Options options;
  options.max_gap = 0;
  const Result result = solve(problem, options);
  CHECK(result.labels == Labels{{1, 1, 1}});
  CHECK(result.objective == 60 + 40 + 10);
  CHECK(result.breakdown.transport == 1 + 9 + 2);
  CHECK(result.breakdown.handling == 0.75);
  CHECK(result.lower_bound == 12.75);
}

TEST_CASE("a given plan is priced, with the limits that it breaks") {
  const Matrix points{{0}, {1}, {10}};
  const Matrix centers{{9}, {0}};
  Problem problem(points);
  problem.rate = Vector{{1, 2, 3}};
  problem.capacity = 2.0;
  CHECK(evaluate(problem, centers).penalized_objective == doctest::Approx(2 + 3));
  CHECK(evaluate(problem, centers).violations.empty());

  const Result crowded = evaluate(problem, centers, Labels{{1, 1, 1}});
  CHECK(crowded.status == Status::evaluated);
  REQUIRE(crowded.violations.size() == 1);
  CHECK(crowded.violations[0].limit == "capacity");
  CHECK(crowded.violations[0].value == 3);

  const std::vector<Flow> flows{{0, 1, 1}, {1, 0, 0.5}, {1, 1, 0.5}, {2, 0, 1}};
  CHECK(evaluate(problem, centers, flows).objective == doctest::Approx(4 + 0.5 + 1));
  CHECK_THROWS_AS(evaluate(problem, centers, Labels{{0, 1, 2}}), std::invalid_argument);
}
