// Compiled once for each instruction set, with MWCORE_ISA as its name.
#include "kernels/table.hpp"

#include "kernels/choices.hpp"
#include "kernels/gauge_nearest.hpp"
#include "kernels/gauge_sums.hpp"
#include "kernels/hinges.hpp"
#include "kernels/load.hpp"
#include "kernels/nearest.hpp"
#include "kernels/quantized.hpp"
#include "kernels/screen.hpp"
#include "kernels/shortlist.hpp"
#include "kernels/sums.hpp"

namespace mwcore::detail {

const KernelTable& MWCORE_ISA_TABLE() {
  using namespace MWCORE_ISA;
  static constexpr GaugeTable kGauges{
      {gauge_nearest<Oval<false>>, gauge_reverse<Oval<false>>, gauge_sums<Huber<Oval<false>>>,
       gauge_sums<OvalEnvelope>},
      {gauge_nearest<Oval<true>>, gauge_reverse<Oval<true>>, gauge_sums<Huber<Oval<true>>>,
       gauge_sums<OvalEnvelope>},
      {gauge_nearest<Facets>, gauge_reverse<Facets>, gauge_sums<BlendedFacets>,
       gauge_sums<PolygonEnvelope>},
      {gauge_nearest<Power<false>>, gauge_reverse<Power<false>>, gauge_sums<Huber<Power<false>>>,
       gauge_sums<PowerEnvelope>},
      {gauge_nearest<Power<true>>, gauge_reverse<Power<false>>, gauge_sums<Huber<Power<false>>>,
       gauge_sums<PowerEnvelope>},
      oval_pull,
  };
  static constexpr KernelTable kTable{
      MWCORE_ISA_NAME,
      load_block,
      tally,
      screened_nearest,
      {quantize, quantized_squares, shortlist_rows, add_quantized},
      hinge_sum,
      add_hinge_slopes,
      best_choices,
      {nearest<Manhattan>, add_faceted_sums<BoxProjection>, nullptr},
      {nearest<Euclidean>, add_round_sums<Euclidean>, pull<Euclidean>},
      {nearest<Chebyshev>, add_faceted_sums<CrossProjection>, nullptr},
      {nearest<Arc>, add_round_sums<Arc>, pull<Arc>},
      {nearest<Euclidean>, add_quadratic_sums, nullptr},
      &kGauges,
  };
  return kTable;
}

}  // namespace mwcore::detail
