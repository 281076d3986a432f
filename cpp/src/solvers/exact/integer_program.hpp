// What is left of a program after fixing, for an outside solver of integer programs.
#pragma once

#include <functional>
#include <vector>

namespace mwcore::detail {

/// Minimise costs . x + offset.
struct IntegerProgram {
  // For each variable.
  std::vector<double> costs;
  std::vector<double> lower;
  std::vector<double> upper;
  std::vector<int> whole;
  std::vector<double> start;  // a solution, or empty
  double offset = 0;

  // The rows, each with a range for the sum of value * variable.
  std::vector<int> row_starts{0};
  std::vector<int> variables;
  std::vector<double> values;
  std::vector<double> row_lower;
  std::vector<double> row_upper;

  double cutoff = 0;  // only a solution below it is of use
  // The solver may stop at either gap.
  double relative_gap = 0;
  double absolute_gap = 0;
  double seconds = 0;
};

struct IntegerAnswer {
  double bound = 0;
  std::vector<double> solution;  // or empty
};

/// Hears of the bound so far. Returns true to stop, and may throw.
using IntegerListener = std::function<bool(double bound)>;

struct IntegerSolver {
  std::function<IntegerAnswer(const IntegerProgram&, const IntegerListener&)> solve{};
  bool at_once = false;  // for tests; otherwise it is called when the branching stalls
};

}  // namespace mwcore::detail
