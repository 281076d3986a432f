#include <cstdlib>
#include <stdexcept>
#include <string>

#include "kernels/table.hpp"

namespace mwcore::detail {
namespace {

const KernelTable& choose() {
  const char* variable = std::getenv("MWCORE_SIMD");
  const std::string limit = variable != nullptr && *variable != '\0' ? variable : "avx512";
  if (limit != "baseline" && limit != "avx2" && limit != "avx512") {
    throw std::invalid_argument("MWCORE_SIMD must be baseline, avx2 or avx512, not '" + limit +
                                "'");
  }
#ifdef MWCORE_X86_KERNELS
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  const bool avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                      __builtin_cpu_supports("avx512vl");
  if (avx2 && avx512 && limit == "avx512") return avx512_kernels();
  if (avx2 && limit != "baseline") return avx2_kernels();
#endif
  return baseline_kernels();
}

}  // namespace

const KernelTable& kernels() {
  static const KernelTable& table = choose();
  return table;
}

}  // namespace mwcore::detail
