"""The points of a Dask collection as chunks, and the questions that the core asks of them."""

import sys
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import dask.array as da
import numpy as np
from dask.base import compute, is_dask_collection
from dask.delayed import Delayed, delayed

from mwcore import _core, _names
from mwcore._convert import Floats, Labels, Points, as_vector
from mwcore._dask import lineage as _lineage
from mwcore._dask.pairing import NAME_THE_COLUMN, joined, pair
from mwcore._frames import Columns, read_points
from mwcore._request import Distance, make_options, make_problem, nearest_centers

Plan = tuple[Floats, Floats, float, float, int]

_FAN_IN = 32
_GLIMPSE = 8  # rows of each chunk; enough to tell which part of the globe the points cover
# Far above the rounding of a sum, and below what 1e12 wrongly paired weights change: 1 / sqrt(m).
_SAME_MOMENT = 1e-8


class Chunks:
    """Each method is one pass, in which a worker returns a small answer for each chunk."""

    def __init__(self, points: Any, weights: Any, distance: Distance) -> None:
        if not is_dask_collection(points) or not hasattr(points, "ndim"):
            raise ValueError(
                f"points must be a Dask array or DataFrame, not {type(points).__name__}; "
                "mwcore.solve takes data in memory"
            )
        if points.ndim not in (1, 2):
            raise ValueError(f"points must have 1 or 2 dimensions, not {points.ndim}")
        if isinstance(points, da.Array) and points.ndim == 2 and points.numblocks[1] > 1:
            points = points.rechunk({1: -1})
        self._distance = distance
        self._futures = _lineage.persisted(*filter(is_dask_collection, (points, weights)))
        self._pairs = pair(points, weights)
        self.columns = self._columns_of(points, weights)
        self._moments: Floats | None = None
        self.warnings = self._pairs.warnings

        self._filled: Sequence[int] = range(len(self._pairs.points))
        answers = self._checked_pass(_summarise)
        self._sizes = [rows for rows, _, _ in answers]
        self._filled = [number for number, size in enumerate(self._sizes) if size]
        self.rows = sum(self._sizes)
        self.glimpse = np.concatenate([glimpse for _, glimpse, _ in answers])
        self.summaries = [summary for rows, _, summary in answers if rows]

    def sample(self, plan: Plan) -> tuple[Floats, Floats]:
        points, weights = zip(*self._checked_pass(_sample, plan), strict=True)
        return np.concatenate(points), np.concatenate(weights)

    def sum(self, centers: Floats, mu: float) -> Floats:
        tables = self._ask(_answer, _sum, centers, mu)
        while len(tables) > 1:  # in a fixed order, whichever chunk is done first
            tables = [delayed(sum)(tables[i : i + _FAN_IN]) for i in range(0, len(tables), _FAN_IN)]
        return np.asarray(tables[0].compute())

    def assignment(self, centers: Floats) -> tuple[da.Array, da.Array]:
        """Lazy labels and distances, with a chunk for each of the points', even an empty one."""
        parts = self._pairs.points
        nearest = [delayed(_nearest)(part, self.columns, centers, self._distance) for part in parts]
        labels = [both[0] for both in nearest]
        if _lineage.shuffled(parts[0]):
            labels = [delayed(_with_warning)(part) for part in labels]
        return self._lazy(labels, np.int32), self._lazy([both[1] for both in nearest], np.float64)

    def weights(self) -> da.Array | None:
        shares = self._pairs.weights
        if shares[0] is None:
            return None
        return self._lazy([delayed(as_vector)(share, "weights") for share in shares], np.float64)

    def _columns_of(self, points: Any, weights: Any) -> Columns:
        if not _lineage.is_frame(points) or points.ndim == 1:
            return Columns.of(np.empty(0), self._distance)
        empty = points._meta.drop(columns=weights) if isinstance(weights, str) else points._meta
        columns = Columns.of(empty, self._distance)
        names = columns.names or ()
        if not (columns.geographic and _names.x_and_y(names, range(len(names)))):
            return columns
        import pandas as pd

        # As in memory, the values can show that X is the latitude.
        extremes = compute(*(delayed(_extremes)(part, columns) for part in self._pairs.points))
        return read_points(pd.DataFrame(extremes, columns=names), self._distance)[1]

    def _lazy(self, parts: list[Delayed], dtype: type) -> da.Array:
        return _lineage.holding(joined(parts, self._sizes, dtype), self._futures)

    def _ask(
        self, task: Callable[..., Any], question: Callable[..., Any], *arguments: object
    ) -> list[Delayed]:
        shared = delayed((question, self.columns, self._distance, arguments), traverse=False)
        points, weights = self._pairs.points, self._pairs.weights
        return [delayed(task)(shared, i, points[i], weights[i]) for i in self._filled]

    def _checked_pass(self, question: Callable[..., Any], *arguments: object) -> Sequence[Any]:
        """The answers. It refuses weights that have gone to other points since the last pass."""
        if not self._pairs.by_position:
            return list(compute(*self._ask(_answer, question, *arguments)))
        tasks = self._ask(_answer_and_moments, question, *arguments)
        answers, moments = zip(*compute(*tasks), strict=True)
        before, self._moments = self._moments, np.sum(moments, axis=0)
        if before is not None and (abs(self._moments - before) > _SAME_MOMENT * before[1]).any():
            raise ValueError(
                "the points or their weights change from one computation to the next, as the order "
                f"of rows does after a shuffle; persist them together, or {NAME_THE_COLUMN}"
            )
        return answers


