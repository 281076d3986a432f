// `solve` and `sweep` for a front that can lend a solver of integer programs to the proofs.
#pragma once

#include "mwcore/solve.hpp"
#include "solvers/exact/integer_program.hpp"

namespace mwcore::detail {

Result solve_with(const Problem& problem, const Options& options, const IntegerSolver& outside);
std::vector<Result> sweep_with(const Problem& problem, const std::vector<Index>& ks,
                               const Options& options, const IntegerSolver& outside);

}  // namespace mwcore::detail
