#include "kernels/dispatch.hpp"

#include <stdexcept>
#include <string>

#include "kernels/processors.hpp"

namespace mwcore::detail {
namespace {

const KernelTable& choose() {
  const std::string variable = environment_variable("MWCORE_SIMD");
  const std::string limit = variable.empty() ? "avx512" : variable;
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
  const VectorUnits units = vector_units();
  if (units.avx2) tables.push_back(&avx2_kernels());
  if (units.avx512) tables.push_back(&avx512_kernels());
#endif
  return tables;
}

const KernelTable& kernels() {
  static const KernelTable& table = choose();
  return table;
}

}  // namespace mwcore::detail
