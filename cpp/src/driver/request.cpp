#include "driver/request.hpp"

#include <algorithm>
#include <iomanip>

#include "driver/checks.hpp"
#include "geometry/median.hpp"
#include "geometry/refuse.hpp"

namespace mwcore::detail {
namespace {

constexpr Index kMostMerged = 2000;  // a merge step lists every pair of centers

Matrix movable_start(const Matrix& init, const Matrix& fixed) {
  if (init.rows() == 0) refuse("init has no rows");
  const bool repeats_fixed = init.rows() >= fixed.rows() && init.topRows(fixed.rows()) == fixed;
  return init.bottomRows(init.rows() - (repeats_fixed ? fixed.rows() : 0));
}

/// Nothing if the centers are free.
std::optional<Index> site_count(const Problem& problem) {
  if (problem.distance.precomputed()) return problem.points.cols();
  if (!problem.sites) return std::nullopt;
  return problem.sites->are_points() ? problem.points.rows() : problem.sites->places().rows();
}

bool shares_points(const Problem& problem) { return problem.split && problem.capacity; }

Objective count_of(const Problem& problem, const Options& options, Index started, Index most) {
  if (problem.k) return Objective::exactly(*problem.k);
  const Index max_k = problem.max_k ? std::min(*problem.max_k, most) : Objective::kUnlimited;
  if (prices_centers(problem)) return {0, max_k, problem.penalty.value_or(0), KRule::priced};
  if (!options.init)
    return {0, max_k, 0, problem.capacity || problem.max_distance ? KRule::fewest : KRule::chosen};
  if (problem.max_k) refuse("init sets k unless there is a penalty, so max_k has nothing to limit");
  return Objective::exactly(started);
}

void check_counts(const Task& task, const Problem& problem, const Options& options) {
  const Index fixed = task.fixed.rows();
  const Index given = fixed + task.init.rows();
  const char* counted = fixed > 0 ? "fixed and init hold " : "init holds ";
  if (const Index k = task.objective.max_k; task.objective.rule == KRule::given) {
    check_k(problem, task, k);
    if (options.init && given != k) refuse(counted, given, " centers, but k is ", k);
  }
  if (problem.max_k) {
    if (*problem.max_k < fixed) {
      refuse("max_k is ", *problem.max_k, ", but it counts the ", fixed, " fixed centers too");
    }
    if (given > *problem.max_k) refuse(counted, given, " centers, but max_k is ", *problem.max_k);
  }
  const Index start = options.init ? given : std::min(problem.max_k.value_or(0), task.rows.count);
  if (problem.penalty && !std::holds_alternative<Search>(options.method) && start > kMostMerged) {
    refuse("method '", name_of(options.method), "' merges at most ", kMostMerged, " centers, not ",
           start, "; lower max_k or use 'search'");
  }
}

const Schedule* schedule_of(const Method& method) {
  return std::visit(
      [](const auto& chosen) -> const Schedule* {
        if constexpr (std::is_base_of_v<Schedule, std::decay_t<decltype(chosen)>>) return &chosen;
        return nullptr;
      },
      method);
}

/// The mean distance from the middle of a few points, for one coordinate's worth.
double typical_scale(Input& input) {
  Rows some = input.rows();
  some.weights = nullptr;
  const Index stride = 1 + some.count / 1000;
  some.count = (some.count + stride - 1) / stride;
  some.row_stride *= stride;
  Cloud cloud(some, {nullptr, 0, some.count}, input.context().workspace());
  const std::unique_ptr<Metric> l1 = make_metric("l1", some.n, Smoothing::any);
  Vector middle(some.n);
  rough_median(*l1, cloud, middle.data());
  return l1->cost(cloud, middle.data()) / static_cast<double>(some.count) / some.n;
}

}  // namespace

Task make_task(Task task, const Options& options) {
  const Problem& problem = *task.problem;
  const Space& space = *task.space;
  check_total_weight(task.total_weight);
  task.fixed = space.inward(problem.fixed.value_or(Matrix()), "fixed");
  task.previous.resize(0, space.n());
  task.init =
      options.init ? movable_start(space.inward(*options.init, "init"), task.fixed) : task.previous;
  const Index most =
      site_count(problem).value_or(most_free_centers(task.rows.count, shares_points(problem))) +
      (space.precomputed() ? 0 : task.fixed.rows());
  task.objective = count_of(problem, options, task.fixed.rows() + task.init.rows(), most);
  check_counts(task, problem, options);
  return task;
}

void check_k(const Problem& problem, const Task& task, Index k) {
  const Index fixed = task.fixed.rows();
  if (k < fixed) refuse("k is ", k, ", but it counts the ", fixed, " fixed centers too");
  if (const std::optional<Index> sites = site_count(problem)) {
    if (k - (problem.distance.precomputed() ? 0 : fixed) > *sites)
      refuse("k is ", k, ", but there ",
             *sites == 1 ? "is only 1 site" : join("are only ", *sites, " sites"));
  } else if (k - fixed > most_free_centers(task.rows.count, shares_points(problem))) {
    refuse("k is ", k, ", but points has only ", task.rows.count, " rows");
  }
}

void warn_of_units(Input& input, const Method& method, std::vector<std::string>& warnings) {
  const Schedule* schedule = schedule_of(method);
  if (schedule == nullptr) return;
  const auto [least, most] = std::minmax_element(schedule->mu.begin(), schedule->mu.end());
  const double scale = typical_scale(input);
  if (scale > 100 * *most || (scale > 0 && scale < 3 * *least)) {
    warnings.push_back(join("the data's scale, about ", std::setprecision(2), scale,
                            ", is far from the schedule of mu, ", *most, " to ", *least,
                            "; standardise the data, scale mu, or use method 'search'"));
  }
  if (std::holds_alternative<Moreau>(method) && input.total_weight() < 1e-2) {
    warnings.push_back(join("the weights add up to ", input.total_weight(),
                            ", so the gradient meets tol early; scale them up or lower tol"));
  }
}

}  // namespace mwcore::detail
