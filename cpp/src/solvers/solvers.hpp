// One run of each solver. A plan may break a limit if the solver has found no other.
#pragma once

#include "model/evaluate.hpp"
#include "model/features.hpp"
#include "runtime/random.hpp"

namespace mwcore::detail {

// Free centers that serve their nearest points.
constexpr Features kFreeSupport{};
Plan run(Context& context, const Task& task, const Search& method, Random& random);
Plan run(Context& context, const Task& task, const Moreau& method, Random& random);
Plan run(Context& context, const Task& task, const DCA& method, Random& random);
Plan run(Context& context, const Task& task, const ABDCA& method, Random& random);

/// A service distance, points left out and a tariff only if it can afford to look at every pair.
Features sites_support(const Metric& metric, const Task& task, const Search& method);
Plan run_on_sites(Context& context, const Task& task, const Search& method, Random& random);

/// It supports every feature. `unlimited` is the best plan without the limits.
Plan run_under_limits(Context& context, const Task& task, const Plan& unlimited,
                      const Search& method, Random& random);

/// Hears of each better plan, and of the distance within which it serves.
using CoverListener = std::function<void(Plan, double)>;
/// No load is limited, and the task is not too large.
bool can_cover(const Task& task);
/// The least radius, the most weight within reach, or else the fewest centers that leave out no
/// more than the budget. It ignores the cost, and may find no plan.
void run_cover(Context& context, const Task& task, double effort, Random& random,
               const CoverListener& listener);

/// Whether there are sites, and few enough pairs.
bool can_branch(const Task& task);
/// The same where the search has found no plan, and the alternative is to fail.
bool can_branch_at_need(const Task& task);
/// Improves the solution by branch and bound: with this effort if there are few sets of sites, and
/// else briefly. True if that has proven it the best of all, or the task impossible.
bool branch_on_sites(Context& context, const Task& task, double effort, Solution& best);

}  // namespace mwcore::detail
