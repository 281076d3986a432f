// A task's points of positive weight, and how free centers may serve them, as the bound sees it.
#pragma once

#include "bounds/boxes/walk.hpp"

namespace mwcore::detail {

struct FreeTerms {
  /// Equal points are united where only their weights tell them apart.
  FreeTerms(Context& context, const Task& task);
  FreeTerms(const FreeTerms&) = delete;
  FreeTerms& operator=(const FreeTerms&) = delete;

  Market market;
  Vector prices;  // of leaving each point out, unless they are all the same
  PairRule rule;
  Limits limits;
  Index held;  // fixed centers that come before the places, since their loads count

 private:
  void take_each_point(Context& context, const Task& task);
};

}  // namespace mwcore::detail
