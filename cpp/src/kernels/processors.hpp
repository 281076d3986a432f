// What the system offers this process: how many processors, and of what kind.
#pragma once

#include <string>

namespace mwcore::detail {

/// Empty if it is not set.
std::string environment_variable(const char* name);

/// Those that the kernels use, if the processor has them and the system saves their registers.
struct VectorUnits {
  bool avx2 = false;    // with FMA
  bool avx512 = false;  // F, DQ, VL and BW as well
};
VectorUnits vector_units();

/// The least of the processors that it may run on, its container's CPU quota, and OMP_NUM_THREADS.
int default_threads();

/// The tightest quota of the process's control groups, in processors, or infinity. The system's
/// files are looked for under the folder `root`.
double cpu_quota(const std::string& root);

}  // namespace mwcore::detail
