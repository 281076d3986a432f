"""Where a result's points and centers are, and who serves whom."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mwcore._columns import column_names, is_pandas
from mwcore._convert import Floats, Labels, Points
from mwcore._costs import is_precomputed
from mwcore._frames import UNSTATED_L2, Columns, read_points, stated_distance
from mwcore._joining import twin_sites
from mwcore._pictures.scene import Scene, reach_outlines, unused_among
from mwcore._pictures.views import View
from mwcore._request import nearest_centers
from mwcore._result import Result
from mwcore._tables.service import is_lazy

_ROUNDING = 1e-5  # relative, of a distance in single precision


@dataclass(frozen=True)
class Places:
    """Where the rows and the columns of precomputed costs are, in the core's order."""

    points: Points
    sites: Floats
    columns: Columns


def view_of(result: Result, points: ArrayLike, places: Places | None = None) -> View:
    """Other points than those of the solve go to their nearest centers."""
    result._require_centers()
    if places is not None:
        array, sites, columns = places.points, places.sites, places.columns
        centers = sites[np.asarray(result.sites)]
        scene = Scene(array, result.labels, result._weights, centers, result._fixed, False)
        scene = replace(scene, geographic=columns.geographic, axis_names=columns.names or ())
        unused = unused_among(sites, np.asarray(result.sites))
        return View(result, replace(scene, sites=sites, unused=unused), result.distances)
    if is_precomputed(result._distance):
        raise ValueError(
            "plot needs coordinates, but this result is of precomputed costs; map can take them"
        )
    array, centers = result._for_core(points)
    if len(array) == 0:
        raise ValueError("points has no rows")
    names = result._names or column_names(points) or ()
    weighted = result._weights is not None and len(result._weights) == len(array)
    labels, distances = nearest_centers(array, centers, result._distance, None)
    distances = distances * result._circuity
    if own := _were_solved(result, array, centers, labels, distances):
        labels, distances = result.labels, result.distances
    scene = Scene(
        points=array,
        labels=labels,
        weights=np.asarray(result._weights) if weighted else None,
        centers=centers,
        fixed=result._fixed,
        geographic=result._distance == "great_circle",
        axis_names=names if len(names) == array.shape[1] else (),
        sites=result._candidates,
        unused=_unused(result, centers),
        reach=reach_outlines(result, centers),
    )
    return View(result, scene, distances, own)


def _were_solved(
    result: Result, points: Points, centers: Floats, nearest: Labels, distances: Floats
) -> bool:
    """Whether these points lie as far from their centers as those of the solve did.

    Limits, money or a given plan may send a point past its `nearest` center.
    """
    if is_lazy(result) or len(result.labels) != len(points):
        return False
    whole = np.ones(len(points), bool)
    if result._shares is not None:
        whole[result._shares["point"]] = False
    found = distances.copy()
    farther = np.flatnonzero(whole & (result.labels >= 0) & (result.labels != nearest))
    for j in np.unique(result.labels[farther]).tolist():
        rows = farther[result.labels[farther] == j]
        straight = nearest_centers(points[rows], centers[j : j + 1], result._distance, None)[1]
        found[rows] = straight * result._circuity
    # A forbidden pair has no distance to compare, and a split point only a mean.
    known = whole & (result.labels >= 0) & np.isfinite(result.distances)
    same = np.allclose(found[known], result.distances[known], rtol=_ROUNDING, atol=0)
    return bool(same and (distances <= result.distances * (1 + _ROUNDING)).all())


def _unused(result: Result, centers: Floats) -> list[int]:
    if result._candidates is None or result.sites is None:
        return []
    own = twin_sites(centers[: result._fixed], result._candidates)
    return unused_among(result._candidates, [*result.sites, *own])


def places_of(result: Result, points: Any, sites: Any, distance: str | None) -> Places | None:
    if not is_precomputed(result._distance):
        if sites is not None or distance is not None:
            raise ValueError("sites and distance are for a map of precomputed costs")
        return None
    result._require_centers()
    if sites is None:
        raise ValueError(
            "a map needs coordinates, but this result is of precomputed costs; pass those of the "
            "rows as points, and those of the columns as sites, or sites='points' if they are alike"
        )
    if distance not in (None, "great_circle", "l2"):
        raise ValueError(f"distance must be 'great_circle' for degrees, or 'l2', not {distance!r}")
    array, columns = read_points(points, stated_distance(points, distance or UNSTATED_L2))
    sites = points if isinstance(sites, str) and sites == "points" else sites
    places = Places(array, columns.centers(sites, "sites", array), columns)
    sides = (
        ("points", "rows", points, array, len(result.labels), result._index),
        ("sites", "columns", sites, places.sites, result._cost_columns, result._names),
    )
    for name, side, table, rows, count, labels in sides:
        if len(rows) != count:
            raise ValueError(f"{name} has {len(rows):,} rows, but the costs have {count:,} {side}")
        try:  # the core finds a coordinate that is not finite or not on the globe
            nearest_centers(rows, rows[:1], "great_circle" if columns.geographic else "l2", None)
        except ValueError as error:
            raise ValueError(str(error).replace("points", name)) from None
        if labels is not None and is_pandas(table, "DataFrame", "Series"):
            own, theirs = list(map(str, table.index)), list(map(str, labels))
            if own != theirs and set(own) == set(theirs):
                raise ValueError(
                    f"{name} has the labels of the costs' {side} in another order; reorder it "
                    "with .loc, or pass an array to pair them by position"
                )
    return places
