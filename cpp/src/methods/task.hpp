// A problem that has been checked, in the coordinates that the metric works in.
#pragma once

#include <optional>

#include "clusters/context.hpp"

namespace mwcore::detail {

struct Task {
  Rows rows;  // of a distributed problem, only `count` and `n` are set
  double total_weight = 0;
  std::optional<Index> k;
  std::optional<double> penalty;
  std::optional<Index> max_k;
  Matrix fixed;  // no rows if there are none
  Matrix init;   // without the fixed ones
};

/// What a method returns.
struct Solution {
  Matrix centers;
  double objective = 0;  // ranks the restarts; an estimate if the run was cut short
};

}  // namespace mwcore::detail
