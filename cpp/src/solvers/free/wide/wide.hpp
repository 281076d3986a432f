// The default method for many centers in many dimensions, under l2 and cosine.
#pragma once

#include <optional>

#include "model/evaluate.hpp"
#include "runtime/random.hpp"

namespace mwcore::detail {

/// Nothing if the task is of another kind, or turns out not to suit it.
std::optional<Plan> search_wide(Context& context, const Task& task, double effort, Random& random);

}  // namespace mwcore::detail
