// The last descent of the default method. Idle centers are replaced to keep `required` of them.
#pragma once

#include "clusters/partition.hpp"
#include "kernels/random.hpp"

namespace mwcore::detail {

/// Until each center is the median of its points and no point would rather have another.
void finish_exactly(Partition& partition, Index required, Random& random);

/// For many points, whose borders creep on long after the objective has settled: until a round
/// gains little, and less the higher the `effort`. The centers end as medians of their points.
void finish_closely(Partition& partition, Index required, double effort, Random& random);

}  // namespace mwcore::detail
