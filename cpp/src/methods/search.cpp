// The default method: seed, search on a sample if the points are many, and finish on them all.
#include "methods/search.hpp"

#include <cmath>
#include <numeric>

#include "clusters/descent.hpp"
#include "clusters/pass.hpp"
#include "clusters/seeding.hpp"
#include "clusters/survey.hpp"
#include "geometry/median.hpp"
#include "methods/annealing.hpp"
#include "methods/choose_k.hpp"
#include "methods/enumeration.hpp"
#include "methods/euclidean_start.hpp"
#include "methods/finishing.hpp"
#include "methods/methods.hpp"
#include "methods/sample_plans.hpp"

namespace mwcore::detail {
namespace {

constexpr Index kGuessedK = 100;      // sizes the first sample when k is not known
constexpr Index kMostChosenK = 1000;  // when neither k, penalty nor max_k is given

Matrix with_fixed(const Task& task, const Matrix& movable) {
  Matrix centers(task.fixed.rows() + movable.rows(), task.rows.n);
  centers.topRows(task.fixed.rows()) = task.fixed;
  centers.bottomRows(movable.rows()) = movable;
  return centers;
}

double score_of(Context& context, const Task& task, const Matrix& centers) {
  const double cost = Pass(context, task.rows).run(Pass::Kind::cost, centers, 0).cost().sum();
  return cost + task.penalty.value_or(0) * static_cast<double>(centers.rows());
}

/// The fixed and the given centers, or failing those one center for all the points.
Partition start_from(Context& context, const Task& task, const Rows& rows, const Matrix& init) {
  Matrix centers = with_fixed(task, init);
  if (centers.rows() == 0) {
    Cloud cloud(rows, {nullptr, 0, rows.count}, context.workspace());
    centers.resize(1, rows.n);
    rough_median(context.metric(), cloud, centers.data());
  }
  Partition partition(context, rows, std::move(centers), task.fixed.rows());
  partition.drop_empty();
  survey(partition, partition.all());
  return partition;
}

Matrix movable(const Partition& partition) {
  return partition.centers.bottomRows(partition.size() - partition.fixed());
}

/// Gives the partition its number of centers, and returns what the search is to minimise.
Goal seed(Partition& partition, const Task& task, Random& random) {
  if (task.k) {
    grow(partition, *task.k, random);
    return {std::nullopt, partition.size()};
  }
  settle(partition, {1e-5, 50});
  if (task.penalty) {
    const Goal goal{task.penalty, task.max_k.value_or(task.rows.count + task.fixed.rows())};
    choose_k_by_penalty(partition, goal, random);
    return goal;
  }
  choose_k_by_criterion(partition, task.max_k.value_or(task.fixed.rows() + kMostChosenK),
                        task.rows.count, random);
  return {std::nullopt, partition.size()};
}

/// Numbers the centers by position, so that the same solution always has the same labels.
void sort_centers(Matrix& centers) {
  std::vector<Index> order(centers.rows());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](Index a, Index b) {
    return std::lexicographical_compare(centers.row(a).begin(), centers.row(a).end(),
                                        centers.row(b).begin(), centers.row(b).end());
  });
  centers = centers(order, Eigen::seqN(0, centers.cols())).eval();
}

bool worth_searching(const Partition& partition, const Goal& goal) {
  if (goal.penalty) return true;
  const bool one_median = partition.size() == 1 && partition.metric().traits().flat;
  return !one_median && partition.size() > partition.fixed() && partition.cost() > 0;
}

/// `complete` says that the partition holds all the points, and not a sample.
void improve(Partition& partition, const Goal& goal, double effort, bool complete, Random& random) {
  if (effort == 0 || !worth_searching(partition, goal) || partition.context().must_stop()) {
    settle(partition, {1e-4, 100, true});
  } else if (can_enumerate(partition)) {
    enumerate(partition, goal);
  } else if (complete) {
    anneal(partition, goal, effort, 0.95, random);
  } else {  // the last gains on a sample are its own noise, and finishing needs time
    anneal(partition, goal, 0.35 * effort, 0.7, random);
  }
}

Solution finish_on_all(Context& context, const Task& task, const SampleSolution& start,
                       Index required, double effort, Random& random) {
  Partition partition(context, task.rows, start.centers, task.fixed.rows());
  PointSet copy;
  partition.localise(copy);
  for (Index j = 0; j < size_of(start.neighbours); ++j)
    partition.clusters[j].neighbours = start.neighbours[j];
  if (start.neighbours.empty()) survey(partition, partition.all());
  finish_closely(partition, required, effort, random);
  return {partition.centers, partition.cost()};
}

}  // namespace

SampleSolution search_sample(Context& context, const Task& task, const Search& method,
                             const Sampler& sampler, Random& random) {
  SamplePlanner planner(task, method.effort, context.control().deadline(), sampler, random);
  Matrix centers = task.init;
  for (Index k = task.k.value_or(std::min(task.max_k.value_or(kGuessedK), kGuessedK));;) {
    PointSet sample;
    const bool complete = planner.takes_all(k);
    if (complete) {
      sample = merge_duplicates(sampler({}));
    } else {
      const PointSet pilot = planner.draw_pilot(k);
      Partition rough = start_from(context, task, pilot.rows(), centers);
      grow(rough, std::min(k, task.k ? k : 32), random);
      if (task.k && task.init.rows() == 0) centers = movable(rough);
      sample = planner.draw_around(rough, k);
      if (!task.k) sample = merge_duplicates(sample);
    }
    Partition partition = start_from(context, task, sample.rows(), centers);
    const Goal goal = seed(partition, task, random);
    context.report(partition.cost(), partition.size());
    if (!complete && task.penalty && partition.size() > 2 * k && !context.must_stop()) {
      k = partition.size();  // too many centers for this sample to judge
      centers = movable(partition);
      continue;
    }
    PointSet copy;
    partition.localise(copy);
    if (task.init.rows() == 0) try_euclidean_start(partition, random);
    improve(partition, goal, method.effort, complete, random);
    context.fraction = 0.9;
    if (task.init.rows() == 0) {
      centers = movable(partition);
      sort_centers(centers);
      partition = start_from(context, task, sample.rows(), centers);
    }
    if (complete) finish_exactly(partition, goal.required(), random);
    SampleSolution found{{partition.centers, partition.cost()}, complete, {}};
    for (const Cluster& cluster : partition.clusters)
      found.neighbours.push_back(cluster.neighbours);
    return found;
  }
}

Solution run(Context& context, const Task& task, const Search& method, Random& random) {
  const auto sampler = [&](const SamplePlan& plan) {
    return draw_sample(context, task.rows, plan);
  };
  SampleSolution found = search_sample(context, task, method, sampler, random);
  const Index k = found.centers.rows();
  const Index required = task.penalty ? 0 : task.k.value_or(k);
  Solution solution = found;
  if (!found.complete && (k < required || !context.must_stop())) {
    solution = finish_on_all(context, task, found, required, method.effort, random);
  }
  // A sample can mislead, but the answer is never worse than the start that was given.
  const SampleSolution given{{with_fixed(task, task.init)}, false, {}};
  if (task.init.rows() > 0 &&
      score_of(context, task, given.centers) < score_of(context, task, solution.centers)) {
    return finish_on_all(context, task, given, required, method.effort, random);
  }
  return solution;
}

}  // namespace mwcore::detail
