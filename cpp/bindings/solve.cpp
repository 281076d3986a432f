#include <algorithm>
#include <iterator>
#include <utility>

#include "bindings.hpp"
#include "driver/calls.hpp"
#include "driver/checks.hpp"
#include "driver/distance_table.hpp"

namespace mwcore::bindings {
namespace {

/// An aligned array of two dimensions.
template <class Scalar>
Points view_of(const py::array_t<Scalar, 0>& array) {
  constexpr auto kBytes = static_cast<py::ssize_t>(sizeof(Scalar));
  return {array.data(), array.shape(0), array.shape(1), array.strides(0) / kBytes,
          array.strides(1) / kBytes};
}

template <class Scalar>
void set_points(Problem& problem, const py::array_t<Scalar, 0>& array) {
  problem.points = view_of(array);
}

template <class Scalar>
void set_freight(Problem& problem, const py::array_t<Scalar, 0>& array) {
  problem.freight = view_of(array);
}

Options interruptible_options() {
  Options options;
  options.checkpoint = [] {
    const HeldGil gil;
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
  };
  return options;
}

void bind_methods(py::module_& module) {
  py::class_<Search>(module, "Search").def(py::init()).def_readwrite("effort", &Search::effort);
  py::class_<Schedule>(module, "Schedule")
      .def_readwrite("mu", &Schedule::mu)
      .def_readwrite("tol", &Schedule::tol)
      .def_readwrite("max_iter", &Schedule::max_iter)
      .def_readwrite("merge_period", &Schedule::merge_period)
      .def_readwrite("merge_quantile", &Schedule::merge_quantile)
      .def_readwrite("keep_centers", &Schedule::keep_centers);
  py::class_<Moreau, Schedule>(module, "Moreau")
      .def(py::init())
      .def_readwrite("step", &Moreau::step);
  py::class_<DCA, Schedule>(module, "DCA").def(py::init());
  py::class_<ABDCA, Schedule>(module, "ABDCA")
      .def(py::init())
      .def_readwrite("alpha", &ABDCA::alpha)
      .def_readwrite("beta", &ABDCA::beta)
      .def_readwrite("gamma", &ABDCA::gamma);
  module.def("check_method", &detail::check_method);
}

void bind_requests(py::module_& module) {
  py::class_<LoadLimit>(module, "LoadLimit")
      .def_property_readonly("values", &LoadLimit::values)
      .def_static("common", [](double value) { return LoadLimit(value); })
      .def_static("each", [](const Vector& values) { return LoadLimit(values); });
  py::enum_<Goal>(module, "Goal")
      .value("sum", Goal::sum)
      .value("worst", Goal::worst)
      .value("covered", Goal::covered);
  py::class_<Problem>(module, "Problem")
      .def(py::init())
      .def("set_points", &set_points<double>, py::arg().noconvert(), py::keep_alive<1, 2>())
      .def("set_points", &set_points<float>, py::arg().noconvert(), py::keep_alive<1, 2>())
      .def_readwrite("k", &Problem::k)
      .def_readwrite("weights", &Problem::weights)
      .def_readwrite("distance", &Problem::distance)
      .def_readwrite("penalty", &Problem::penalty)
      .def_readwrite("max_k", &Problem::max_k)
      .def_readwrite("fixed", &Problem::fixed)
      .def("set_sites", [](Problem& problem, const std::string& name) { problem.sites = name; })
      .def("set_sites", [](Problem& problem, const Matrix& places) { problem.sites = places; })
      .def_readwrite("site_costs", &Problem::site_costs)
      .def_readwrite("capacity", &Problem::capacity)
      .def_readwrite("min_load", &Problem::min_load)
      .def_readwrite("demands", &Problem::demands)
      .def_readwrite("split", &Problem::split)
      .def_readwrite("max_distance", &Problem::max_distance)
      .def_readwrite("goal", &Problem::goal)
      .def("set_max_unserved", [](Problem& problem, double share) { problem.max_unserved = share; })
      .def("set_max_unserved",
           [](Problem& problem, const std::string& name) { problem.max_unserved = name; })
      .def_readwrite("unserved_cost", &Problem::unserved_cost)
      .def_readwrite("circuity", &Problem::circuity)
      .def_readwrite("rate", &Problem::rate)
      .def("set_freight", &set_freight<double>, py::arg().noconvert(), py::keep_alive<1, 2>())
      .def("set_freight", &set_freight<float>, py::arg().noconvert(), py::keep_alive<1, 2>())
      .def_readwrite("handling_costs", &Problem::handling_costs)
      .def_readwrite("closing_costs", &Problem::closing_costs);
  py::class_<Progress>(module, "Progress")
      .def_readonly("iteration", &Progress::iteration)
      .def_readonly("objective", &Progress::objective)
      .def_readonly("k", &Progress::k)
      .def_readonly("fraction", &Progress::fraction)
      .def_readonly("gap", &Progress::gap);
  py::class_<Resources>(module, "Resources").def_readwrite("threads", &Resources::threads);
  py::class_<Options, Resources>(module, "Options")
      .def(py::init(&interruptible_options))
      .def_readwrite("method", &Options::method)
      .def_readwrite("init", &Options::init)
      .def_readwrite("restarts", &Options::restarts)
      .def_readwrite("certify", &Options::certify)
      .def_readwrite("max_gap", &Options::max_gap)
      .def_readwrite("seed", &Options::seed)
      .def_readwrite("time_limit", &Options::time_limit)
      .def_property("progress", nullptr, [](Options& options, py::function progress) {
        options.progress = callback<bool, Progress>(std::move(progress));
      });
}

/// The long arrays move into NumPy without a copy.
py::tuple take_assignment(Assignment& assignment) {
  return py::make_tuple(py::cast(std::move(assignment.labels)),
                        py::cast(std::move(assignment.distances)));
}

template <class Record>
py::bytes bytes_of(const std::vector<Record>& records) {
  return {reinterpret_cast<const char*>(records.data()), records.size() * sizeof(Record)};
}

/// The flows of the points that are split.
py::bytes shares_of(const Result& result) {
  std::vector<Flow> shares;
  std::copy_if(result.flows.begin(), result.flows.end(), std::back_inserter(shares),
               [](const Flow& flow) { return flow.share < 1; });
  return bytes_of(shares);
}

void bind_trace(py::module_& module) {
  py::class_<Event>(module, "Event")
      .def_readonly("iteration", &Event::iteration)
      .def_readonly("center", &Event::center)
      .def_readonly("into", &Event::into)
      .def_property_readonly("kind", [](const Event& event) {
        return event.kind == Event::Kind::merge ? "merge" : "deletion";
      });
  py::class_<Trace>(module, "Trace")
      .def_readonly("events", &Trace::events)
      .def_readonly("centers", &Trace::centers);
}

void bind_money(py::module_& module) {
  py::class_<Breakdown>(module, "Breakdown")
      .def_readonly("transport", &Breakdown::transport)
      .def_readonly("handling", &Breakdown::handling)
      .def_readonly("sites", &Breakdown::sites)
      .def_readonly("penalty", &Breakdown::penalty)
      .def_readonly("unserved", &Breakdown::unserved);
  py::class_<Charges>(module, "Charges")
      .def_readonly("transport", &Charges::transport)
      .def_readonly("split_transport", &Charges::split_transport)
      .def_readonly("handling", &Charges::handling)
      .def_readonly("sites", &Charges::sites)
      .def_readonly("closing", &Charges::closing);
}

py::list violation_list(const Result& result) {
  py::list list;
  for (const auto& [limit, center, point, value, bound] : result.violations)
    list.append(py::make_tuple(limit, center, point, value, bound));
  return list;
}

/// Either of `labels` and the `records` of the flows may be given.
Result evaluate_plan(const Problem& problem, const Matrix& centers,
                     const std::optional<Labels>& labels, const std::optional<std::string>& records,
                     const Resources& resources) {
  if (labels) return mwcore::evaluate(problem, centers, *labels, resources);
  if (!records) return mwcore::evaluate(problem, centers, resources);
  std::vector<Flow> flows(records->size() / sizeof(Flow));
  std::copy_n(records->data(), flows.size() * sizeof(Flow), reinterpret_cast<char*>(flows.data()));
  return mwcore::evaluate(problem, centers, flows, resources);
}

void bind_results(py::module_& module) {
  py::class_<Assignment>(module, "Assignment").def("take_assignment", &take_assignment);
  py::class_<Result, Assignment>(module, "Result")
      .def_readonly("centers", &Result::centers)
      .def_readonly("loads", &Result::loads)
      .def_readonly("objective", &Result::objective)
      .def_readonly("penalized_objective", &Result::penalized_objective)
      .def_readonly("iterations", &Result::iterations)
      .def_readonly("lower_bound", &Result::lower_bound)
      .def_readonly("goal_value", &Result::goal_value)
      .def_readonly("goal_bound", &Result::goal_bound)
      .def_readonly("unserved", &Result::unserved)
      .def_readonly("sites", &Result::sites)
      .def_readonly("trace", &Result::trace)
      .def_readonly("split_distances", &Result::split_distances)
      .def_readonly("warnings", &Result::warnings)
      .def_readonly("rows_at_fault", &Result::rows_at_fault)
      .def_readonly("silhouette", &Result::silhouette)
      .def_property_readonly("k_candidates",
                             [](const Result& result) { return bytes_of(result.k_candidates); })
      .def_readonly("breakdown", &Result::breakdown)
      .def_readonly("charges", &Result::charges)
      .def_property_readonly("violations", &violation_list)
      .def_property_readonly("shares", &shares_of)
      .def_property_readonly("status",
                             [](const Result& result) { return to_string(result.status); })
      .def_property_readonly("history",
                             [](const Result& result) { return bytes_of(result.history); });
}

/// What a call of an outside solver gets.
struct Errand {
  const detail::IntegerProgram* program;
  const detail::IntegerListener* listener;
};

void bind_errands(py::module_& module) {
  using Program = detail::IntegerProgram;
  py::class_<Errand> errand(module, "IntegerProgram");
  const auto add_array = [&](const char* name, auto member) {
    errand.def_property_readonly(name, [member](const Errand& self) {
      const auto& values = self.program->*member;
      return py::array(static_cast<py::ssize_t>(values.size()), values.data());
    });
  };
  for (const auto& [name, member] : {std::pair("costs", &Program::costs),
                                     {"lower", &Program::lower},
                                     {"upper", &Program::upper},
                                     {"start", &Program::start},
                                     {"values", &Program::values},
                                     {"row_lower", &Program::row_lower},
                                     {"row_upper", &Program::row_upper}})
    add_array(name, member);
  for (const auto& [name, member] : {std::pair("whole", &Program::whole),
                                     {"row_starts", &Program::row_starts},
                                     {"variables", &Program::variables}})
    add_array(name, member);
  for (const auto& [name, member] : {std::pair("offset", &Program::offset),
                                     {"cutoff", &Program::cutoff},
                                     {"relative_gap", &Program::relative_gap},
                                     {"absolute_gap", &Program::absolute_gap},
                                     {"seconds", &Program::seconds}})
    errand.def_property_readonly(
        name, [number = member](const Errand& self) { return self.program->*number; });
  errand.def("should_stop",
             [](const Errand& self, double bound) { return (*self.listener)(bound); });
}

using Outside = std::optional<std::pair<py::function, bool>>;

detail::IntegerSolver outside_solver(const Outside& outside) {
  if (!outside) return {};
  using Answer = std::pair<double, std::vector<double>>;
  return {[call = callback<Answer, Errand>(outside->first)](
              const detail::IntegerProgram& program, const detail::IntegerListener& listener) {
            Answer answer = call({&program, &listener});
            return detail::IntegerAnswer{answer.first, std::move(answer.second)};
          },
          outside->second};
}

}  // namespace

void bind_solve(py::module_& module) {
  bind_methods(module);
  bind_requests(module);
  bind_trace(module);
  bind_money(module);
  bind_results(module);
  bind_errands(module);
  module.def("solve", [](const Problem& problem, const Options& options, const Outside& given) {
    const detail::IntegerSolver outside = outside_solver(given);
    const ReleasedGil gil;
    return detail::solve_with(problem, options, outside);
  });
  module.def("evaluate", &evaluate_plan, WithoutGil());
  module.def("distance_table", &detail::distance_table, WithoutGil());
  module.def("sweep", [](const Problem& problem, const std::vector<Index>& ks,
                         const Options& options, const Outside& given) {
    const detail::IntegerSolver outside = outside_solver(given);
    const ReleasedGil gil;
    return detail::sweep_with(problem, ks, options, outside);
  });
  module.def(
      "assign",
      [](const Problem& problem, const Matrix& centers, const Resources& resources) {
        return assign(problem.points, centers, problem.distance, resources);
      },
      WithoutGil());
  module.def(
      "median",
      [](const Problem& problem, const Resources& resources) {
        return median(problem.points, problem.weights, problem.distance, resources);
      },
      WithoutGil());
}

}  // namespace mwcore::bindings
