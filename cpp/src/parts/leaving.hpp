// Which points a plan leaves out. Under a budget that is a knapsack, in which a point's size is its
// weight and its profit what it costs above its price.
#pragma once

#include "model/evaluate.hpp"

namespace mwcore::detail {

/// The task in which some points have neither weight nor demand, and the others must all be served.
struct KeptPoints {
  KeptPoints(const Task& all, const std::vector<Id>& left_out);
  KeptPoints(const KeptPoints&) = delete;
  KeptPoints& operator=(const KeptPoints&) = delete;

  Task task;
  Vector weights;
  Vector demands;
};

/// The task with a price in the place of its budget, at which the solution would leave out about
/// the same points. No plan of the first costs less than the best of this one less the `refund`.
struct PricedLeaving {
  PricedLeaving(Context& context, Task budgeted, const Solution& solution);

  Task task;
  double refund = 0;
};

/// Leaves out the further points that pay most. `margin` receives the profit of one more unit of
/// the budget: a price at which about the same points would go.
void leave_out(Context& context, const Task& task, Solution& solution, double* margin = nullptr);
/// Evaluates the plan first.
Solution evaluate_leaving(Context& context, const Task& task, Plan plan, double* margin = nullptr);

}  // namespace mwcore::detail
