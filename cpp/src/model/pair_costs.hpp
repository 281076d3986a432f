// The cost of each pair of a point and a site, by the task's rule: from the caller's matrix, or
// from distances that are computed when they are asked for.
#pragma once

#include "model/task.hpp"

namespace mwcore::detail {

/// Rows that are read again and again. Unless they are many, it keeps them as the kernels want
/// them.
class LoadedRows {
 public:
  explicit LoadedRows(const Rows& rows, bool load = true);

  [[nodiscard]] Index count() const { return rows_.count; }
  [[nodiscard]] const Rows& rows() const { return rows_; }

  /// As Cloud::each.
  template <class Visit>
  void each(const Selection& part, Workspace& workspace, const Visit& visit) const {
    if (block_.count == 0 || part.ids != nullptr || part.first % kGroup != 0)
      return Cloud(rows_, part, workspace).each(visit);
    for (Index first = 0; first < part.count; first += kBlockRows) {
      const Index row = part.first + first;
      const auto count = static_cast<int>(std::min(kBlockRows, part.count - first));
      visit(Block{block_.coordinates + row * block_.n, block_.weights + row, count, block_.n},
            first);
    }
  }

 private:
  static constexpr Index kBlockRows = 2048;  // their distances stay in the fastest cache

  Rows rows_;
  Buffer<double> memory_;
  Block block_;
};

/// Borrows its arguments. Any thread may ask, with its own workspace, on which the work is counted.
class PairCosts {
 public:
  PairCosts(const Metric& metric, const Rows& points, const SiteSet& set, const PairRule& rule);
  PairCosts(const Metric& metric, const Rows& points, const SiteSet& set)
      : PairCosts(metric, points, set, {points.weights}) {}

  [[nodiscard]] const SiteSet& set() const { return set_; }
  [[nodiscard]] const PairRule& rule() const { return rule_; }
  [[nodiscard]] Index points() const { return points_.count(); }
  [[nodiscard]] Index sites() const { return set_.size(); }
  /// Writes the point's cost to each site.
  void from_point(Id point, double* out, Workspace& workspace) const;
  /// Writes the cost to the site for each of these points.
  void to_site(Id site, const Selection& points, double* out, Workspace& workspace) const;

 private:
  const Metric& metric_;
  const SiteSet& set_;
  PairRule rule_;
  bool plain_;  // a cost is its distance
  LoadedRows points_;
  LoadedRows leading_;
  LoadedRows candidates_;
};

/// Of the pairs of a client and a site: the greatest distance below some radius, or -1, and the
/// least of the others. Free centers have any.
struct DistancesAround {
  double below = -1;
  double from = INFINITY;
};
DistancesAround distances_around(Context& context, const Task& task, double radius);

/// Writes the distances of these points to a center, which under precomputed costs is its column.
void measure_distances(const Metric& metric, const Task& task, const double* center,
                       const Selection& points, double* out, Workspace& workspace);

}  // namespace mwcore::detail
