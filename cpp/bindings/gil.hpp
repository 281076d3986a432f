// Letting go of the interpreter for a solve, and calling back into it.
//
// At exit, Python before 3.14 ends a daemon thread that asks for the GIL by unwinding its stack,
// which aborts the process in C++ frames. Such a thread is put to sleep instead, as in 3.14.
#pragma once

#include <pybind11/pybind11.h>

#include <chrono>
#include <functional>
#include <memory>
#include <thread>
#include <utility>

namespace mwcore::bindings {

/// Calls a function of Python's C API. Those throw nothing but the end of their thread.
template <class Function, class... Arguments>
auto unless_exiting(Function function, Arguments... arguments) {
  try {
    return function(arguments...);
  } catch (...) {
    for (;;) std::this_thread::sleep_for(std::chrono::hours(1));
  }
}

class ReleasedGil {
 public:
  ReleasedGil() { state = PyEval_SaveThread(); }
  ReleasedGil(const ReleasedGil&) = delete;
  ReleasedGil& operator=(const ReleasedGil&) = delete;
  ~ReleasedGil() { unless_exiting(PyEval_RestoreThread, std::exchange(state, nullptr)); }

  /// Null while this thread holds the GIL.
  static inline thread_local PyThreadState* state = nullptr;
};

/// Only for the thread that Python called: the solver's own threads never call back.
class HeldGil {
 public:
  HeldGil() : state_(std::exchange(ReleasedGil::state, nullptr)) {
    if (state_ != nullptr) unless_exiting(PyEval_RestoreThread, state_);
  }
  HeldGil(const HeldGil&) = delete;
  HeldGil& operator=(const HeldGil&) = delete;
  ~HeldGil() {
    if (state_ != nullptr) ReleasedGil::state = PyEval_SaveThread();
  }

 private:
  PyThreadState* state_;
};

/// A Python function that may be called and copied without the GIL. Its last copy must be
/// destroyed with it.
template <class Result, class... Arguments>
std::function<Result(const Arguments&...)> callback(pybind11::function function) {
  namespace py = pybind11;
  return [shared = std::make_shared<py::function>(std::move(function))](const Arguments&... given) {
    const HeldGil gil;
    // Copied here, since NumPy lets go of the GIL for a copy of its own.
    const py::tuple arguments = py::make_tuple(Arguments(given)...);
    const auto answer = py::reinterpret_steal<py::object>(
        unless_exiting(PyObject_CallObject, shared->ptr(), arguments.ptr()));
    if (!answer) throw py::error_already_set();
    return answer.template cast<Result>();
  };
}

}  // namespace mwcore::bindings
