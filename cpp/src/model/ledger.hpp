// A solution in the caller's terms: road distances, money by kind, and the limits that it breaks.
// A task's own costs are these in another unit, less what every plan pays.
#pragma once

#include "model/evaluate.hpp"

namespace mwcore::detail {

/// Whether a task's costs differ from the caller's.
bool has_money(const Problem& problem);

struct Ledger {
  double objective = 0;
  double total = 0;
  Breakdown breakdown;
  Charges charges;
};

/// A pair that is too far counts at its cost.
Ledger ledger_of(const Task& task, const Solution& solution);

std::vector<Violation> violations_of(const Task& task, const Solution& solution);

}  // namespace mwcore::detail
