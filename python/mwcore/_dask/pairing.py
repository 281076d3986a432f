"""The partitions of Dask points, each with the weights of its own rows."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import dask.array as da
import numpy as np
from dask.base import compute, is_dask_collection
from dask.core import flatten
from dask.delayed import Delayed, delayed
from dask.highlevelgraph import HighLevelGraph

from mwcore._columns import is_pandas
from mwcore._convert import as_vector
from mwcore._dask import lineage as _lineage

NAME_THE_COLUMN = "make the weights a column of points, and pass its name as weights"

_WEIGHTS = "mwcore weights"


@dataclass
class Pairs:
    """Delayed partitions of the points, and of the weights or None."""

    points: list[Any]
    weights: list[Any]
    by_position: bool = False  # two computations, which may disagree about the order of the rows
    warnings: list[str] = field(default_factory=list)


class _Census(NamedTuple):
    """The rows of a partition. The sums are of the hashes of its index, if it has one."""

    rows: int
    total: int = 0
    total_by_position: int = 0


def pair(points: Any, weights: Any) -> Pairs:
    """Takes a point and its weight from one computation of one partition wherever there is one."""
    if isinstance(weights, str):
        if weights not in getattr(points, "columns", ()):
            raise ValueError(f"weights is {weights!r}, but points has no column of that name")
        parts = _partitions(points)
        return Pairs([p.drop(columns=weights) for p in parts], [p[weights] for p in parts])
    if weights is None:
        parts = _partitions(points)
        return Pairs(parts, [None] * len(parts))
    if is_dask_collection(weights) and weights.ndim != 1:
        raise ValueError(f"weights must have 1 dimension, not {weights.ndim}")
    if _lineage.is_frame(points) and _lineage.is_frame(weights):
        frame = points.to_frame() if points.ndim == 1 else points
        if _lineage.same_partitions(frame, weights):
            meta = _with_weights(frame._meta, weights._meta)
            both = frame.map_partitions(
                _with_weights, weights, meta=meta, align_dataframes=False, enforce_metadata=False
            )
            return pair(both, _WEIGHTS)
    return _by_position(points, weights)


def joined(parts: Sequence[Delayed], sizes: Sequence[int], dtype: type) -> da.Array:
    sized = zip(parts, sizes, strict=True)
    array: da.Array = da.concatenate([da.from_delayed(part, (n,), dtype) for part, n in sized])
    # Dask drops empty arrays as it concatenates, and `assign` wants a chunk for each partition.
    return array if array.chunks == (tuple(sizes),) else array.rechunk((tuple(sizes),))


def _with_weights(part: Any, weights: Any) -> Any:
    """By position. `assign` would go by an index that may have been reset on one side."""
    if not part.index.equals(weights.index):
        _check(_census(part, indexed=True), _census(weights, indexed=True), "a partition of ")
    return part.assign(**{_WEIGHTS: weights.array})


def _check(points: _Census, weights: _Census, of: str = "") -> None:
    if points.rows != weights.rows:
        raise ValueError(
            f"{of}weights has {weights.rows} values, but {of}points has {points.rows} rows"
        )
    if points.total == weights.total and points != weights:
        raise ValueError(
            "weights has the index of points in another order (from_pandas sorts a frame by its "
            f"index, unless sort=False); {NAME_THE_COLUMN}"
        )


def _partitions(collection: Any) -> list[Any]:
    parts = list(np.ravel(collection.to_delayed()))
    if _lineage.is_frame(collection) and len(parts) != collection.npartitions:
        # Dask read several files as one, so the labels would not be cut as the frame is.
        return list(collection.simplify().to_delayed(optimize_graph=False))
    return parts


def _blocks_together(*arrays: da.Array) -> list[list[Any]]:
    """Optimised apart, each array would get its own copy of the tasks that they share."""
    keys = [list(flatten(array.__dask_keys__())) for array in arrays]
    tasks = da.optimize(HighLevelGraph.merge(*(array.dask for array in arrays)), keys)
    layer = "-".join(["blocks", *(array.name for array in arrays)])
    graph = HighLevelGraph.from_collections(layer, tasks)
    return [[Delayed(key, graph, layer=layer) for key in own] for own in keys]


def _by_position(points: Any, weights: Any) -> Pairs:
    if isinstance(points, da.Array) and isinstance(weights, da.Array):
        parts, pieces = _blocks_together(points, weights)
    elif is_dask_collection(weights):
        parts, pieces = _partitions(points), _partitions(weights)
    else:
        parts, pieces = _partitions(points), [as_vector(weights, "weights")]

    indexed = _lineage.is_frame(points) and (
        _lineage.is_frame(weights) or is_pandas(weights, "Series")
    )
    ours, theirs = compute(_censuses(points, parts, indexed), _censuses(weights, pieces, indexed))
    all_ours, all_theirs = _whole(ours), _whole(theirs)
    _check(all_ours, all_theirs)

    warnings = []
    lazy = is_dask_collection(weights)
    if _lineage.shuffled(parts[0]) or (lazy and _lineage.shuffled(pieces[0])):
        warnings.append(
            "weights are paired with points by position, but after a shuffle Dask may order the "
            f"rows differently each time; {NAME_THE_COLUMN}"
        )
    elif _lineage.sorted_by_from_pandas(points) and not (
        (indexed and all_ours == all_theirs) or _lineage.sorted_by_from_pandas(weights)
    ):
        warnings.append(
            "weights are paired with points by position, but from_pandas has sorted the points by "
            f"their index; pass sort=False to it, or {NAME_THE_COLUMN}"
        )

    sizes, own_sizes = ([census.rows for census in side] for side in (ours, theirs))
    if not lazy:
        pieces = list(da.from_array(pieces[0], (tuple(sizes),)).to_delayed())
    elif own_sizes != sizes:
        vectors = [delayed(as_vector)(piece, "weights") for piece in pieces]
        cut = joined(vectors, own_sizes, np.float64).rechunk((tuple(sizes),))
        pieces = list(cut.to_delayed(optimize_graph=False))
    return Pairs(parts, pieces, by_position=True, warnings=warnings)


def _censuses(collection: Any, parts: list[Any], indexed: bool) -> list[Any]:
    if not is_dask_collection(collection):
        return [_census(collection if indexed else parts[0], indexed)]
    if isinstance(collection, da.Array) and not np.isnan(collection.shape[0]):
        return [_Census(rows) for rows in collection.chunks[0]]
    return [delayed(_census)(part, indexed) for part in parts]


def _census(part: Any, indexed: bool) -> _Census:
    if not indexed:
        return _Census(len(part))
    from pandas.util import hash_pandas_object

    hashes = hash_pandas_object(part.index).to_numpy()
    positions = np.arange(len(part), dtype=np.uint64)
    return _Census(len(part), int(hashes.sum()), int(hashes @ positions))


def _whole(parts: Sequence[_Census]) -> _Census:
    """The census of the partitions one after the other, modulo 2^64 as NumPy's sums are."""
    rows = total = by_position = 0
    for part in parts:
        by_position += part.total_by_position + rows * part.total
        total += part.total
        rows += part.rows
    return _Census(rows, total % 2**64, by_position % 2**64)
