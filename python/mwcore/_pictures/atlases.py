"""From the arguments of `Result.map` and `Sweep.map` to a page: names, and today's network."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mwcore._changes import changes_between
from mwcore._columns import is_pandas
from mwcore._costs import is_precomputed
from mwcore._figures import located
from mwcore._joining import twin_sites
from mwcore._pictures.map import Map, draw_map
from mwcore._pictures.results import Places, places_of, view_of
from mwcore._pictures.scene import unused_among
from mwcore._pictures.tiles import require_globe, tiles_from
from mwcore._pictures.views import Atlas, View
from mwcore._request import nearest_centers
from mwcore._result import Result
from mwcore._tables.service import Service
from mwcore.gauges import Gauge

_MISSING = ("None", "nan", "<NA>")  # what str makes of an empty cell


class Names(NamedTuple):
    """As the caller gave them."""

    points: Iterable[object] | None
    sites: Iterable[object] | None
    centers: Iterable[object] | None = None


def map_of(
    results: Result | Sequence[Result],
    points: ArrayLike,
    path: str | PathLike[str] | None,
    names: Names,
    title: str | None,
    today: Result | None,
    sites: ArrayLike | None,
    distance: str | None,
    tiles: bool | str,
    attribution: str | None,
) -> Map:
    """Of one result, or of those of a sweep."""
    every = [results] if isinstance(results, Result) else list(results)
    if not every:
        raise ValueError("this sweep has no results to map")
    solved = [result for result in every if result.status != "infeasible"] or every
    source = tiles_from(tiles, attribution, ("tiles", "attribution"))
    places = places_of(solved[0], points, sites, distance)
    plans = [view_of(result, points, places) for result in solved]
    scene = plans[0].scene
    require_globe(source, scene.geographic, "tiles")

    of_points = _text_index(points) if names.points is None else names.points
    point_names = _texts(of_points, "names", len(scene.points), "point")
    count = 0 if scene.sites is None else len(scene.sites)
    of_sites = _texts(names.sites, "site_names", count, "site")
    if not of_sites and scene.sites is not None and np.array_equal(scene.sites, scene.points):
        of_sites = point_names
    if not of_sites and places:
        of_sites = list(solved[0]._names or ())
    given = _texts(names.centers, "center_names", solved[0].k, "center")
    plans = [_named(v, _center_names(v, point_names, of_sites, given)) for v in plans]
    baseline = None
    if today is not None:
        baseline = _baseline(today, plans, points, places)
        baseline = _named(
            baseline, _center_names(baseline, point_names, of_sites, word="today's center")
        )
        plans, baseline = _compared(plans, baseline)
    page = draw_map(
        Atlas(
            plans,
            baseline,
            None if title is None else str(title),
            source,
            [name or f"row {i}" for i, name in enumerate(point_names)],
            [name or f"site {s}" for s, name in enumerate(of_sites or [""] * count)],
            unit="km" * (solved[0]._distance == "great_circle"),
            sweep=not isinstance(results, Result),
            infeasible=[result.k for result in every if result.status == "infeasible"],
        )
    )
    if path is not None:
        Path(path).write_text(page.html, encoding="utf-8", errors="replace")
    return page


def _text_index(points: Any) -> Iterable[object] | None:
    named = is_pandas(points, "DataFrame", "Series") and points.index.inferred_type == "string"
    return points.index if named else None


def _texts(values: Iterable[object] | None, name: str, count: int, noun: str) -> list[str]:
    if values is None:
        return []
    if isinstance(values, str):
        raise ValueError(f"{name} must hold one for each {noun}, such as frame[{values!r}]")
    texts = [str(value) for value in values]
    texts = ["" if text in _MISSING else text for text in texts]
    if len(texts) != count:
        raise ValueError(f"{name} has {len(texts)} values, but there are {count} {noun}s")
    return texts


def _named(view: View, names: Sequence[str]) -> View:
    return replace(view, scene=replace(view.scene, center_names=names))


def _center_names(
    view: View,
    of_points: Sequence[str],
    of_sites: Sequence[str],
    given: Sequence[str] = (),
    word: str = "center",
) -> list[str]:
    """As given, else by its site, else by the nearest point, else by its number."""
    result, scene = view.result, view.scene
    names = [f"{word} {j}" for j in range(result.k)]
    if named := [i for i, name in enumerate(of_points) if name]:
        distance = "great_circle" if scene.geographic else result._distance
        distance = "l2" if is_precomputed(distance) else distance
        rows, gaps = nearest_centers(scene.centers, scene.points[named], distance, None)
        trips = nearest_centers(scene.points, scene.centers, distance, None)[1]
        unit, scale = "km" * scene.geographic, float(np.average(trips, weights=scene.weights))
        names = [
            located(of_points[named[i]], gap, unit, scale)
            for i, gap in zip(rows, gaps, strict=True)
        ]
    for j, label in enumerate(() if result._site_labels is None else result._site_labels):
        if isinstance(label, str):
            names[j] = label
    for j, site in enumerate(_sites(view).tolist() if of_sites else ()):
        if site >= 0:
            names[j] = of_sites[site] or names[j]
    return [own or name for own, name in zip(given, names, strict=True)] if given else names


def _sites(view: View) -> NDArray[np.intp]:
    """For each center the scene's site that it stands on, or -1."""
    result, sites = view.result, view.scene.sites
    if sites is None:
        return np.full(result.k, -1)
    found = twin_sites(view.scene.centers, sites)
    offered = sites if is_precomputed(result._distance) else result._candidates
    if offered is not None and np.array_equal(offered, sites):
        own = np.asarray(result.sites)  # which tells apart two sites in one place
        return np.where(own < 0, found, own)
    return found


