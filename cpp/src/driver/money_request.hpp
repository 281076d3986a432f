// From the caller's prices to a task's costs. The task measures straight distances, and counts
// money in the unit that a unit of weight costs over one of them, on average. So one rate for all
// changes only the other prices, and rates that differ become part of the weights.
#pragma once

#include <map>

#include "model/task.hpp"

namespace mwcore::detail {

struct PricedRows {
  Vector weights;
  Vector leaving_prices;
};

/// Checks the prices and gives them to a task that has its sites, limits and goal. It borrows the
/// freight, and `memory`.
void add_money(Task& task, PricedRows& memory);

/// Sets the costs of the sites and the penalty, for the task's present rule of k. A closing cost is
/// a rebate on opening. As no cost may be negative, all rise alike where k is given, and else the
/// penalty makes up for it. Returns the sites for which that is not enough, which cost 0 instead.
/// No closing cost counts for more than `most_closing`.
std::vector<Id> price_centers(Task& task, double most_closing = INFINITY);

/// For each k that a task among sites allows, the least that the sites and the penalty can cost.
std::map<Index, double> least_site_costs(const Task& task);

/// The callback hears the objective, or where prices differ by pair their sum.
ProgressCallback progress_in_money(const Task& task, ProgressCallback progress);

}  // namespace mwcore::detail
