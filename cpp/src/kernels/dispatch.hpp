#pragma once

#include <vector>

#include "kernels/table.hpp"

namespace mwcore::detail {

/// The instruction sets that the processor runs, from the narrowest to the widest.
std::vector<const KernelTable*> runnable_kernels();

}  // namespace mwcore::detail
