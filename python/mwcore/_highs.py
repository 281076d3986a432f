"""HiGHS, for the proofs that our own branching does not finish soon."""

import math
from collections.abc import Callable
from threading import Event, Thread
from typing import Any

from mwcore import _core

# HiGHS allows a millionth, by which a load could pass its capacity or a bound its plan.
_FEASIBILITY_TOLERANCE = 1e-8

_OLDEST = (1, 11)  # 1.8 crashes when a callback reads a solution
_SECONDS_BETWEEN_LOOKS = 0.05
_AT_ONCE = False  # tests set it, so as not to wait until the branching stalls

Answer = tuple[float, list[float]]
Solver = Callable[[_core.IntegerProgram], Answer]


def outside_solver(options: _core.Options) -> tuple[Solver, bool] | None:
    """HiGHS is looked for only when a proof stalls."""
    return None if options.max_gap is None else (_solve, _AT_ONCE)


def installed() -> Any:
    """The module, or None if it is missing or too old."""
    try:
        import highspy
    except ImportError:
        return None
    version = highspy.HIGHS_VERSION_MAJOR, highspy.HIGHS_VERSION_MINOR
    return highspy if version >= _OLDEST else None


def _solve(program: _core.IntegerProgram) -> Answer:
    """A lower bound, and the best solution or an empty list.

    HiGHS can go for many seconds without a look at the clock or at a stop. So it has a thread of
    its own, which is left to wind down if it is late.
    """
    if (highspy := installed()) is None:
        return -math.inf, []
    highs, cutoff, stop = _stated(highspy, program), program.cutoff, Event()
    bound = -math.inf
    solution: list[float] = []

    def look(event: Any) -> None:
        nonlocal bound
        bound = min(event.data_out.mip_dual_bound, cutoff)
        event.interrupt(stop.is_set())

    def keep(event: Any) -> None:
        nonlocal solution
        solution = list(event.data_out.mip_solution)

    highs.cbMipInterrupt += look
    highs.cbMipImprovingSolution += keep
    worker = Thread(target=highs.run)
    worker.start()
    try:
        while worker.is_alive() and not program.should_stop(bound):
            worker.join(_SECONDS_BETWEEN_LOOKS)
    finally:
        stop.set()
    worker.join(_SECONDS_BETWEEN_LOOKS)
    if worker.is_alive():
        return bound, solution
    status, ended, found = highspy.HighsModelStatus, highs.getModelStatus(), highs.getSolution()
    solution = list(found.col_value) if found.value_valid else solution
    if ended in (status.kInfeasible, status.kObjectiveBound) and not len(program.start):
        return cutoff, solution
    if ended in (status.kOptimal, status.kTimeLimit, status.kInterrupt):
        return min(highs.getInfo().mip_dual_bound, cutoff), solution
    return -math.inf, solution


def _stated(highspy: Any, program: _core.IntegerProgram) -> Any:
    highs = highspy.Highs()
    settings = {
        "output_flag": False,
        "mip_rel_gap": program.relative_gap,
        "mip_abs_gap": program.absolute_gap,
        "mip_feasibility_tolerance": _FEASIBILITY_TOLERANCE,
        "objective_bound": program.cutoff,
        "time_limit": max(program.seconds, 0.0),
    }
    for name, value in settings.items():
        highs.setOptionValue(name, value)
    highs.passModel(
        len(program.costs),
        len(program.row_lower),
        len(program.values),
        int(highspy.MatrixFormat.kRowwise),
        int(highspy.ObjSense.kMinimize),
        program.offset,
        program.costs,
        program.lower,
        program.upper,
        program.row_lower,
        program.row_upper,
        program.row_starts[:-1],
        program.variables,
        program.values,
        program.whole,
    )
    if len(program.start):
        start = highspy.HighsSolution()
        start.col_value = program.start
        highs.setSolution(start)
    return highs
