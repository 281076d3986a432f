#include <memory>
#include <utility>

#include "bindings.hpp"

namespace mwcore::bindings {
namespace {

using gauges::Gauge;

/// A gauge whose two operations are Python functions, which check their own results.
class PythonGauge final : public Gauge {
 public:
  PythonGauge(py::function value, py::function project_polar)
      : value_(callback<Vector, Eigen::MatrixXd>(std::move(value))),
        project_polar_(callback<Eigen::MatrixXd, Eigen::MatrixXd>(std::move(project_polar))) {}

  void value(const gauges::Vectors& v, gauges::ValuesOut out) const override { out = value_(v); }

  void project_polar(const gauges::Vectors& v, gauges::VectorsOut out) const override {
    out = project_polar_(v);
  }

  [[nodiscard]] double call_cost() const override { return 2000; }

 private:
  std::function<Vector(const Eigen::MatrixXd&)> value_;
  std::function<Eigen::MatrixXd(const Eigen::MatrixXd&)> project_polar_;
};

template <class G>
using GaugeClass = py::class_<G, Gauge, std::shared_ptr<G>>;

}  // namespace

void bind_gauges(py::module_& module) {
  py::class_<Gauge, std::shared_ptr<Gauge>>(module, "Gauge")
      .def("value",
           [](const Gauge& gauge, const gauges::Vectors& v) {
             Vector out(v.rows());
             gauge.value(v, out);
             return out;
           })
      .def("dimension", &Gauge::dimension)
      .def("gradient", &Gauge::gradient)
      .def("prox", &Gauge::prox)
      .def("envelope", &Gauge::envelope);
  GaugeClass<gauges::L1>(module, "L1").def(py::init());
  GaugeClass<gauges::L2>(module, "L2").def(py::init());
  GaugeClass<gauges::LInf>(module, "LInf").def(py::init());
  GaugeClass<gauges::Lp>(module, "Lp").def(py::init<double>());
  GaugeClass<gauges::Ellipsoid>(module, "Ellipsoid").def(py::init<Matrix, std::optional<Vector>>());
  GaugeClass<gauges::Polytope>(module, "Polytope")
      .def(py::init<Matrix>())
      .def_static("from_vertices", &gauges::Polytope::from_vertices)
      .def("normals", &gauges::Polytope::normals);
  GaugeClass<PythonGauge>(module, "PythonGauge").def(py::init<py::function, py::function>());

  py::class_<Distance>(module, "Distance")
      .def(py::init<std::string>())
      .def(py::init([](const std::shared_ptr<Gauge>& gauge) {
        return Distance(std::shared_ptr<const Gauge>(gauge));
      }));
}

}  // namespace mwcore::bindings
