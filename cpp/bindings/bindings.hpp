// What the parts of the extension share.
#pragma once

#include <pybind11/eigen.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "gil.hpp"
#include "mwcore/mwcore.hpp"

namespace mwcore::bindings {

namespace py = pybind11;
using WithoutGil = py::call_guard<ReleasedGil>;

void bind_gauges(py::module_& module);
void bind_text(py::module_& module);
void bind_solve(py::module_& module);
void bind_distributed(py::module_& module);

}  // namespace mwcore::bindings
