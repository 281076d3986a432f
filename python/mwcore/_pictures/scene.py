"""What a picture or a map shows, and how that is brought into its plane."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mwcore._convert import Floats, Labels, Points
from mwcore._request import Distance, nearest_centers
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
    unused_sites: Floats | None = None
    reach: Floats | None = None  # for each center, a line around what it may serve


@dataclass(frozen=True)
class Details:
    """What a map tells beside its scene."""

    distances: Floats
    headline: Sequence[str]
    # For each center, by heading. A map has them in its table and on hover.
    columns: Mapping[str, Sequence[str]]
    point_names: Sequence[str] = ()
    unused_names: Sequence[str] = ()
    shares: Sequence[tuple[int, int, float]] = field(default_factory=tuple)  # of split points


@dataclass(frozen=True)
class Flat:
    """A scene's places in the plane of the picture."""

    points: Floats
    centers: Floats
    unused: Floats
    reach: Floats
    axis_names: Sequence[str]

    @property
    def bounds(self) -> Floats:
        """The least x and y, and the greatest."""
        places = np.vstack([self.points, self.centers, self.unused])
        return np.array([places.min(axis=0), places.max(axis=0)])

    @property
    def stretch(self) -> float:
        """Of a degree of latitude over one of longitude, in the middle of the picture."""
        return float(1 / max(np.cos(np.radians(self.bounds[:, 1].mean())), 0.2))


def reach_outlines(centers: Floats, distance: Distance, reach: float | None) -> Floats | None:
    """Only for two coordinates."""
    if reach is None or not 0 < reach < np.inf or centers.shape[1] != 2:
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


def flatten(scene: Scene) -> Flat:
    (points, centers, unused), names = _layers(scene)
    reach = np.empty((0, 0, 2))
    if scene.reach is not None:
        offsets = scene.reach - scene.centers[:, None]
        reach = centers[:, None] + (offsets[..., ::-1] if scene.geographic else offsets)
    return Flat(points, centers, unused, reach, names)


def _layers(scene: Scene) -> tuple[list[Floats], Sequence[str]]:
    """The points, centers and unused sites in the plane of the picture, and its axes' names."""
    points, centers, names = scene.points, scene.centers, scene.axis_names
    unused = centers[:0] if scene.unused_sites is None else scene.unused_sites
    layers: list[Any] = [points, centers, unused]
    if scene.geographic:
        west = _western_edge(np.concatenate([p[:, 1] for p in layers]))
        flat = [np.column_stack([west + (p[:, 1] - west) % 360, p[:, 0]]) for p in layers]
        return [p.astype(np.float64) for p in flat], ("longitude", "latitude")
    if points.shape[1] == 1:
        heights: list[Any] = [scene.labels, np.arange(len(centers)), np.full(len(unused), -1)]
        flat = [np.column_stack(pair) for pair in zip(layers, heights, strict=True)]
        return flat, (names[0] if names else "x", "center")
    if points.shape[1] == 2:
        return [np.asarray(p, dtype=np.float64) for p in layers], names or ("x", "y")
    some = np.vstack([points[:: 1 + len(points) // 2000], centers])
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
