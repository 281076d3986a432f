#include "kernels/dispatch.hpp"

#include <cstdlib>
#include <stdexcept>
#include <string>

namespace mwcore::detail {
namespace {

const KernelTable& choose() {
  const char* variable = std::getenv("MWCORE_SIMD");
  const std::string limit = variable != nullptr && *variable != '\0' ? variable : "avx512";
  if (limit != "baseline" && limit != "avx2" && limit != "avx512") {
    throw std::invalid_argument("MWCORE_SIMD must be baseline, avx2 or avx512, not '" + limit +
                                "'");
  }
  const std::vector<const KernelTable*> tables = runnable_kernels();
  for (const KernelTable* table : tables) {
    if (table->name == limit) return *table;
  }
  return *tables.back();
}

}  // namespace

std::vector<const KernelTable*> runnable_kernels() {
  std::vector<const KernelTable*> tables{&baseline_kernels()};
#ifdef MWCORE_X86_KERNELS
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  const bool avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                      __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw");
  if (avx2) tables.push_back(&avx2_kernels());
  if (avx2 && avx512) tables.push_back(&avx512_kernels());
#endif
  return tables;
}

const KernelTable& kernels() {
  static const KernelTable& table = choose();
  return table;
}

}  // namespace mwcore::detail
