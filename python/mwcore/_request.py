"""From keyword arguments to the core's problem and options."""

import secrets
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from mwcore import _core
from mwcore._convert import Floats, Labels, as_flag, as_float, as_int, as_points, as_rows, as_vector
from mwcore._methods import as_method
from mwcore._sparse import is_sparse, nearest_by_blocks
from mwcore.gauges import Gauge

Distance = str | Gauge


def make_problem(
    points: ArrayLike | None, distance: Distance, weights: ArrayLike | None = None
) -> _core.Problem:
    problem = _core.Problem()
    problem.distance = _native_distance(distance)
    if points is not None:
        problem.set_points(as_points(points))
    if weights is not None:
        problem.weights = as_vector(weights, "weights")
    return problem


def set_centers(
    problem: _core.Problem,
    columns: int,
    *,
    k: int | None = None,
    penalty: float | None = None,
    max_k: int | None = None,
    fixed: ArrayLike | None,
) -> None:
    problem.k = None if k is None else as_int(k, "k")
    problem.penalty = None if penalty is None else as_float(penalty, "penalty")
    problem.max_k = None if max_k is None else as_int(max_k, "max_k")
    problem.fixed = None if fixed is None else as_rows(fixed, "fixed", columns)


def make_options(distance: Distance, threads: int | None) -> _core.Options:
    options = _core.Options()
    if threads is not None:
        options.threads = max(min(as_int(threads, "threads"), 2**30), -(2**30))
    in_python = isinstance(distance, Gauge) and isinstance(distance._native(), _core.PythonGauge)
    if in_python and (threads is None or threads > 1):
        options.threads = 1  # more would only queue for the interpreter
    return options


def set_method(
    options: _core.Options,
    columns: int,
    *,
    method: object,
    init: ArrayLike | None = None,
    restarts: int = 1,
    seed: int | None,
    time_limit: float | None,
) -> None:
    options.method = as_method(method)._native()
    options.init = None if init is None else as_rows(init, "init", columns)
    options.restarts = as_int(restarts, "restarts")
    options.time_limit = None if time_limit is None else as_float(time_limit, "time_limit")
    if seed is not None and as_int(seed, "seed", bits=64) < 0:
        raise ValueError(f"seed must be at least 0, not {seed}")
    options.seed = secrets.randbits(63) if seed is None else int(seed)


def set_proof(options: _core.Options, certify: bool, max_gap: float | None) -> None:
    options.certify = as_flag(certify, "certify")
    options.max_gap = None if max_gap is None else as_float(max_gap, "max_gap")


def nearest_centers(
    points: ArrayLike, centers: ArrayLike, distance: Distance, threads: int | None
) -> tuple[Labels, Floats]:
    if is_sparse(points):
        nearest = partial(nearest_centers, distance=distance, threads=threads)
        return nearest_by_blocks(points, centers, distance, nearest)
    array = as_points(points)
    rows = as_rows(centers, "centers", array.shape[1])
    if len(array) == 0 and len(rows) > 0:
        if array.shape[1] not in (1, rows.shape[1]):  # an empty list has one column
            raise ValueError(
                f"points has {array.shape[1]} columns, but centers has {rows.shape[1]}"
            )
        nearest_centers(rows[:1], rows, distance, threads)  # checks the other arguments
        return np.empty(0, np.int32), np.empty(0)
    problem = make_problem(array, distance)
    return _core.assign(problem, rows, make_options(distance, threads)).take_assignment()


def _native_distance(distance: object) -> _core.Distance:
    if isinstance(distance, Gauge):
        return _core.Distance(distance._for_solver())
    if isinstance(distance, str):
        return _core.Distance(distance.encode(errors="replace").decode())
    raise ValueError(
        f"distance must be a name or an instance of mwcore.gauges.Gauge, not {distance!r}"
    )
