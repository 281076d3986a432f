#include "model/infeasibility.hpp"

#include <numeric>

#include "model/assignment.hpp"
#include "model/pair_costs.hpp"

namespace mwcore::detail {

namespace {

std::string within_reach(const Task& task) {
  const double limit = task.problem->max_distance.value_or(INFINITY);
  return std::isinf(limit) ? "at a finite cost" : "within " + exact(limit);
}

/// The next number of six digits, so that the one shown is enough.
double rounded_up(double distance) {
  const double unit = std::pow(10.0, std::floor(std::log10(distance)) - 5);
  return std::ceil(distance * (1 - kReachRounding / 2) / unit) * unit;
}

/// What the plan breaks, and what might help.
std::string faults_of(const Task& task, const Solution& best) {
  std::string faults;
  double worst = 0;
  bool too_much = !best.out_of_reach.empty();
  for (const Id j : best.out_of_range) {
    const LoadRange& range = task.limits.range(best.site_of(j));
    const double excess = range.excess(best.loads[j]);
    if (std::abs(excess) <= worst) continue;
    worst = std::abs(excess);
    too_much = too_much || excess > 0;
    faults = join("a load of ", exact(best.loads[j]),
                  excess > 0 ? " above a capacity of " : " below a min_load of ",
                  exact(excess > 0 ? range.most : range.least));
  }
  if (!best.out_of_reach.empty())
    faults += join(faults.empty() ? "" : ", and ", "no service ", within_reach(task), " for ",
                   listed_rows(best.out_of_reach));
  if (best.unserved > task.leaving.room()) {
    const double share = best.unserved / task.total_weight;
    faults += join(faults.empty() ? "" : ", and ", "no service for ", std::setprecision(3),
                   100 * share, "% of the weight");
    if (share < 1) faults += join("; max_unserved of ", rounded_up(share), " would allow that");
  } else if (!task.leaving.allowed() && too_much) {
    faults += kLeavingAdvice;
  } else if (!too_much) {
    faults += "; lower min_load, or the number of centers";
  }
  return faults;
}

void check_freight(Context& context, const Task& task, const SiteSet& set) {
  const PairCosts costs(context.metric(), task.rows, set, task.pair_rule());
  Vector row(set.size());
  std::vector<Id> rows;
  for (Id i = 0; i < task.rows.count; ++i) {
    costs.from_point(i, row.data(), context.workspace());
    if (row.minCoeff() == INFINITY) rows.push_back(i);
  }
  if (!rows.empty())
    impossible(rows, "there is no site ", within_reach(task), " that has a freight for ",
               listed_rows(rows), kLeavingAdvice);
}

}  // namespace

std::string listed_rows(const std::vector<Id>& rows) {
  constexpr std::size_t kMostListed = 10;
  std::string text = rows.size() == 1 ? "row " : "rows ";
  for (std::size_t i = 0; i < rows.size() && i < kMostListed; ++i)
    text += join(i == 0 ? "" : i + 1 == rows.size() ? " and " : ", ", rows[i]);
  return rows.size() > kMostListed ? join(text, " and ", rows.size() - kMostListed, " more") : text;
}

void check_reach(Context& context, const Task& task) {
  if (!task.sites || task.leaving.allowed()) return;
  if (task.tariff.forbids_pairs) return check_freight(context, task, *task.sites);
  if (task.sites->candidates.data == task.rows.data) return;
  if (task.sites->has_places() && std::isinf(task.limits.max_distance)) return;
  std::vector<Id> all(task.sites->size());
  std::iota(all.begin(), all.end(), 0);
  const Matrix places = task.sites->centers(all);
  const Vector distances =
      (task.sites->has_places() ? assign_points(context, task.rows, places)
                                : assign_points(context, *task.space, task.rows, places))
          .distances;
  const PairRule rule = task.pair_rule();
  std::vector<Id> rows;
  for (Id i = 0; i < task.rows.count; ++i) {
    if (std::isinf(rule.served(i, distances[i]))) rows.push_back(i);
  }
  if (rows.empty()) return;
  const double worst = task.circuity * distances(rows).maxCoeff();
  impossible(rows, "there is no site ", within_reach(task), " for ", listed_rows(rows),
             std::isinf(worst) ? "" : join("; ", rounded_up(worst), " would reach them all"),
             kLeavingAdvice);
}

void fail(const Task& task, const Solution& best) {
  if (const double reach = task.problem->max_distance.value_or(INFINITY);
      best.plan.least_to_reach > task.objective.max_k) {
    impossible(std::isinf(reach) ? best.out_of_reach : std::vector<Id>(),
               "to reach every point takes at least ", counted_centers(best.plan.least_to_reach),
               ", but there can be only ", task.objective.max_k,
               std::isinf(reach) ? "; the best plan leaves out " + listed_rows(best.out_of_reach)
                                 : join("; max_distance is ", reach),
               kLeavingAdvice);
  }
  const std::string cause = join("the best plan found with ", counted_centers(best.score.k),
                                 " has ", faults_of(task, best));
  if (best.plan.impossible) impossible(best.out_of_reach, cause);
  const bool cut_short = best.status == Status::time_limit || best.status == Status::stopped;
  throw Infeasible(join("no solution was found, though one may exist: ", cause,
                        cut_short ? "; the search was cut short" : ""),
                   false, best.out_of_reach);
}

}  // namespace mwcore::detail
