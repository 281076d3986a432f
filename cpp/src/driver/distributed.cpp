#include "driver/distributed.hpp"

#include <utility>

#include "driver/checks.hpp"
#include "driver/request.hpp"
#include "driver/restarts.hpp"
#include "driver/result.hpp"
#include "geometry/refuse.hpp"

namespace mwcore::detail {
namespace {

class ChunkSource final : public Source {
 public:
  ChunkSource(const Chunks& chunks, const Space& space, const Problem& problem)
      : chunks_(chunks), space_(space), problem_(problem) {}

  PointSet sample(Context& /*context*/, const SamplePlan& plan) const override {
    return chunks_.sample(plan);
  }

  CenterSums sums(Context& /*context*/, const Matrix& centers, double mu) const override {
    CenterSums sums{chunks_.sum(centers, mu)};
    if (cheapest_centers_.rows() == 0 || sums.cost().sum() < cheapest_.cost().sum()) {
      cheapest_centers_ = centers;
      cheapest_ = sums;
    }
    return sums;
  }

  double cost(Context& context, const Matrix& centers) const override {
    return serve_nearest(context, centers).cost;
  }

  Solution serve_nearest(Context& context, const Matrix& centers) const override {
    const bool known = centers.rows() == cheapest_centers_.rows() && centers == cheapest_centers_;
    const CenterSums served = known ? cheapest_ : sums(context, centers, 0);
    Solution solution;
    solution.centers = reported_centers(space_, problem_, centers);
    solution.loads = served.weight();
    solution.cost = served.cost().sum();
    return solution;
  }

  Solution serve_from_sites(Context& /*context*/, const SiteSet& /*set*/,
                            const std::vector<Id>& /*sites*/) const override {
    throw std::logic_error("chunks have no sites");
  }

 private:
  const Chunks& chunks_;
  const Space& space_;
  const Problem& problem_;
  // A descent ends at its cheapest pass, which need not be repeated.
  mutable Matrix cheapest_centers_;
  mutable CenterSums cheapest_;
};

}  // namespace

ChunkSummary summarise_chunk(const Problem& chunk, const Resources& resources) {
  if (const char* name = beyond_free_centers(chunk)) refuse(name, " cannot be used on chunks");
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
  if (!std::holds_alternative<Search>(options.method))
    refuse("method '", name_of(options.method), "' cannot run on chunks; use 'search'");
  if (const char* name = beyond_free_centers(problem)) refuse(name, " cannot be used on chunks");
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
  const ChunkSource source(chunks, space, problem);
  const Rows shape{nullptr, false, chunks.rows, space.n()};
  const Task task = make_task(problem, options, space, source, shape, weight);

  Control control(options.checkpoint);
  control.set_deadline(options.time_limit.value_or(Control::kNever));
  Context context(space.metric(), control, checked_threads(options));
  return make_result(task, best_of_restarts(context, task, options));
}

}  // namespace mwcore::detail
