// Weighted samples whose cost estimates that of all the points.
#pragma once

#include <cstdint>

#include "model/task.hpp"
#include "parts/strata.hpp"
#include "runtime/context.hpp"
#include "runtime/random.hpp"

namespace mwcore::detail {

/// The rows drawn, in their order.
std::vector<Drawn> draw_rows(Context& context, const Rows& rows, const SamplePlan& plan);
/// Their points.
PointSet draw_sample(Context& context, const Rows& rows, const SamplePlan& plan);

/// The same of a task's points, wherever they lie.
inline PointSet draw_sample(Context& context, const Task& task, const SamplePlan& plan) {
  return task.in_memory() ? draw_sample(context, task.rows, plan) : task.chunks->sample(plan);
}

/// Up to k distinct points of positive weight, drawn uniformly.
Matrix random_points(const Rows& rows, Index k, Random& random);

/// Sorts the points and unites equal ones. The outcome does not depend on the order of the rows,
/// nor on whether a point was repeated or weighted.
PointSet merge_duplicates(const PointSet& set);

/// Copies the rows `ids`, in that order.
PointSet gather(Context& context, const Rows& rows, const std::vector<Id>& ids);

}  // namespace mwcore::detail
