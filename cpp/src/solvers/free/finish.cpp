#include "solvers/free/finish.hpp"

#include <numeric>

#include "solvers/free/last_descent.hpp"
#include "solvers/free/partition/reassignment.hpp"
#include "solvers/free/seed.hpp"

namespace mwcore::detail {
namespace {

/// Descends on all the points from a partition of the sample.
Plan descend_on_all(Partition start, const Task& task, const Objective& objective,
                    const Sample& sample, double effort, Random& random) {
  Context& context = start.context();
  if (sample.complete) {
    const bool converged = descend_exactly(start, objective.min_k, random);
    return Plan::at(start.centers, converged);
  }
  if (!task.in_memory()) {
    const bool converged = descend_by_passes(context, task, start.centers, start.cost());
    return Plan::at(start.centers, converged);
  }
  if (start.size() >= objective.min_k && context.must_stop()) return Plan::at(start.centers, false);
  Partition all(context, task.rows, start.centers, start.fixed());
  all.store_by_cluster();
  for (Id j = 0; j < all.size(); ++j) all.clusters[j].neighbours = start.clusters[j].neighbours;
  const bool converged = descend_closely(all, objective.min_k, effort, random);
  return Plan::at(all.centers, converged);
}

}  // namespace

Matrix sorted_rows(const Matrix& centers) {
  std::vector<Index> order(centers.rows());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](Index a, Index b) {
    return std::lexicographical_compare(centers.row(a).begin(), centers.row(a).end(),
                                        centers.row(b).begin(), centers.row(b).end());
  });
  return centers(order, Eigen::seqN(0, centers.cols()));
}

Plan finish(Partition found, const Task& task, const Objective& objective, const Sample& sample,
            double effort, Random& random) {
  Context& context = found.context();
  const Rows rows = sample.points.rows();
  if (task.init.rows() == 0)
    found = start_from(context, task, rows, sorted_rows(found.movable_centers()));
  Plan plan = descend_on_all(std::move(found), task, objective, sample, effort, random);
  if (task.start().rows() == 0) return plan;

  // A sample can mislead.
  const Matrix start = task.with_fixed(task.start());
  const auto value = [&](const Matrix& centers) {
    return objective.value(cost_at(context, task, centers), centers.rows());
  };
  if (value(plan.centers) <= value(start)) return plan;
  return descend_on_all(make_partition(context, rows, start, task.fixed.rows()), task, objective,
                        sample, effort, random);
}

}  // namespace mwcore::detail
