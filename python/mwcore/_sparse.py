"""SciPy's sparse matrices, measured against centers without ever being dense all at once."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from mwcore._convert import Floats, Labels, as_points, as_rows

BLOCK_VALUES = 2**22  # 32 MB; a block this large repays the calls that it takes

Table = Callable[[Any, Floats], Floats]  # from dense rows and centers to their distances
Nearest = Callable[[Any, Floats], tuple[Labels, Floats]]


def is_sparse(X: object) -> bool:
    return hasattr(type(X), "nnz")


def is_cosine(distance: object) -> bool:
    return isinstance(distance, str) and distance == "cosine"


def is_large(X: Any) -> bool:
    """Whether X is sparse and more than a block. Two columns take no more room when dense."""
    return is_sparse(X) and X.ndim == 2 and X.shape[1] > 2 and math.prod(X.shape) > BLOCK_VALUES


def blocks(rows: int, width: int) -> Iterator[slice]:
    step = max(BLOCK_VALUES // width, 1)
    return (slice(first, first + step) for first in range(0, rows, step))


def checked_rows(X: Any, name: str) -> Any:
    """A CSR copy in float64 that stores each value once, and no zero."""
    if X.dtype.kind not in "biuf":
        raise ValueError(f"{name} must hold real numbers, not values of type {X.dtype}")
    rows = X.tocsr().astype(np.float64)
    rows.sum_duplicates()
    rows.eliminate_zeros()
    for at in np.flatnonzero(~np.isfinite(rows.data))[:1]:
        row = np.searchsorted(rows.indptr, at, side="right") - 1
        held = "NaN" if np.isnan(rows.data[at]) else "infinity"
        raise ValueError(f"{name} holds {held} in row {row}, column {rows.indices[at]}")
    return rows


def refuse_zero_rows(X: Any, name: str) -> None:
    """As the core does under cosine, for rows that reach it in another order or not at all."""
    filled = np.asarray((X != 0).sum(axis=1)).ravel() if is_sparse(X) else X.any(axis=1)
    for row in np.flatnonzero(filled == 0)[:1]:
        raise ValueError(
            f"{name} holds only zeros in row {row}, which has no direction and so no cosine"
        )


def unit_rows(X: Any, name: str) -> Any:
    """A CSR copy whose rows have length 1."""
    rows = checked_rows(X, name)
    refuse_zero_rows(rows, name)
    starts, counts = rows.indptr[:-1], np.diff(rows.indptr)
    # By the greatest value first, so that no square underflows.
    rows.data /= np.maximum.reduceat(abs(rows.data), starts).repeat(counts)
    rows.data /= np.sqrt(np.add.reduceat(rows.data**2, starts)).repeat(counts)
    return rows


def unit_centers(centers: Floats) -> Floats:
    for row, column in np.argwhere(~np.isfinite(centers))[:1]:
        raise ValueError(f"centers holds {centers[row, column]} in row {row}, column {column}")
    refuse_zero_rows(centers, "centers")
    scaled: Floats = centers / abs(centers).max(axis=1, keepdims=True)
    scaled /= np.linalg.norm(scaled, axis=1, keepdims=True)
    return scaled


def cosine_tables(rows: Any, centers: Floats) -> Iterator[Floats]:
    """1 - cos for each block of rows. Both have length 1; the work is that of the stored values."""
    columns = np.ascontiguousarray(centers.T)
    for block in blocks(rows.shape[0], len(centers)):
        yield np.clip(1 - rows[block] @ columns, 0, 2)


def least(table: Any) -> tuple[Labels, Floats]:
    return table.argmin(axis=1).astype(np.int32), table.min(axis=1).astype(np.float64)


def joined(parts: Iterator[tuple[Labels, Floats]]) -> tuple[Labels, Floats]:
    labels, distances = zip(*parts, strict=True)
    return np.concatenate(labels), np.concatenate(distances)


def nearest_by_blocks(
    X: Any, centers: Any, distance: object, nearest: Nearest
) -> tuple[Labels, Floats]:
    """What `nearest` gives for the dense X."""
    if not is_large(X):
        return nearest(as_points(X.toarray()), centers)
    centers = _matching(X, centers)
    if is_cosine(distance):
        return joined(map(least, cosine_tables(unit_rows(X, "points"), unit_centers(centers))))
    return joined(nearest(block, centers) for block in _dense_blocks(X))


def table_by_blocks(X: Any, centers: Floats, distance: object, table: Table) -> Floats:
    """What `table` gives for the dense X."""
    centers = _matching(X, centers)
    if is_cosine(distance):
        return np.vstack(list(cosine_tables(unit_rows(X, "points"), unit_centers(centers))))
    return np.vstack([table(block, centers) for block in _dense_blocks(X)])


def _dense_blocks(X: Any) -> Iterator[Floats]:
    rows = checked_rows(X, "points")
    return (rows[block].toarray() for block in blocks(*rows.shape))


def _matching(X: Any, centers: Any) -> Floats:
    rows = as_rows(centers, "centers", X.shape[1])
    if len(rows) == 0:
        raise ValueError("centers has no rows")
    if rows.shape[1] != X.shape[1]:
        raise ValueError(f"centers has {rows.shape[1]} columns, but points has {X.shape[1]}")
    return rows
