#include "bindings.hpp"
#include "kernels/table.hpp"

PYBIND11_MODULE(_core, module) {
  module.doc() = "The private extension of mwcore.";
  module.def("instruction_set", [] { return mwcore::detail::kernels().name; });
  mwcore::bindings::bind_gauges(module);
  mwcore::bindings::bind_solve(module);
  mwcore::bindings::bind_distributed(module);
}
