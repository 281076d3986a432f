"""Pictures of results. Matplotlib is imported when the first one is drawn."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

from mwcore._convert import Floats, Labels, Points
from mwcore._extras import require

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

_MOST_MARKERS = 100_000
_GRID = 400  # beyond that many points, one is drawn for each cell of a grid this fine
_COLOURS = np.array([f"C{i}" for i in (0, 1, 2, 3, 4, 5, 6, 8, 9)])


@dataclass(frozen=True)
class Scene:
    points: Points
    labels: Labels
    weights: Floats | None
    centers: Floats
    fixed: int
    geographic: bool
    axis_names: Sequence[str] = ()
    center_names: Sequence[str] = ()
    unused_sites: Floats | None = None


def draw_solution(scene: Scene, ax: "Axes | None") -> "Axes":
    ax = _axes(ax)
    (points, centers, unused), axis_names = _flatten(scene)
    shown = _visible(points, scene.weights)
    colours = require("matplotlib.colors", "plot", "plotting").to_rgba_array(_COLOURS)
    size = float(np.clip(2e4 / len(shown), 1.5, 20))
    sizes: Any = size
    if scene.weights is not None:
        weights = scene.weights[shown]
        sizes = size / 4 + weights * min(size / weights.mean(), 500 / weights.max())
    ax.scatter(
        points[shown, 0],
        points[shown, 1],
        s=sizes,
        c=colours[_colour_numbers(centers)[scene.labels[shown]]],
        alpha=0.6,
        linewidths=0,
        rasterized=len(shown) > 5000,
    )
    _draw_unused(ax, unused[_visible(unused, None)])
    _draw_centers(ax, centers, scene)
    if scene.fixed or len(unused):
        ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, frameon=False)
    ax.set_xlabel(axis_names[0], parse_math=False)
    ax.set_ylabel(axis_names[1], parse_math=False)
    if scene.geographic:
        middle = (points[:, 1].min() + points[:, 1].max()) / 2
        _set_aspect(ax, 1 / max(np.cos(np.radians(middle)), 0.2), "box")
        if _has_default_labels(ax.xaxis):
            ax.xaxis.set_major_formatter(lambda x, _: f"{180 - (180 - x) % 360:.8g}")
        if _has_default_labels(ax.yaxis):
            ax.yaxis.set_major_formatter(lambda y, _: f"{y:.8g}")
    elif scene.points.shape[1] == 1:
        _tick_integers(ax.yaxis)
    elif np.ptp(points, axis=0).max() <= 10 * np.ptp(points, axis=0).min():
        _set_aspect(ax, 1, "datalim")
    return ax


def draw_costs(objectives: dict[int, float], ax: "Axes | None") -> "Axes":
    ax = _axes(ax)
    ks = sorted(k for k in objectives if np.isfinite(objectives[k]))
    if infeasible := sorted(set(objectives) - set(ks)):
        top = np.full(len(infeasible), 0.97)  # of the axes' height, as their cost is infinite
        on_x = ax.get_xaxis_transform()
        ax.plot(infeasible, top, "x", color="grey", transform=on_x, label="infeasible")
        ax.legend()
    ax.plot(ks, [objectives[k] for k in ks], marker="o")
    ax.set(xlabel="number of centers, k", ylabel="objective")
    if ax.get_yscale() == "linear":
        ax.update_datalim([(0, 0)], updatex=False)  # unlike a limit, leaves room for later curves
        ax.lines[-1].sticky_edges.y.append(0)
        ax.autoscale_view()
    _tick_integers(ax.xaxis)
    ax.grid(alpha=0.3)
    return ax


def _axes(ax: "Axes | None") -> "Axes":
    if ax is None:
        ax = require("matplotlib.pyplot", "plot", "plotting").subplots(layout="constrained")[1]
    return ax


def _set_aspect(ax: "Axes", aspect: float, adjustable: Literal["box", "datalim"]) -> None:
    """Keeps shapes true, as far as the caller's axes allow."""
    if (ax.get_xscale(), ax.get_yscale()) != ("linear", "linear"):
        return
    sharing = {*ax.get_shared_x_axes().get_siblings(ax), *ax.get_shared_y_axes().get_siblings(ax)}
    others = sharing - {ax}
    if any(other.get_position(True).bounds == ax.get_position(True).bounds for other in others):
        return  # twins, whose box cannot be adjusted
    ax.set_aspect(aspect, adjustable="box" if others else adjustable)


def _has_default_labels(axis: "Axis") -> bool:
    ticker = require("matplotlib.ticker", "plot", "plotting")
    return isinstance(axis.get_major_formatter(), ticker.ScalarFormatter)


def _tick_integers(axis: "Axis") -> None:
    """Unless the axis has a log scale, or ticks that the caller set."""
    locator = axis.get_major_locator()
    if isinstance(locator, require("matplotlib.ticker", "plot", "plotting").MaxNLocator):
        locator.set_params(integer=True)


def _flatten(scene: Scene) -> tuple[list[Floats], Sequence[str]]:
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


def _visible(points: Floats, weights: Floats | None) -> NDArray[np.intp]:
    """The rows to draw, heaviest first so that none hides a lighter one."""
    order = np.arange(len(points)) if weights is None else np.argsort(-weights)
    if len(points) <= _MOST_MARKERS:
        return order
    spans = np.maximum(np.ptp(points, axis=0), 1e-300)
    cells = ((points[order] - points.min(axis=0)) / spans * _GRID).astype(np.intp)
    firsts = np.unique(cells[:, 0] * (_GRID + 1) + cells[:, 1], return_index=True)[1]
    return order[np.sort(firsts)]


def _colour_numbers(centers: Floats) -> NDArray[np.intp]:
    """Each center takes the colour whose nearest use so far is farthest away."""
    numbers = np.zeros(len(centers), dtype=np.intp)
    nearest_use = np.full((len(_COLOURS), len(centers)), np.inf)
    for j, (x, y) in enumerate(centers):
        numbers[j] = nearest_use[:, j].argmax()
        later = nearest_use[numbers[j], j:]
        np.minimum(later, (centers[j:, 0] - x) ** 2 + (centers[j:, 1] - y) ** 2, out=later)
    return numbers


def _draw_unused(ax: "Axes", sites: Floats) -> None:
    if len(sites):
        size = float(np.clip(3000 / len(sites), 3, 36))
        ax.scatter(
            sites[:, 0],
            sites[:, 1],
            s=size,
            marker="D",
            facecolors="none",
            edgecolors="dimgrey",
            linewidths=max(size / 45, 0.3),
            label="unused site",
            rasterized=len(sites) > 5000,
        )


def _draw_centers(ax: "Axes", centers: Floats, scene: Scene) -> None:
    size = float(np.clip(3000 / len(centers), 6, 90))
    kinds = [
        (centers[: scene.fixed], "s", "white", "black", "fixed center"),
        (centers[scene.fixed :], "X", "black", "white", "new center" if scene.fixed else "center"),
    ]
    for places, marker, face, edge, label in kinds:
        if len(places):
            ax.scatter(
                places[:, 0],
                places[:, 1],
                s=size,
                marker=marker,
                c=face,
                edgecolors=edge,
                linewidths=size / 90,
                label=label,
            )
    for name, (x, y) in zip(scene.center_names, centers, strict=False):
        box = {"boxstyle": "round,pad=0.15", "facecolor": "white", "alpha": 0.75, "linewidth": 0}
        ax.annotate(
            name, (x, y), (6, 6), textcoords="offset points", size=9, bbox=box, parse_math=False
        )
