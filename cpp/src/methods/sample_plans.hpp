// How large a sample the search needs, and how it is drawn.
#pragma once

#include "clusters/partition.hpp"
#include "methods/search.hpp"

namespace mwcore::detail {

class SamplePlanner {
 public:
  SamplePlanner(const Task& task, double effort, double seconds, const Sampler& sampler,
                Random& random)
      : task_(task), effort_(effort), seconds_(seconds), sampler_(sampler), random_(random) {}

  /// Whether the points are so few for k centers that a sample would save little.
  [[nodiscard]] bool takes_all(Index k) const;

  /// A small sample that knows nothing of where the points lie.
  PointSet draw_pilot(Index k);

  /// The sample to search on. Half of it is spread evenly over the clusters of `rough` and half
  /// goes by cost, so it keeps a small, distant group that the pilot has missed.
  PointSet draw_around(const Partition& rough, Index k);

 private:
  [[nodiscard]] double size_for(Index k) const;

  const Task& task_;
  double effort_;
  double seconds_;  // the time limit
  const Sampler& sampler_;
  Random& random_;
};

}  // namespace mwcore::detail
