"""The points of a Dask collection as chunks, and the questions that the core asks of them."""

from collections.abc import Callable, Sequence
from typing import Any

import dask.array as da
import numpy as np
from dask.base import compute, is_dask_collection
from dask.delayed import Delayed, delayed

from mwcore import _core
from mwcore._convert import Floats, as_points, as_vector
from mwcore._request import Distance, make_options, make_problem, nearest_centers

Plan = tuple[Floats, Floats, float, float, int]

_FAN_IN = 32


class Chunks:
    """Each method is one pass, in which a worker returns a small answer for each chunk."""

    def __init__(self, points: Any, weights: Any, distance: Distance) -> None:
        if not is_dask_collection(points) or not hasattr(points, "ndim"):
            raise ValueError(
                f"points must be a Dask array or DataFrame, not {type(points).__name__}; "
                "mwcore.solve takes data in memory"
            )
        if isinstance(weights, str) and weights not in getattr(points, "columns", ()):
            raise ValueError(f"weights is {weights!r}, but points has no column of that name")
        if points.ndim not in (1, 2):
            raise ValueError(f"points must have 1 or 2 dimensions, not {points.ndim}")
        if isinstance(points, da.Array) and points.ndim == 2 and points.numblocks[1] > 1:
            points = points.rechunk({1: -1})
        self._distance = distance
        parts = list(np.ravel(points.to_delayed()))
        shares: list[Any] = [None] * len(parts)
        if isinstance(weights, str):
            shares = [part[weights] for part in parts]
            parts = [part.drop(columns=weights) for part in parts]
        elif weights is not None:
            shares = _matching(weights, points, parts)
        self._chunks = list(enumerate(zip(parts, shares, strict=True)))

        answers = compute(*self._ask(_summarise))
        self._chunks = [
            chunk for chunk, (shape, _) in zip(self._chunks, answers, strict=True) if shape[0]
        ]
        self._sizes = [shape[0] for shape, _ in answers if shape[0]]
        self.rows = sum(self._sizes)
        self.columns = max(shape[1] for shape, _ in answers)
        self.summaries = [summary for shape, summary in answers if shape[0]]

    def sample(self, plan: Plan) -> tuple[Floats, Floats]:
        points, weights = zip(*compute(*self._ask(_sample, plan)), strict=True)
        return np.concatenate(points), np.concatenate(weights)

    def sum(self, centers: Floats, mu: float) -> Floats:
        tables = self._ask(_sum, centers, mu)
        while len(tables) > 1:  # in a fixed order, whichever chunk is done first
            tables = [delayed(sum)(tables[i : i + _FAN_IN]) for i in range(0, len(tables), _FAN_IN)]
        return np.asarray(tables[0].compute())

    def assignment(self, centers: Floats) -> tuple[da.Array, da.Array]:
        pairs = [
            delayed(nearest_centers)(points, centers, self._distance, 1)
            for _, (points, _) in self._chunks
        ]
        labels = _joined([pair[0] for pair in pairs], self._sizes, np.int32)
        return labels, _joined([pair[1] for pair in pairs], self._sizes, np.float64)

    def weights(self) -> da.Array | None:
        shares = [share for _, (_, share) in self._chunks]
        if shares[0] is None:
            return None
        return _joined(
            [delayed(as_vector)(share, "weights") for share in shares], self._sizes, np.float64
        )

    def _ask(self, question: Callable[..., Any], *arguments: object) -> list[Delayed]:
        shared = delayed((question, self._distance, arguments), traverse=False)
        return [delayed(_answer)(shared, number, *chunk) for number, chunk in self._chunks]


def _matching(weights: Any, points: Any, parts: list[Delayed]) -> list[Any]:
    """The weights, cut where the points are."""
    if not is_dask_collection(weights):
        weights = da.from_array(as_vector(weights, "weights"))
    if weights.ndim != 1:
        raise ValueError(f"weights must have 1 dimension, not {weights.ndim}")
    # Dask may fuse the partitions of two columns of one frame differently, so they are counted.
    pieces = list(weights.to_delayed())
    sizes, own_sizes = compute(_sizes(points, parts), _sizes(weights, pieces))
    if sum(own_sizes) != sum(sizes):
        raise ValueError(f"weights has {sum(own_sizes)} values, but points has {sum(sizes)} rows")
    if own_sizes == sizes:
        return pieces
    vectors = [delayed(as_vector)(piece, "weights") for piece in pieces]
    return list(_joined(vectors, own_sizes, np.float64).rechunk((sizes,)).to_delayed())


def _sizes(collection: Any, parts: list[Delayed]) -> tuple[int | Delayed, ...]:
    known = isinstance(collection, da.Array) and not np.isnan(collection.shape[0])
    return tuple(collection.chunks[0] if known else map(delayed(len), parts))


def _joined(parts: list[Delayed], sizes: Sequence[int], dtype: type) -> da.Array:
    sized = zip(parts, sizes, strict=True)
    joined: da.Array = da.concatenate(
        [da.from_delayed(part, (size,), dtype) for part, size in sized]
    )
    return joined


def _answer(shared: Any, number: int, points: Any, weights: Any) -> Any:
    """Runs on a worker, with one thread: Dask runs chunks side by side."""
    question, distance, arguments = shared
    try:
        array = as_points(points)
        problem = make_problem(array, distance, weights)
        return question(problem, make_options(distance, 1), array.shape, number, *arguments)
    except ValueError as error:
        raise ValueError(f"in chunk {number}: {error}") from error


def _summarise(problem: _core.Problem, options: _core.Options, shape: Any, _number: int) -> Any:
    empty = shape[0] == 0 and (problem.weights is None or len(problem.weights) == 0)
    return shape, None if empty else _core.summarise_chunk(problem, options)


def _sample(
    problem: _core.Problem, options: _core.Options, _shape: Any, number: int, plan: Plan
) -> Any:
    return _core.sample_chunk(problem, plan, number, options)


def _sum(
    problem: _core.Problem,
    options: _core.Options,
    _shape: Any,
    _number: int,
    centers: Floats,
    mu: float,
) -> Floats:
    return _core.sum_chunk(problem, centers, mu, options)
