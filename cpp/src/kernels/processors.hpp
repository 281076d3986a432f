// How many processors this process may use.
#pragma once

#include <string>

namespace mwcore::detail {

/// The least of the processors that it may run on, its container's CPU quota, and OMP_NUM_THREADS.
int default_threads();

/// The tightest quota of the process's control groups, in processors, or infinity. The system's
/// files are looked for under the folder `root`.
double cpu_quota(const std::string& root);

}  // namespace mwcore::detail
