// The result for a plan that the caller gives.
#pragma once

#include "mwcore/solve.hpp"

namespace mwcore::detail {

/// With neither labels nor flows, each point goes to its cheapest center.
Result evaluate_given(const Problem& problem, const Matrix& centers, const Labels* labels,
                      const std::vector<Flow>* flows, const Resources& resources);

}  // namespace mwcore::detail
