"""Precomputed costs: a row for each point and a column for each site. A center is a column."""

import reprlib
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from mwcore import _core, _names
from mwcore._columns import column_labels, column_names, geometry_of, row_names
from mwcore._convert import Floats, Labels, Points, as_points, as_rows
from mwcore._frames import Columns, check_row_order, warn
from mwcore._infeasible import Infeasible
from mwcore._joining import respelling_note, respellings
from mwcore._request import nearest_centers
from mwcore._sparse import is_sparse

_DIAGONAL_ROUNDING = 1e-5  # of a row's similarity to itself, in float32


def is_precomputed(distance: object) -> bool:
    return isinstance(distance, str) and distance == "precomputed"


def refuse_gaps(costs: Any, name: str = "costs") -> None:
    """Refuses the kinds of matrix that leave pairs out, since they do not say what that means."""
    if is_sparse(costs):
        raise ValueError(
            f"{name} is a sparse matrix, whose missing pairs could be free or forbidden; pass a "
            "dense one, with inf for a pair that cannot be used"
        )
    if np.ma.is_masked(costs) and isinstance(costs, np.ma.MaskedArray):
        raise ValueError(
            f"{name} holds masked values; to forbid those pairs, pass "
            f"{name}.astype(float).filled(numpy.inf)"
        )


def as_costs(costs: Any, name: str = "costs") -> Points:
    """In a nested list, as routing services give it, None is a pair that cannot be used."""
    refuse_gaps(costs, name)
    if isinstance(costs, list | tuple):
        costs = [
            [np.inf if x is None else x for x in row] if isinstance(row, list | tuple) else row
            for row in costs
        ]
        costs = [np.inf if x is None else x for x in costs]  # one flat row
    return as_points(costs, name)


def read_costs(costs: Any, weights: Any = None) -> tuple[Points, Columns]:
    """The matrix, and the names of its sites. `weights` are checked for row order."""
    if geometry_of(costs) is not None:
        raise ValueError("distance='precomputed' takes a matrix of costs, not a geometry")
    array, names = as_costs(costs), column_names(costs)
    if array.shape[1] == 1 and column_labels(costs) is None and np.ndim(costs) == 1:
        raise ValueError(
            "costs must have 2 dimensions, a row for each point and a column for each site; "
            "scipy.spatial.distance.squareform expands the result of pdist"
        )
    check_row_order(costs, weights, "weights")
    return array, Columns(tuple(names) if names and len(names) == array.shape[1] else None)


def warn_of_similarities(costs: Points) -> None:
    """A point is nearest to itself, so a diagonal of the greatest values means the opposite."""
    if costs.shape[0] != costs.shape[1] or costs.size == 0:
        return
    level = float(costs.diagonal().min())
    if costs[0].min() < level / (1 + _DIAGONAL_ROUNDING) and (
        costs.max() <= level * (1 + _DIAGONAL_ROUNDING) < np.inf
    ):
        warn(
            f"the matrix has its greatest value, {level:g}, all along its diagonal, as "
            "similarities do, but it is read as distances, where less is nearer; if they are "
            f"similarities, subtract them from {level:g}"
        )


def column_indices(value: Any, name: str, names: Sequence[str] | None) -> Floats | None:
    """Indices or names of columns, as one column of indices. The core checks their range."""
    if value is None:
        return None
    items = np.atleast_1d(np.asarray(value, dtype=object))
    if items.shape[1:] not in ((), (1,)):
        raise ValueError(
            f"with precomputed costs, {name} is a list of column indices, not an array of shape "
            f"{items.shape}"
        )
    flat = items.ravel().tolist()
    if any(isinstance(item, bool | np.bool_) for item in flat):
        raise ValueError(
            f"{name} must hold column indices, not a boolean mask; pass numpy.flatnonzero({name})"
        )
    if names and flat and all(isinstance(item, str) for item in flat):
        return as_rows(_positions(flat, names, f"for {name}, costs"), name)
    indices = as_rows(flat, name)
    if names and {str(item) for item in flat} <= set(names):
        _warn_if_labels(flat, name, names)
    return indices


def cheapest_columns(
    costs: Points, indices: Any, threads: int | None = None
) -> tuple[Labels, Floats]:
    """For each row, the cheapest of these columns and its cost."""
    labels, least = nearest_centers(costs, indices, "precomputed", threads)
    if rows := np.flatnonzero(np.isinf(least)).tolist():
        raise Infeasible(f"no center has a finite cost for {_core.listed_rows(rows)}", True, rows)
    return labels, least


def predict_from_costs(
    costs: Any, sites: Labels, names: Sequence[str] | None, count: int
) -> Labels:
    """The cheapest of `sites` for new rows. The solve had `count` columns, with these names."""
    array = as_costs(costs)
    offered = column_labels(costs)
    if offered is None and np.ndim(costs) == 1 and count > 1:
        if len(array) == 0:
            return np.empty(0, np.int32)
        array, offered = array.T, row_names(costs)
    own = list(names or map(str, range(count)))
    both_named = names and (column_names(costs) or row_names(costs))
    if offered and offered != own and (both_named or set(offered) == set(own)):
        wanted = [own[site] for site in sites]
        _positions(wanted, own, "the solved matrix")  # a repeated name would be a guess
        sites = np.array(_positions(wanted, offered, "costs", own), np.int32)
    elif array.shape[1] != count:
        raise ValueError(f"costs has {array.shape[1]} columns, but there are {count} sites")
    if len(array) == 0:
        return np.empty(0, np.int32)
    return cheapest_columns(array, sites[:, None])[0]


def _positions(
    wanted: Sequence[str], names: Sequence[str], owner: str, others: Sequence[str] = ()
) -> list[int]:
    """`others` are names that are known to mean other sites, however alike they are."""
    spelled = respellings([*wanted, *others], names)
    if used := {name: spelled[name] for name in wanted if name in spelled}:
        warn(f"{owner} lacks some exact names; {respelling_note(used)}")
        wanted = [used.get(name, name) for name in wanted]
    counts = Counter(names)
    if missing := [name for name in wanted if counts[name] == 0]:
        raise ValueError(f"{owner} has no column named {_names.listed(missing)}")
    if repeated := [name for name in wanted if counts[name] > 1]:
        raise ValueError(f"{owner} has several columns named {_names.listed(repeated)}")
    position = {name: c for c, name in enumerate(names)}
    return [position[name] for name in wanted]


def _warn_if_labels(numbers: list[Any], name: str, names: Sequence[str]) -> None:
    """Sites are often numbered, and then a number is both an index and a name."""
    if any(names.index(str(number)) != number for number in numbers):
        warn(
            f"{name} is taken as positions from 0, but other columns of costs are named "
            f"{reprlib.repr(numbers)}; to mean those, give the names as text"
        )
