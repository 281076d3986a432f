#pragma once

#include "clusters/relocation.hpp"

namespace mwcore::detail {

/// The relocation search. Leaves the best partition it has seen. With a time limit, it cools in
/// time to end when the share `time_share` of that has passed.
void anneal(Partition& partition, const Goal& goal, double effort, double time_share,
            Random& random);

}  // namespace mwcore::detail
