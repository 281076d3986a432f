#include "driver/limit_request.hpp"

#include "driver/input.hpp"
#include "geometry/bounded_median.hpp"
#include "geometry/refuse.hpp"

mwcore::UnservedShare::UnservedShare(const std::string& name) : automatic_(true) {
  if (name != "auto") detail::refuse("max_unserved must be a share or 'auto', not '", name, "'");
}

namespace mwcore::detail {
namespace {

void check_length(const Task& task, Index given, const char* name) {
  const Index fixed = task.sites ? task.sites->first_candidate() : task.fixed.rows();
  const bool k_given = task.objective.rule == KRule::given;
  const Index others = task.sites ? task.sites->candidates.count
                       : k_given  ? task.objective.max_k - fixed
                                  : 1;
  if (given == fixed + others && (task.sites || k_given || fixed > 0)) return;
  const std::string start = join(name, " has ", given, given == 1 ? " value" : " values", ", but ");
  if (task.sites || k_given) {
    refuse(start, "needs ", fixed + others, ": one for each ",
           fixed > 0 && task.sites ? "fixed center and then each " : "",
           task.sites ? "site" : "center", "; or give one number for all");
  }
  refuse(start, "without k it must be one number",
         fixed > 0 ? ", or one for each fixed center and a last one for all the others" : "");
}

void check_values(const Vector& values, bool common, const char* name) {
  if (common && !(values[0] >= 0 && values[0] <= Space::kLargest))
    refuse(name, " must be from 0 to ", Space::kLargest, ", not ", values[0]);
  check_amounts(values, name);
}

void set_limit(const Task& task, const std::optional<LoadLimit>& limit, const char* name,
               double LoadRange::* side, std::vector<LoadRange>& ranges) {
  if (!limit) return;
  const Vector& values = limit->values();
  check_for_centers(task, *limit, name, side == &LoadRange::most);
  ranges.resize(std::max(size_of(ranges), values.size()), LoadRange(ranges.back()));
  for (Index j = 0; j < size_of(ranges); ++j)
    ranges[j].*side = values[std::min(j, values.size() - 1)];
}

void check_order(const std::vector<LoadRange>& ranges) {
  for (Index j = 0; j < size_of(ranges); ++j) {
    if (ranges[j].least <= ranges[j].most) continue;
    refuse("min_load is ", ranges[j].least, ", above the capacity of ", ranges[j].most,
           ranges.size() > 1 ? join(", at position ", j) : "");
  }
}

}  // namespace

void check_for_points(const Task& task, const PerPoint& given, const char* name) {
  const Vector& values = given.values();
  if (!given.is_common() && values.size() != task.rows.count)
    refuse(name, " has ", values.size(), " values, but points has ", task.rows.count, " rows");
  check_values(values, given.is_common(), name);
}

void check_for_centers(const Task& task, const LoadLimit& given, const char* name,
                       bool may_be_infinite) {
  Vector values = given.values();
  if (!given.is_common()) check_length(task, values.size(), name);
  if (may_be_infinite) values = (values.array() == INFINITY).select(0, values);
  check_values(values, given.is_common(), name);
}

const char* first_goal_option(const Problem& problem) {
  if (problem.goal != Goal::sum) return "goal";
  if (problem.max_unserved.automatic() || problem.max_unserved.share() != 0) return "max_unserved";
  return problem.unserved_cost ? "unserved_cost" : nullptr;
}

void add_goal(Task& task, const Problem& problem) {
  const double share = problem.max_unserved.share();
  if (!(share >= 0 && share < 1))
    refuse("max_unserved is a share of the weight, from 0 to below 1, not ", share);
  task.goal = problem.goal;
  task.leaving.budget = share * task.total_weight;
  if (const std::optional<PerPoint>& given = problem.unserved_cost) {
    const Vector& prices = given->values();
    check_for_points(task, *given, "unserved_cost");
    const bool common = prices.minCoeff() == prices.maxCoeff();
    task.leaving = {share > 0 ? task.leaving.budget : INFINITY, common ? nullptr : prices.data(),
                    common ? prices[0] : 0};
  }
  if (task.goal == Goal::covered) task.leaving = Leaving::at(0);
}

const char* first_limit(const Problem& problem) {
  if (const char* name = first_goal_option(problem)) return name;
  if (problem.capacity) return "capacity";
  if (problem.min_load) return "min_load";
  if (problem.max_distance) return "max_distance";
  if (problem.demands) return "demands";
  if (problem.handling_costs) return "handling_costs";
  return problem.split ? "split" : nullptr;
}

void add_limits(Task& task, const Problem& problem) {
  task.circuity = problem.circuity;
  if (first_limit(problem) == nullptr) return;
  Limits& limits = task.limits;

  limits.demands = problem.demands ? problem.demands->data() : task.rows.weights;
  if (problem.demands) {
    if (problem.demands->size() != task.rows.count)
      refuse("demands has ", problem.demands->size(), " values, but points has ", task.rows.count,
             " rows");
    check_amounts(*problem.demands, "demands");
  }
  limits.max_distance = problem.max_distance.value_or(INFINITY);
  if (!(limits.max_distance >= 0))
    refuse("max_distance must be at least 0, not ", limits.max_distance);
  limits.max_distance /= task.circuity;
  if (std::isfinite(limits.max_distance) && !task.sites && task.rows.n > kMostBoundedColumns) {
    refuse("max_distance with free centers takes at most ", kMostBoundedColumns, " columns, not ",
           task.rows.n, "; give sites");
  }
  std::vector<LoadRange>& ranges = limits.ranges;
  set_limit(task, problem.capacity, "capacity", &LoadRange::most, ranges);
  set_limit(task, problem.min_load, "min_load", &LoadRange::least, ranges);
  check_order(ranges);
  // What cannot bind is dropped.
  const double demand = problem.demands ? problem.demands->sum() : task.total_weight;
  for (LoadRange& range : ranges) {
    if (range.with_rounding().most >= demand) range.most = INFINITY;
  }
  while (ranges.size() > 1 && ranges.back() == ranges[ranges.size() - 2]) ranges.pop_back();
  limits.split = problem.split && limits.bounds_loads();
}

}  // namespace mwcore::detail
