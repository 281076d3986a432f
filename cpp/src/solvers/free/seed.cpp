#include "solvers/free/seed.hpp"

#include <utility>

#include "geometry/median.hpp"
#include "solvers/free/moves/local_search.hpp"
#include "solvers/free/partition/descent.hpp"
#include "solvers/free/partition/growth.hpp"
#include "solvers/free/partition/reassignment.hpp"

namespace mwcore::detail {
namespace {

/// Enough to tell which of two starts leads lower.
constexpr StoppingRule kToCompareStarts{1e-3, 5};

void keep_cheaper(Partition& partition, Partition rival, Random& random) {
  grow(rival, partition.size(), random);
  descend(partition, kToCompareStarts);
  descend(rival, kToCompareStarts);
  if (rival.size() == partition.size() && rival.cost() < partition.cost())
    partition = std::move(rival);
}

Matrix euclidean_centers(const Partition& like, Random& random) {
  const std::unique_ptr<Metric> l2 = make_metric("l2", like.rows().n, Smoothing::any);
  Context context(*l2, like.context().control(), like.context().threads());
  Partition partition = make_partition(
      context, like.rows(), like.centers.topRows(std::max(like.fixed(), 1)), like.fixed());
  grow(partition, like.size(), random);
  LocalSearch(partition, Objective::exactly(like.size()), random).improve_greedily();
  return partition.centers;
}

}  // namespace

Partition seed(Context& context, const Task& task, const Sample& sample, Random& random) {
  const Rows rows = sample.points.rows();
  Partition partition = start_from(context, task, rows, sample.centers);
  if (task.objective.rule != KRule::given) return partition;
  grow(partition, task.objective.max_k, random, cutoff_of(context, task));
  if (task.init.rows() == 0) try_euclidean_start(partition, random);
  if (task.previous.rows() > 0 && !context.must_stop())
    keep_cheaper(partition, start_from(context, task, rows, task.previous), random);
  return partition;
}

Cutoff cutoff_of(const Context& context, const Task& task) {
  constexpr Index kPassesToFinish = 3;
  constexpr Index kScreenSpeed = 4;                             // over measuring every pair
  if (!task.in_memory() || task.start().rows() > 0) return {};  // a start must not be lost
  const Index k = task.objective.min_k;
  return {context, task.rows.count,
          kPassesToFinish * k / (context.metric().screens(k, task.rows.n) ? kScreenSpeed : 1)};
}

Partition start_from(Context& context, const Task& task, const Rows& rows, const Matrix& movable) {
  Matrix centers = task.with_fixed(movable);
  if (centers.rows() == 0) {
    Cloud cloud(rows, {nullptr, 0, rows.count}, context.workspace());
    centers.resize(1, rows.n);
    rough_median(context.metric(), cloud, centers.data());
  }
  Partition partition(context, rows, std::move(centers), task.fixed.rows());
  partition.drop_empty();
  reassign(partition, partition.all());
  return partition;
}

void try_euclidean_start(Partition& partition, Random& random) {
  Context& context = partition.context();
  if (partition.rows().n <= 3 || std::isfinite(partition.metric().traits().cap) ||
      has_cheap_steps(partition.metric()))
    return;
  if (partition.size() < partition.fixed() + 2 || context.must_stop()) return;
  const Matrix centers = euclidean_centers(partition, random);
  keep_cheaper(partition, make_partition(context, partition.rows(), centers, partition.fixed()),
               random);
}

}  // namespace mwcore::detail
