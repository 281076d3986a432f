// The cheapest plan for any number of centers, from a solve for each number.
#pragma once

#include <functional>
#include <map>

#include "kernels/control.hpp"
#include "mwcore/solve.hpp"

namespace mwcore::detail {

/// `floors` has, by k, a cost below which no plan lies. A k whose floor is too high is passed over.
Result best_of_each_k(Control& control, const std::map<Index, double>& floors,
                      const Options& options,
                      const std::function<Result(Index, const Options&)>& solve_for);

}  // namespace mwcore::detail
