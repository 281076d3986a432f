"""What a picture or a map shows, and how that is brought into its plane."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mwcore._convert import Floats, Labels, Points
from mwcore._request import nearest_centers
from mwcore._result import Result
from mwcore._sklearn.haversine import EARTH_RADIUS

_OUTLINE_CORNERS = 96


@dataclass(frozen=True)
class Scene:
    points: Points
    labels: Labels  # -1 for a point that is left out
    weights: Floats | None
    centers: Floats
    fixed: int
    geographic: bool
    axis_names: Sequence[str] = ()
    center_names: Sequence[str] = ()
    sites: Floats | None = None  # the candidates
    unused: Sequence[int] = ()  # among them
    reach: Floats | None = None  # for each center, a line around what it may serve


@dataclass(frozen=True)
class Flat:
    """A scene's places in the plane of the picture."""

    points: Floats
    centers: Floats
    sites: Floats
    reach: Floats
    axis_names: Sequence[str]


def bounds_of(flats: Sequence[Flat]) -> Floats:
    """The least x and y, and the greatest."""
    places = np.vstack([flats[0].points, flats[0].sites, *(flat.centers for flat in flats)])
    return np.array([places.min(axis=0), places.max(axis=0)])


def unused_among(sites: Floats | None, used: ArrayLike) -> list[int]:
    every = np.arange(0 if sites is None else len(sites))
    return list(np.setdiff1d(every, used).tolist())


def reach_outlines(result: Result, centers: Floats) -> Floats | None:
    """Around its `centers`, in the core's order. Only for two coordinates."""
    distance, reach = result._distance, (result._max_distance or 0) / result._circuity
    if not 0 < reach < np.inf or centers.shape[1] != 2:
        return None
    turn = np.linspace(0, 2 * np.pi, _OUTLINE_CORNERS + 1)
    if distance != "great_circle":
        ways = np.column_stack([np.cos(turn), np.sin(turn)])
        lengths = nearest_centers(ways, [[0, 0]], distance, None)[1]
        return np.asarray(centers[:, None] + reach * ways / lengths[:, None])
    arc, latitude = min(reach / EARTH_RADIUS, np.pi), np.radians(centers[:, :1])
    sines = np.sin(latitude) * np.cos(arc) + np.cos(latitude) * np.sin(arc) * np.cos(turn)
    east = np.sin(turn) * np.sin(arc) * np.cos(latitude)
    longitudes = np.unwrap(np.arctan2(east, np.cos(arc) - np.sin(latitude) * sines))
    latitudes = np.arcsin(sines.clip(-1, 1))
    return np.stack([np.degrees(latitudes), centers[:, 1:] + np.degrees(longitudes)], axis=-1)


def flatten(*scenes: Scene) -> list[Flat]:
    """Plans for the same points and sites, in one plane."""
    (points, sites, *each), names = _layers(scenes)
    flats = []
    for scene, centers in zip(scenes, each, strict=True):
        reach = np.empty((0, 0, 2))
        if scene.reach is not None:
            offsets = scene.reach - scene.centers[:, None]
            reach = centers[:, None] + (offsets[..., ::-1] if scene.geographic else offsets)
        if scene.points.shape[1] == 1:
            points = np.column_stack([points[:, 0], scene.labels])
        flats.append(Flat(points, centers, sites, reach, names))
    return flats


def _layers(scenes: Sequence[Scene]) -> tuple[list[Floats], Sequence[str]]:
    """The points, the sites and each scene's centers in the plane, and its axes' names."""
    first, centers = scenes[0], [scene.centers for scene in scenes]
    points, names = first.points, first.axis_names
    sites = first.centers[:0] if first.sites is None else first.sites
    layers: list[Any] = [points, sites, *centers]
    if first.geographic:
        west = _western_edge(np.concatenate([p[:, 1] for p in layers]))
        flat = [np.column_stack([west + (p[:, 1] - west) % 360, p[:, 0]]) for p in layers]
        return [p.astype(np.float64) for p in flat], ("longitude", "latitude")
    if points.shape[1] == 1:
        heights: list[Any] = [first.labels, np.full(len(sites), -1)]
        heights += [np.arange(len(own)) for own in centers]
        flat = [np.column_stack(pair) for pair in zip(layers, heights, strict=True)]
        return flat, (names[0] if names else "x", "center")
    if points.shape[1] == 2:
        return [np.asarray(p, dtype=np.float64) for p in layers], names or ("x", "y")
    some = np.vstack([points[:: 1 + len(points) // 2000], *centers])
    mean = some.mean(axis=0)
    axes = np.linalg.svd(some - mean, full_matrices=False)[2][:2].T
    flat = [p @ axes - mean @ axes for p in layers]
    return flat, ("principal component 1", "principal component 2")


def _western_edge(longitudes: Floats) -> float:
    """The map is cut at the widest gap in the data, unless the data goes all round."""
    degrees = np.unique(np.floor(longitudes + 180) % 360) - 180
    gaps = np.diff(degrees, prepend=degrees[-1] - 360)
    return float(degrees[gaps.argmax()]) if gaps.max() > max(30, gaps[0]) else -180.0


def one_per_cell(points: Floats, order: NDArray[np.intp], grid: int) -> NDArray[np.intp]:
    """The positions in `order` of the first point in each cell of a grid."""
    spans = np.maximum(np.ptp(points, axis=0), 1e-300)
    cells = ((points[order] - points.min(axis=0)) / spans * grid).astype(np.intp)
    return np.sort(np.unique(cells[:, 0] * (grid + 1) + cells[:, 1], return_index=True)[1])
