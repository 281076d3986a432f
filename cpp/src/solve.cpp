// The public functions. Data goes one way: checked input, task, solution, result.
#include "mwcore/solve.hpp"

#include <algorithm>
#include <map>

#include "driver/calls.hpp"
#include "driver/checks.hpp"
#include "driver/given_plan.hpp"
#include "driver/job.hpp"
#include "driver/request.hpp"
#include "driver/restarts.hpp"
#include "geometry/median.hpp"
#include "geometry/refuse.hpp"
#include "model/assignment.hpp"
#include "model/center_grid.hpp"

namespace mwcore {

using namespace detail;

Result solve(const Problem& problem, const Options& options) {
  return solve_with(problem, options, {});
}

std::vector<Result> sweep(const Problem& problem, const std::vector<Index>& ks,
                          const Options& options) {
  return sweep_with(problem, ks, options, {});
}

Result detail::solve_with(const Problem& problem, const Options& options,
                          const IntegerSolver& outside) {
  check_request(problem, options);
  Job job(problem, options, outside);
  job.input().context().control().set_deadline(options.time_limit.value_or(Control::kNever));
  return job.solve(options);
}

std::vector<Result> detail::sweep_with(const Problem& problem, const std::vector<Index>& ks,
                                       const Options& options, const IntegerSolver& outside) {
  check_sweep(problem, ks, options);
  Job job(problem, options, outside);
  std::map<Index, Result> by_k;
  for (const Index k : ks) {
    check_k(problem, job.task(), k);
    by_k[k];
  }

  Control& control = job.input().context().control();
  Options step = options;
  Index done = 0;
  for (auto& [k, result] : by_k) {
    const double left = options.time_limit.value_or(Control::kNever) - control.elapsed();
    control.set_deadline(control.elapsed() + left / static_cast<double>(size_of(by_k) - done));
    step.progress = progress_of_part(options.progress, done++, size_of(by_k));
    result = job.solve_next(k, step);
  }

  std::vector<Result> results;
  results.reserve(ks.size());
  for (auto k = ks.begin(); k != ks.end(); ++k) {
    const bool again = std::find(k + 1, ks.end(), *k) != ks.end();
    results.push_back(again ? by_k[*k] : std::move(by_k[*k]));
  }
  return results;
}

Result evaluate(const Problem& problem, const Matrix& centers, const Resources& resources) {
  return evaluate_given(problem, centers, nullptr, nullptr, resources);
}

Result evaluate(const Problem& problem, const Matrix& centers, const Labels& labels,
                const Resources& resources) {
  return evaluate_given(problem, centers, &labels, nullptr, resources);
}

Result evaluate(const Problem& problem, const Matrix& centers, const std::vector<Flow>& flows,
                const Resources& resources) {
  return evaluate_given(problem, centers, nullptr, &flows, resources);
}

Assignment assign(const Points& points, const Matrix& centers, const Distance& distance,
                  const Resources& resources) {
  if (centers.rows() == 0) refuse("centers has no rows");
  Input input(points, std::nullopt, distance, resources);
  if (distance.precomputed())
    return assign_points(input.context(), input.space(), input.rows(), centers);
  const Matrix inner = input.space().inward(centers, "centers");
  Vector first(inner.cols());
  copy_row(input.rows(), 0, first.data());
  check_spread(
      std::max(input.spread(), (inner.rowwise() - first.transpose()).cwiseAbs().maxCoeff()));
  if (auto found = assign_by_grid(input.context(), input.rows(), inner)) return std::move(*found);
  return assign_points(input.context(), input.rows(), inner);
}

Vector median(const Points& points, const std::optional<Vector>& weights, const Distance& distance,
              const Resources& resources) {
  if (distance.precomputed()) refuse("median needs coordinates; for costs, solve with k = 1");
  if (distance.gauge() == nullptr) {  // on the sphere there can be several local optima
    Problem problem(points, 1);
    problem.weights = weights;
    problem.distance = distance;
    Options options;
    static_cast<Resources&>(options) = resources;
    return solve(problem, options).centers.row(0);
  }
  Input input(points, weights, distance, resources);
  check_spread(input.spread());
  check_total_weight(input.total_weight());
  std::vector<Id> ids;
  for (Id i = 0; i < points.rows(); ++i) {
    if (weight_of(input.rows(), i) > 0) ids.push_back(i);
  }
  Cloud cloud(input.rows(), all_of(ids), input.context().workspace());
  Vector center(points.cols());
  find_median(input.space().metric(), cloud, center.data());
  return center;
}

}  // namespace mwcore
