#include "driver/distributed.hpp"

#include <utility>

#include "clusters/pass.hpp"
#include "driver/checks.hpp"
#include "driver/outcome.hpp"
#include "driver/request.hpp"
#include "geometry/refuse.hpp"
#include "methods/remote_descent.hpp"
#include "methods/search.hpp"

namespace mwcore::detail {

ChunkSummary summarise_chunk(const Problem& chunk, const Resources& resources) {
  const Input input(chunk.points, chunk.weights, chunk.distance, resources);
  ChunkSummary summary{input.total_weight(), input.spread(), Vector(input.rows().n)};
  copy_row(input.rows(), 0, summary.first.data());
  return summary;
}

PointSet sample_chunk(const Problem& chunk, SamplePlan plan, Index number,
                      const Resources& resources) {
  Input input(chunk.points, chunk.weights, chunk.distance, resources);
  plan.seed = Random(plan.seed, number).bits();
  return draw_sample(input.context(), input.rows(), plan);
}

Matrix sum_chunk(const Problem& chunk, const Matrix& centers, double mu,
                 const Resources& resources) {
  Input input(chunk.points, chunk.weights, chunk.distance, resources);
  return Pass(input.context(), input.rows()).run(Pass::Kind::nearest, centers, mu).table;
}

Result solve_chunks(const Chunks& chunks, const Problem& problem, const Options& options) {
  check_request(problem, options);
  const auto* search = std::get_if<Search>(&options.method);
  if (search == nullptr)
    refuse("method '", name_of(options.method), "' cannot run on chunks; use 'search'");
  check_shape(std::min<Index>(chunks.rows, 1), chunks.columns);
  double weight = 0;
  double spread = 0;
  for (const ChunkSummary& summary : chunks.summaries) {
    weight += summary.weight;
    spread =
        std::max(spread, summary.spread + (summary.first - chunks.summaries[0].first).lpNorm<1>());
  }
  check_spread(spread);
  const Space space(problem.distance, chunks.columns, Smoothing::any);
  const Task task =
      make_task(problem, options, space, {nullptr, false, chunks.rows, space.n()}, weight);

  Control control(options.checkpoint);
  control.set_deadline(options.time_limit.value_or(Control::kNever));
  Context context(space.metric(), control, checked_threads(options));
  context.progress = options.progress;
  Random random(options.seed);
  SampleSolution found = search_sample(context, task, *search, chunks.sample, random);
  const auto pass = [&](const Matrix& centers, double mu) {
    return CenterSums{chunks.sum(centers, mu)};
  };
  const CenterSums sums =
      found.complete ? pass(found.centers, 0) : descend_remotely(context, task, pass, found);

  Result result;
  result.centers = reported_centers(space, problem, found.centers);
  result.loads = sums.weight();
  result.objective = sums.cost().sum();
  close_result(result, task, std::move(context.record));
  if (task.k && result.k < *task.k) {
    result.warnings.push_back(few_points_warning((result.loads.array() > 0).count(), *task.k));
  }
  return result;
}

}  // namespace mwcore::detail
