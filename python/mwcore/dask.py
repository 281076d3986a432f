"""`solve` for points that are too many for one machine's memory."""

from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from mwcore import _core
from mwcore._costs import is_precomputed
from mwcore._extras import require
from mwcore._frames import warn
from mwcore._methods import Search
from mwcore._native_results import make_result, pass_on_warnings
from mwcore._progress import ProgressOption, reporting
from mwcore._request import Distance, make_options, make_problem, set_centers, set_method
from mwcore._result import Result

require("dask.array", "dask", "mwcore.dask")

from mwcore._dask.chunks import Chunks  # noqa: E402

__all__ = ["solve"]


def __dir__() -> list[str]:
    return __all__


def solve(
    points: Any,
    k: int | None = None,
    *,
    weights: Any = None,
    distance: Distance = "l2",
    penalty: float | None = None,
    max_k: int | None = None,
    fixed: ArrayLike | None = None,
    method: str | Search = "search",
    init: ArrayLike | None = None,
    seed: int | None = 0,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: ProgressOption = None,
    sites: None = None,
    site_costs: None = None,
    capacity: None = None,
    min_load: None = None,
    demands: None = None,
    split: bool = False,
    max_distance: None = None,
    certify: bool = False,
    goal: Literal["sum"] = "sum",
    max_unserved: float = 0,
    unserved_cost: None = None,
    max_gap: None = None,
    circuity: float = 1,
    rate: float = 1,
    freight: None = None,
    handling_costs: None = None,
    closing_costs: None = None,
) -> Result:
    """Searches on a weighted sample, then descends on all the points, chunk by chunk.

    It runs on the active `Client`, or else on Dask's local scheduler. The result's `labels` and
    `distances` are lazy Dask arrays, cut as the points are. Other arguments are those of
    `mwcore.solve`, and the names of columns count as they do there.

    Args:
        points: A Dask array, or a Dask DataFrame whose columns are the coordinates. Every pass
            computes it again, so persist it if it fits the workers' memory.
        weights: The name of a column of `points`, or a Series of the same frame. Any other Dask
            array or Series, or values in memory, are paired with the points by position.
        threads: For the search on this machine. Each chunk takes one thread of a worker.
        sites: Refused, as are the arguments after it and "precomputed": they need `mwcore.solve`.
    """
    in_memory_only = {
        "sites": sites is not None,
        "site_costs": site_costs is not None,
        "capacity": capacity is not None,
        "min_load": min_load is not None,
        "demands": demands is not None,
        "split": split,
        "max_distance": max_distance is not None,
        "certify": certify,
        "goal": not np.array_equal(goal, "sum"),
        "max_unserved": not np.array_equal(max_unserved, 0),
        "unserved_cost": unserved_cost is not None,
        "max_gap": max_gap is not None,
        "circuity": not np.array_equal(circuity, 1),
        "rate": not np.array_equal(rate, 1),
        "freight": freight is not None,
        "handling_costs": handling_costs is not None,
        "closing_costs": closing_costs is not None,
        "distance='precomputed'": is_precomputed(distance),
    }
    if refused := [name for name, given in in_memory_only.items() if given]:
        raise ValueError(
            f"mwcore.dask.solve cannot take {' or '.join(refused)}; use mwcore.solve, which reads "
            "a memory-mapped array without a copy"
        )
    problem = make_problem(None, distance)
    options = make_options(distance, threads)
    chunks = Chunks(points, weights, distance)
    for message in chunks.warnings:
        warn(message)
    fixed = chunks.columns.centers(fixed, "fixed", chunks.glimpse)
    init = chunks.columns.centers(init, "init", chunks.glimpse)
    n = chunks.glimpse.shape[1]
    set_centers(problem, n, k=k, penalty=penalty, max_k=max_k, fixed=fixed)
    set_method(options, n, method=method, init=init, seed=seed, time_limit=time_limit)
    with reporting(progress, options):
        native = _core.solve_chunks(
            chunks.rows, n, chunks.summaries, chunks.sample, chunks.sum, problem, options
        )
    pass_on_warnings([native])
    assignment = chunks.assignment(native.centers.copy())
    return make_result(native, assignment, problem, distance, chunks.weights(), chunks.columns)
