#include "model/assignment.hpp"

namespace mwcore::detail {

Assignment assign_points(Context& context, const Rows& rows, const Matrix& centers) {
  Assignment result{Labels(rows.count), Vector(rows.count)};
  CenterPointers pointers;
  const CenterList list = pointers.of(centers, context.metric());
  const auto keep = [&](const Block& block, Index first, const Nearest& nearest) {
    std::copy_n(nearest.label, block.count, &result.labels[first]);
    std::copy_n(nearest.distance, block.count, &result.distances[first]);
  };
  context.for_runs(rows.count, run_length(rows.n), context.cost_of(rows.count, list.count),
                   [&](const Selection& run, int thread) {
                     visit_nearest(context.metric(), rows, run, list, context.workspace(thread),
                                   keep);
                   });
  return result;
}

Assignment assign_points(Context& context, const Space& space, const Rows& rows,
                         const Matrix& centers) {
  const Matrix inner = space.inward(centers, "centers");
  if (!space.precomputed()) return assign_points(context, rows, inner);
  Assignment nearest{Labels::Zero(rows.count), Vector::Constant(rows.count, INFINITY)};
  const double row_work = 2 * static_cast<double>(inner.rows());
  context.for_each(rows.count, row_work * static_cast<double>(rows.count),
                   [&](Index i, int thread) {
                     for (Id j = 0; j < inner.rows(); ++j) {
                       const double cost = coordinate_of(rows, i, static_cast<Index>(inner(j, 0)));
                       if (cost >= nearest.distances[i]) continue;
                       nearest.distances[i] = cost;
                       nearest.labels[i] = j;
                     }
                     context.workspace(thread).spend(row_work);
                   });
  return nearest;
}

}  // namespace mwcore::detail
