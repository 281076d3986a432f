#include <iostream>
#include <mwcore/mwcore.hpp>

int main() {
  const mwcore::Matrix points{{0, 0}, {1, 0}, {2, 0}, {9, 3}, {9, 4}, {9, 5}};
  mwcore::Problem problem(points, 2);
  problem.distance = "l1";

  mwcore::Options options;
  options.method = mwcore::Search{2.0};

  const mwcore::Result result = mwcore::solve(problem, options);
  std::cout << result.centers << "\nobjective " << result.objective << '\n';
  return result.centers == mwcore::Matrix{{1, 0}, {9, 4}} && result.objective == 4 ? 0 : 1;
}
