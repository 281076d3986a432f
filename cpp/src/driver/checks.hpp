// Checks that need no look at the points. Each throws std::invalid_argument.
#pragma once

#include "mwcore/solve.hpp"

namespace mwcore::detail {

inline bool certifies(const Options& options) { return options.certify || options.max_gap; }
/// The one that asks for a proof.
inline const char* proof_option(const Options& options) {
  return options.max_gap ? "max_gap" : "certify";
}

/// Whether the prices of the centers set their number, unless k does.
inline bool prices_centers(const Problem& problem) {
  return problem.penalty || problem.site_costs || problem.closing_costs;
}

void check_method(const Method& method);

/// The threads to use.
int checked_threads(const Resources& resources);

void check_shape(Index rows, Index columns);

/// Every value on its own, and whether the method can do them together.
void check_request(const Problem& problem, const Options& options, bool sweeping = false);

void check_sweep(const Problem& problem, const std::vector<Index>& ks, const Options& options);

/// The first argument that asks for more than free centers that serve their nearest points, or
/// null.
const char* beyond_free_centers(const Problem& problem);

/// The method as the user names it.
const char* name_of(const Method& method);

}  // namespace mwcore::detail
