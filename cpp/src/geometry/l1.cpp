// rho(v) = sum |v_c|. The polar set is the cube [-1, 1]^n.
#include "mwcore/gauges.hpp"

namespace mwcore::gauges {

void L1::value(const Vectors& v, ValuesOut out) const { out = v.cwiseAbs().rowwise().sum(); }

void L1::project_polar(const Vectors& v, VectorsOut out) const { out = v.cwiseMax(-1).cwiseMin(1); }

}  // namespace mwcore::gauges
