// A problem that has been checked, as a task, with all that the task borrows.
#pragma once

#include "driver/input.hpp"
#include "driver/money_request.hpp"

namespace mwcore::detail {

class Setup {
 public:
  /// Borrows the problem. `centers` is their number, if a plan is given.
  Setup(const Problem& problem, const Options& options, std::optional<Index> centers = {});

  Input input;
  Task task;

 private:
  Matrix site_places_;
  PricedRows priced_rows_;
};

}  // namespace mwcore::detail
