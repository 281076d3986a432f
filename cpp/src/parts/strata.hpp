// A sample that is spread evenly in space. Independent draws leave clumps and holes, which a search
// takes for features of the data.
#pragma once

#include <vector>

#include "model/task.hpp"
#include "runtime/context.hpp"

namespace mwcore::detail {

struct Drawn {
  Id row;
  double weight;
};

/// It takes few dimensions, and centers to lay the strata around.
[[nodiscard]] bool can_stratify(const Rows& rows, const SamplePlan& plan);

/// Systematic sampling: lines the points up along a Z-order curve around each center, and draws one
/// wherever the sum of their probabilities passes a whole number. Each keeps the plan's
/// probability.
[[nodiscard]] std::vector<Drawn> draw_stratified(Context& context, const Rows& rows,
                                                 const SamplePlan& plan);

}  // namespace mwcore::detail
