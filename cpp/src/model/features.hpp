// What of a task can bind. A solver is chosen by these, never by the arguments that were given.
#pragma once

#include "model/task.hpp"

namespace mwcore::detail {

struct Features {
  bool sites = false;
  bool reach = false;
  bool loads = false;
  bool leaving = false;
  bool tariff = false;

  static Features of(const Task& task) {
    return {task.sites.has_value(), std::isfinite(task.limits.max_distance),
            task.limits.bounds_loads(), task.leaving.allowed(), task.tariff.applies()};
  }
  [[nodiscard]] bool limited() const { return reach || loads; }
  [[nodiscard]] bool within(const Features& all) const {
    return (all.sites || !sites) && (all.reach || !reach) && (all.loads || !loads) &&
           (all.leaving || !leaving) && (all.tariff || !tariff);
  }
};

/// The task for so many centers, without its limits. Free centers are at most one for each point.
inline Task without_limits(Task task, const Objective& objective) {
  task.limits = {task.limits.demands};
  task.objective = objective;
  if (objective.rule == KRule::given && !task.sites)
    task.objective =
        Objective::exactly(std::min(objective.max_k, task.fixed.rows() + task.rows.count));
  return task;
}

}  // namespace mwcore::detail
