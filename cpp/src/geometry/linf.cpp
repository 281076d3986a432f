// rho(v) = max |v_c|. The polar set is the l1 ball, and the projection onto it is
// sign(v_c) (level - gap_c)+, with gap_c = max|v| - |v_c| and the level at which these add to 1.
#include <algorithm>

#include "mwcore/gauges.hpp"

namespace mwcore::gauges {

void LInf::value(const Vectors& v, ValuesOut out) const { out = v.cwiseAbs().rowwise().maxCoeff(); }

void LInf::project_polar(const Vectors& v, VectorsOut out) const {
  for (Index i = 0; i < v.rows(); ++i) {
    const auto row = v.row(i).array();
    if (row.abs().sum() <= 1) {
      out.row(i) = v.row(i);
      continue;
    }
    const double largest = row.abs().maxCoeff();
    const auto gap = largest - row.abs();
    double level = 1;
    for (Index active = -1, now = 0; (now = (gap <= level).count()) != active; active = now) {
      level = std::min(level, (1 + (gap <= level).select(gap, 0).sum()) / static_cast<double>(now));
    }
    out.row(i) = row.sign() * (level - gap).max(0.0);
  }
}

}  // namespace mwcore::gauges
