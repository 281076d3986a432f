// Compiled once for each instruction set, with MWCORE_ISA as its name.
#include "kernels/table.hpp"

#include "kernels/load.hpp"
#include "kernels/nearest.hpp"
#include "kernels/screen.hpp"
#include "kernels/sums.hpp"

namespace mwcore::detail {

const KernelTable& MWCORE_ISA_TABLE() {
  using namespace MWCORE_ISA;
  static constexpr KernelTable kTable{
      MWCORE_ISA_NAME,
      load_block,
      tally,
      screened_nearest,
      {nearest<Manhattan>, add_faceted_sums<BoxProjection>, nullptr},
      {nearest<Euclidean>, add_round_sums<Euclidean>, pull<Euclidean>},
      {nearest<Chebyshev>, add_faceted_sums<CrossProjection>, nullptr},
      {nearest<Arc>, add_round_sums<Arc>, pull<Arc>},
  };
  return kTable;
}

}  // namespace mwcore::detail