def _baseline(
    today: Result, plans: Sequence[View], points: ArrayLike, places: Places | None
) -> View:
    """Today's network, among the plans' sites."""
    if not isinstance(today, Result):
        raise ValueError(f"today must be a Result, as from mwcore.evaluate, not {today!r}")
    plan, refusal = plans[0], "today and the plan must have the same "
    distances = today._distance, plan.result._distance
    if all(isinstance(one, Gauge) for one in distances):  # which its distances will bear out
        today = replace(today, _distance=plan.result._distance)
    elif distances[0] != distances[1]:
        raise ValueError(refusal + "distance")
    if today._money != plan.result._money:
        raise ValueError(refusal + "unit of cost, but only one has rate, freight or handling_costs")
    if places and (today._cost_columns, today._names) != (len(places.sites), plan.result._names):
        raise ValueError(refusal + "columns of costs")
    view = view_of(today, points, places)
    if len(today.labels) != len(plan.scene.points) or not all(v.own for v in (view, *plans)):
        raise ValueError(refusal + "points, those of the map, and the same distance")
    if not np.allclose(Service(today).point_weights, Service(plan.result).point_weights, atol=0):
        raise ValueError(refusal + "weights")
    view = replace(view, scene=replace(view.scene, sites=plan.scene.sites))
    unused = unused_among(plan.scene.sites, _sites(view))
    return replace(view, scene=replace(view.scene, unused=unused))


def _compared(plans: Sequence[View], today: View) -> tuple[list[View], View]:
    """A center stays if the plan has its site, or has a center in its place. It has one name."""
    names, sites, each = list(today.scene.center_names), _sites(today), []
    for view in plans:
        kept = twin_sites(today.scene.centers, view.scene.centers)
        at = {site: j for j, site in enumerate(_sites(view).tolist())}
        kept[sites >= 0] = [at.get(site, -1) for site in sites[sites >= 0].tolist()]
        for j in np.flatnonzero(kept >= 0).tolist():
            names[j] = view.scene.center_names[kept[j]]
        each.append(kept)
    return [
        replace(
            view,
            changes=changes_between(
                today.result, view.result, kept, names, view.scene.center_names
            ),
        )
        for view, kept in zip(plans, each, strict=True)
    ], _named(today, names)
