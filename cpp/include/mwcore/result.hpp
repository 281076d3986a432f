#pragma once

#include <string>
#include <vector>

#include "mwcore/points.hpp"

namespace mwcore {

enum class Status { converged, max_iter, time_limit, stopped };

/// The enumerator's name.
const char* to_string(Status status);

struct Assignment {
  /// The nearest center of each point. A tie goes to the lowest index.
  Labels labels;
  /// From each point to that center.
  Vector distances;
};

struct HistoryEntry {
  Index iteration = 0;
  double objective = 0;
  Index k = 0;
};

struct Result : Assignment {
  /// The fixed centers come first.
  Matrix centers;
  /// The weight that each center serves.
  Vector loads;
  Index k = 0;
  /// The weighted sum of `distances`.
  double objective = 0;
  /// objective + penalty * k
  double penalized_objective = 0;
  Status status = Status::converged;
  Index iterations = 0;
  /// Of the run that won. The last entry is the result itself.
  std::vector<HistoryEntry> history;
  /// What the caller should know about a result that is valid all the same.
  std::vector<std::string> warnings;
};

}  // namespace mwcore
