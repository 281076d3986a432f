#include "../text/records.hpp"
#include "bindings.hpp"

namespace mwcore::bindings {

void bind_text(py::module_& module) {
  using text::Records;
  py::class_<Records>(module, "Records")
      .def(py::init([](const py::bytes& data, Index skip, char delimiter, bool padded) {
             return Records(std::string_view(data), skip, {delimiter, padded});
           }),
           py::keep_alive<1, 2>())
      .def("__len__", &Records::size)
      .def("text", &Records::text)
      .def("line", &Records::line)
      .def("numbers", &Records::numbers, WithoutGil());
}

}  // namespace mwcore::bindings
