// rho(v) = |v|. The unit ball is its own polar set.
#include <algorithm>

#include "mwcore/gauges.hpp"

namespace mwcore::gauges {

void L2::value(const Vectors& v, ValuesOut out) const { out = v.rowwise().hypotNorm(); }

void L2::project_polar(const Vectors& v, VectorsOut out) const {
  for (Index i = 0; i < v.rows(); ++i) out.row(i) = v.row(i) / std::max(1.0, v.row(i).hypotNorm());
}

}  // namespace mwcore::gauges
