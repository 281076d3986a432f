// The default method, in the stages that docs/methods.md describes. Each has a file of its name.
#include "solvers/solvers.hpp"

#include <set>

#include "solvers/free/finish.hpp"
#include "solvers/free/improve.hpp"
#include "solvers/free/start.hpp"
#include "solvers/free/wide/wide.hpp"

namespace mwcore::detail {

namespace {

/// Adds random points that are not among the centers, until there are k.
Matrix made_up(Matrix centers, const Rows& rows, Index k, Random& random) {
  Index count = centers.rows();
  if (count >= k) return centers;
  std::set<std::vector<double>> known;
  for (const auto& center : centers.rowwise()) known.emplace(center.begin(), center.end());
  const Matrix points = random_points(rows, k, random);
  centers.conservativeResize(k, Eigen::NoChange);
  for (const auto& point : points.rowwise()) {
    if (count < k && known.emplace(point.begin(), point.end()).second) centers.row(count++) = point;
  }
  return centers.topRows(count);
}

}  // namespace

Plan run(Context& context, const Task& task, const Search& method, Random& random) {
  if (std::optional<Plan> plan = search_wide(context, task, method.effort, random)) {
    plan->centers = made_up(std::move(plan->centers), task.rows, task.objective.min_k, random);
    return *std::move(plan);
  }
  Start start(context, task, method.effort, random);  // sample, seed, choose k
  if (cutoff_of(context, task).passed()) {
    context.note_hurry();
    return Plan::at(made_up(start.partition.centers, task.rows, task.objective.min_k, random),
                    false);
  }
  improve(start.partition, start.objective, start.sample, method.effort, random);
  return finish(std::move(start.partition), task, start.objective, start.sample, method.effort,
                random);
}

}  // namespace mwcore::detail
