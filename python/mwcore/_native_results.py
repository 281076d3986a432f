"""From the core's results to Python's."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from mwcore import _core
from mwcore._convert import Floats
from mwcore._frames import Columns, warn
from mwcore._infeasible import REWORDING, RowsWarning
from mwcore._request import Distance
from mwcore._result import FLOW, KINDS, Result
from mwcore._trace import center_history_of, events_of
from mwcore._violation import Violation

_HISTORY = np.dtype([("iteration", np.intp), ("objective", np.float64), ("k", np.intp)], align=True)
_CANDIDATE = np.dtype(
    [("k", np.intp), ("silhouette", np.float64), ("separated", np.float64)], align=True
)


def _records(data: bytes, record: "np.dtype[np.void]") -> "np.recarray[Any, Any]":
    return np.frombuffer(data, record).copy().view(np.recarray)


def _capacities(problem: _core.Problem, native: _core.Result) -> Floats | None:
    if problem.capacity is None or native.status == "infeasible":
        return None
    positions = np.arange(len(native.loads))
    if len(native.sites):
        leading = (native.sites < 0).sum()  # the fixed centers, unless they are columns
        positions = np.where(native.sites < 0, positions, leading + native.sites)
    return np.take(problem.capacity.values, positions, mode="clip")


def make_result(
    native: _core.Result,
    assignment: tuple[Any, Any],
    problem: _core.Problem,
    distance: Distance,
    weights: Any,
    columns: Columns,
    **known: Any,
) -> Result:
    """`known` are further fields."""
    charges, solved = native.charges, native.status != "infeasible"
    return Result(
        centers=columns.reordered(np.array(native.centers)),
        labels=assignment[0],
        distances=assignment[1],
        loads=np.array(native.loads),
        objective=native.objective,
        penalized_objective=native.penalized_objective,
        status=native.status,
        iterations=native.iterations,
        history=_records(native.history, _HISTORY),
        sites=np.array(native.sites) if len(native.sites) else None,
        lower_bound=native.lower_bound,
        goal_value=native.goal_value,
        goal_bound=native.goal_bound,
        unserved=native.unserved,
        k_candidates=_records(native.k_candidates, _CANDIDATE) if native.k_candidates else None,
        silhouette=native.silhouette,
        events=events_of(native.trace),
        center_history=center_history_of(native.trace, columns),
        _distance=distance,
        _weights=weights,
        _fixed=0 if problem.fixed is None else len(problem.fixed),
        _names=columns.names,
        _longitude_first=columns.longitude_first,
        _crs=columns.crs,
        _shares=np.frombuffer(shares, FLOW).copy() if (shares := native.shares) else None,
        _capacities=_capacities(problem, native),
        _max_distance=problem.max_distance,
        _split_distances=np.array(native.split_distances) if shares else None,
        _goal=problem.goal.name,
        breakdown={kind: getattr(native.breakdown, kind) for kind in KINDS},
        violations=tuple(
            Violation(limit, None if center < 0 else center, None if point < 0 else point, *figures)
            for limit, center, point, *figures in native.violations
        ),
        _circuity=problem.circuity,
        _transport_costs=np.array(charges.transport) if len(charges.transport) else None,
        _split_costs=np.array(charges.split_transport) if len(charges.transport) else None,
        _handling_costs=np.array(charges.handling) if solved else None,
        _site_costs=np.array(charges.sites) if solved else None,
        _closing_cost=charges.closing,
        **known,
    )


def pass_on_warnings(results: Iterable[_core.Result]) -> None:
    reword = REWORDING.get() or (lambda warning: warning)
    for result in results:
        rows = result.rows_at_fault
        for message in result.warnings:
            warn(reword(RowsWarning(message, rows)) if rows else message)
