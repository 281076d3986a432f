#pragma once

#include <optional>
#include <string>
#include <vector>

#include "mwcore/points.hpp"

namespace mwcore {

/// Only a sweep returns `infeasible`: for a k without a solution, the result has NaN for centers,
/// -1 for labels, infinite costs, and the cause as its warning. `optimal` means that `max_gap`
/// was given and met, and `evaluated` that the plan was given.
enum class Status { converged, max_iter, time_limit, stopped, infeasible, optimal, evaluated };

/// The enumerator's name.
const char* to_string(Status status);

struct Assignment {
  /// The nearest center of each point; a tie goes to the lowest index. With freight or handling
  /// costs, the cheapest. Under limits on the loads, the one that serves its greatest share.
  Labels labels;
  /// From each point to that center; for a point that is split, the mean by share.
  Vector distances;
};

struct HistoryEntry {
  Index iteration = 0;
  double objective = 0;
  Index k = 0;
};

/// A published method has dropped a center. Centers go by their rows at the start of the run.
struct Event {
  enum class Kind { deletion, merge };

  /// As in the history. It is 0 only in a run that ended before its first step.
  Index iteration = 0;
  Kind kind = Kind::deletion;
  int center = 0;
  /// The center that has moved to the median of both clusters; -1 for a deletion.
  int into = -1;
};

/// The course of a published method. The centers that are left keep their order in the result.
struct Trace {
  std::vector<Event> events;
  /// With `keep_centers`: at the start, and after each iteration. A center keeps its row, which is
  /// NaN once it is dropped.
  std::vector<Matrix> centers;
};

/// The share of a point that a center serves.
struct Flow {
  int point = 0;
  int center = 0;
  double share = 0;
};

/// A number of centers that was weighed when the data chose k.
struct KCandidate {
  Index k = 0;
  /// From -1 to 1; NaN for one center.
  double silhouette = 0;
  /// The share of its clusters that a valley parts from their nearest.
  double separated = 0;
};

/// The cost by kind. Its sum is the penalized objective.
struct Breakdown {
  double transport = 0;
  double handling = 0;
  /// With the closing costs.
  double sites = 0;
  double penalty = 0;
  double unserved = 0;
};

/// Where the costs of a breakdown arise.
struct Charges {
  /// For each point, and for each flow whose share is below 1. Both may be empty where transport
  /// costs weight times distance.
  Vector transport;
  std::vector<double> split_transport;
  /// For each center.
  Vector handling;
  Vector sites;
  /// For all the sites that are not used.
  double closing = 0;
};

/// A limit that a given plan breaks.
struct Violation {
  /// The name of the problem's field, or "route" for a pair that has no finite cost.
  std::string limit;
  /// -1 where it is not about one.
  int center = -1;
  int point = -1;
  /// What the plan has, and what is allowed.
  double value = 0;
  double bound = 0;
};

struct Result : Assignment {
  /// The fixed centers come first. With precomputed costs there are no columns.
  Matrix centers;
  /// The demand that each center serves.
  Vector loads;
  Index k = 0;
  /// The weighted sum of `distances`, over the points that are served.
  double objective = 0;
  /// The sum of `breakdown`. Without prices and a penalty, it is the objective.
  double penalized_objective = 0;
  Status status = Status::converged;
  Index iterations = 0;
  /// Of the run that won. The last entry is the result itself, and the only one where the cost of
  /// a pair is not in proportion to its weight and distance.
  std::vector<HistoryEntry> history;
  /// What the caller should know about a result that is valid all the same.
  std::vector<std::string> warnings;
  /// Each center's index among the candidate sites; -1 for a fixed one, unless that is a column of
  /// precomputed costs. Empty if the centers are free.
  Labels sites;
  /// By point. Empty if the centers are free and have no limits: `labels` says it all.
  std::vector<Flow> flows;
  /// With `certify`: no solution has a lower penalized_objective. Where the data or the limits have
  /// chosen k, none with that k; under a goal, none that is as good in it.
  std::optional<double> lower_bound;
  /// (penalized_objective - lower_bound) / penalized_objective
  std::optional<double> gap;
  /// The distance of each flow whose share is below 1, in their order.
  std::vector<double> split_distances;
  /// The points that a warning is about: of outliers, or of an infeasible k of a sweep.
  std::vector<int> rows_at_fault;
  /// What is least first: the penalized objective, k, the greatest distance or the weight left out.
  double goal_value = 0;
  /// The share of the weight that is left out. Such a point has the label -1, no flow, and its
  /// distance to the nearest center.
  double unserved = 0;
  /// By k. Empty unless the data chose k.
  std::vector<KCandidate> k_candidates;
  /// Only from a sweep, for two clusters or more, and where the points have distances among them.
  std::optional<double> silhouette;
  /// Of the run that won, if the method is a published one.
  std::optional<Trace> trace;
  /// With `certify`: no solution has a lower goal_value.
  std::optional<double> goal_bound;
  Breakdown breakdown;
  Charges charges;
  /// Only from `evaluate`.
  std::vector<Violation> violations;
};

}  // namespace mwcore