def _extremes(points: Any, columns: Columns) -> Any:
    return columns.reordered(np.abs(columns.points(points)).max(axis=0, initial=0))


def _nearest(
    points: Any, columns: Columns, centers: Floats, distance: Distance
) -> tuple[Labels, Floats]:
    return nearest_centers(columns.points(points), centers, distance, 1)


def _with_warning(labels: Labels) -> Labels:
    # That of distributed reaches the client from a worker.
    sys.modules.get("distributed", warnings).warn(
        "after a shuffle Dask may order the rows differently each time, so these labels need not "
        "line up with them; persist the frame before the solve, or label it with "
        "frame.map_partitions(lambda part: part.assign(center=result.predict(part)))"
    )
    return labels


def _answer_and_moments(shared: Any, number: int, points: Any, weights: Any) -> tuple[Any, Floats]:
    """With the weighted sums of each coordinate and of its size, which no order of rows changes."""
    answer = _answer(shared, number, points, weights)
    array, vector = shared[1].points(points), as_vector(weights, "weights")
    with np.errstate(over="ignore", invalid="ignore"):
        return answer, np.array([[vector @ x, vector @ abs(x)] for x in array.T]).T


def _answer(shared: Any, number: int, points: Any, weights: Any) -> Any:
    """Runs on a worker, with one thread: Dask runs chunks side by side."""
    question, columns, distance, arguments = shared
    try:
        array = columns.points(points)
        problem = make_problem(array, distance, weights)
        return question(problem, make_options(distance, 1), array, number, *arguments)
    except ValueError as error:
        raise ValueError(f"in chunk {number}: {error}") from error


def _summarise(problem: _core.Problem, options: _core.Options, array: Points, _number: int) -> Any:
    empty = len(array) == 0 and (problem.weights is None or len(problem.weights) == 0)
    glimpse = array[:: 1 + len(array) // _GLIMPSE].copy()
    return len(array), glimpse, None if empty else _core.summarise_chunk(problem, options)


def _sample(
    problem: _core.Problem, options: _core.Options, _array: Points, number: int, plan: Plan
) -> Any:
    return _core.sample_chunk(problem, plan, number, options)


def _sum(
    problem: _core.Problem,
    options: _core.Options,
    _array: Points,
    _number: int,
    centers: Floats,
    mu: float,
) -> Floats:
    return _core.sum_chunk(problem, centers, mu, options)
