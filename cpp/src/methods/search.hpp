// The first part of the default method, which sees the points only through samples. It serves
// points in memory and points on other machines alike.
#pragma once

#include <functional>
#include <vector>

#include "clusters/cluster.hpp"
#include "clusters/sampling.hpp"
#include "kernels/random.hpp"
#include "methods/task.hpp"

namespace mwcore::detail {

using Sampler = std::function<PointSet(const SamplePlan&)>;

struct SampleSolution : Solution {
  /// The sample held every point, so the centers are final.
  bool complete = false;
  /// Of each cluster, as the sample shows them.
  std::vector<Neighbours> neighbours;
};

SampleSolution search_sample(Context& context, const Task& task, const Search& method,
                             const Sampler& sampler, Random& random);

}  // namespace mwcore::detail
