"""What a picture or a map shows of a result and its points."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mwcore._columns import column_names
from mwcore._convert import Floats, Labels
from mwcore._costs import is_precomputed
from mwcore._figures import goal_lines, left_out, load_columns, proven
from mwcore._joining import twin_sites
from mwcore._pictures.map import Map, draw_map
from mwcore._pictures.scene import Details, Scene, reach_outlines
from mwcore._request import nearest_centers
from mwcore._result import Result


def map_of(result: Result, points: ArrayLike, names: Iterable[object] | None) -> Map:
    scene, distances, own = scene_of(result, points, "map")
    if isinstance(names, str):
        raise ValueError(f"names must hold one for each point, such as frame[{names!r}]")
    texts = [] if names is None else [str(name) for name in names]
    if names is not None and len(texts) != len(distances):
        raise ValueError(f"names has {len(texts)} values, but points has {len(distances)} rows")
    columns = {"center": [str(j) for j in range(result.k)]}
    if result.sites is not None:
        columns["site"] = [str(site) if site >= 0 else "fixed" for site in result.sites]
    value = result.penalized_objective
    headline = [
        f"k = {result.k}",
        f"objective {result.objective:.10g}, {result.status}",
        *[f"total {value:.10g}"] * (value != result.objective),
        *goal_lines(result._goal, result.goal_value),
        *proven(result, for_k=True),
    ]
    if count := int((scene.labels < 0).sum()):
        headline.append(left_out(count, result.unserved))
    details = Details(
        distances,
        headline,
        columns | load_columns(result.loads, result._capacities),
        point_names=texts,
        unused_names=[str(site) for site in _unused(result)],
        shares=result._shares.tolist() if own and result._shares is not None else (),
    )
    return draw_map(scene, details)


def scene_of(result: Result, points: ArrayLike, purpose: str) -> tuple[Scene, Floats, bool]:
    """With the points' distances, and whether they are those of the solve."""
    if is_precomputed(result._distance):
        raise ValueError(f"{purpose} needs coordinates, but this result is of precomputed costs")
    result._require_centers()
    array, centers = result._for_core(points)
    if len(array) == 0:
        raise ValueError("points has no rows")
    names = result._names or column_names(points) or ()
    weighted = result._weights is not None and len(result._weights) == len(array)
    labels, distances = nearest_centers(array, centers, result._distance, None)
    if own := _were_solved(result, labels, distances):
        labels, distances = result.labels, result.distances
    scene = Scene(
        points=array,
        labels=labels,
        weights=np.asarray(result._weights) if weighted else None,
        centers=centers,
        fixed=result._fixed,
        geographic=result._distance == "great_circle",
        axis_names=names if len(names) == array.shape[1] else (),
        unused_sites=None if result._candidates is None else result._candidates[_unused(result)],
        reach=reach_outlines(centers, result._distance, result._max_distance),
    )
    return scene, distances, own


def _were_solved(result: Result, nearest: Labels, distances: Floats) -> bool:
    """Whether points with these nearest centers and distances are those of the solve."""
    if not isinstance(result.labels, np.ndarray) or len(result.labels) != len(nearest):
        return False
    alike = (result.labels == nearest) | (result.labels < 0)
    if result._shares is not None:
        alike[result._shares["point"]] = False
    same = np.allclose(distances[alike], result.distances[alike], rtol=1e-5, atol=0)
    return bool(same and (distances <= result.distances * (1 + 1e-5)).all())


def _unused(result: Result) -> NDArray[np.intp]:
    if result._candidates is None or result.sites is None:
        return np.empty(0, np.intp)
    fixed = result.centers[: result._fixed, :: -1 if result._longitude_first else 1]
    own = twin_sites(fixed, result._candidates)
    return np.setdiff1d(np.arange(len(result._candidates)), [*result.sites, *own])
