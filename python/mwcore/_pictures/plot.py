"""Pictures of results, by Matplotlib."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

from mwcore._convert import Floats
from mwcore._extras import require
from mwcore._figures import in_words
from mwcore._pictures import coasts
from mwcore._pictures.colours import LEFT_OUT_COLOUR, colour_numbers
from mwcore._pictures.scene import Scene, bounds_of, flatten, one_per_cell

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

    from mwcore._result import Result

_MOST_MARKERS = 100_000
_GRID = 400  # beyond that many points, one is drawn for each cell of a grid this fine
_COLOURS = np.array([f"C{i}" for i in (0, 1, 2, 3, 4, 5, 6, 8, 9)])  # of the caller's style
_MOST_NAMED_CENTERS = 30
_LEAST_COSINE = 0.2  # nearer to a pole, true shapes would leave a sliver of a picture
_SECOND_TWIN = 50  # points by which its axis clears the labels of the first
_TICK_DIGITS = 6  # enough to tell any two ticks apart
_SERVED = "weight served, %"


def draw_solution(scene: Scene, ax: "Axes | None") -> "Axes":
    ax = _axes(ax)
    (flat,) = flatten(scene)
    points, centers, axis_names = flat.points, flat.centers, flat.axis_names
    unused = flat.sites[list(scene.unused)]
    shown = _visible(points, scene.weights)
    colours = require("matplotlib.colors", "plot", "plotting").to_rgba_array(_COLOURS)
    size = float(np.clip(2e4 / len(shown), 1.5, 20))
    sizes: Any = size
    if scene.weights is not None:
        weights = scene.weights[shown]
        sizes = size / 4 + weights * min(size / weights.mean(), 500 / weights.max())
    served = scene.labels[shown] >= 0
    ax.scatter(
        points[shown[served], 0],
        points[shown[served], 1],
        s=sizes if scene.weights is None else sizes[served],
        c=colours[colour_numbers(points, scene.labels, centers)[scene.labels[shown[served]]]],
        alpha=0.6,
        linewidths=0,
        rasterized=len(shown) > 5000,
    )
    left_out = points[scene.labels < 0]
    _draw_left_out(ax, left_out[_visible(left_out, None)])
    _draw_unused(ax, unused[_visible(unused, None)])
    if len(flat.reach):
        _draw_lines(ax, flat.reach, edgecolor="dimgrey", linestyle="--", linewidth=0.6, gid="reach")
    _draw_centers(ax, centers, scene)
    if scene.fixed or len(unused) or len(left_out):
        ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=4, frameon=False)
    ax.set_xlabel(axis_names[0], parse_math=False)
    ax.set_ylabel(axis_names[1], parse_math=False)
    if scene.geographic:
        bounds = bounds_of([flat])
        _set_aspect(ax, 1 / max(np.cos(np.radians(bounds[:, 1].mean())), _LEAST_COSINE), "box")
        _draw_land(ax, bounds)
        if _has_default_labels(ax.xaxis):
            ax.xaxis.set_major_formatter(lambda x, _: f"{180 - (180 - x) % 360:.8g}")
        if _has_default_labels(ax.yaxis):
            ax.yaxis.set_major_formatter(lambda y, _: f"{y:.8g}")
    elif scene.points.shape[1] == 1:
        _tick_integers(ax.yaxis)
    elif np.ptp(points, axis=0).max() <= 10 * np.ptp(points, axis=0).min():
        _set_aspect(ax, 1, "datalim")
    return ax


def draw_sweep(
    results: Sequence["Result"], costs: Sequence[float], label: str, ax: "Axes | None"
) -> "Axes":
    """The goal against k. For the goal "sum" that is `costs`, which `label` names."""
    ax = _axes(ax)
    values = {result.k: cost for result, cost in zip(results, costs, strict=True)}
    served = {r.k: 100 * (1 - r.unserved) for r in results if r.status != "infeasible"}
    goal = results[0]._goal if results else "sum"
    if goal == "covered":
        return _draw_curve(ax, values | served, _SERVED)
    if goal == "worst":
        values, label = {result.k: result.goal_value for result in results}, "greatest distance"
    _draw_curve(ax, values, label)
    if leaves_out := any(share < 100 for share in served.values()):
        twin: Any = ax.twinx()
        twin.plot(*zip(*sorted(served.items()), strict=True), "s--", color="C1")
        twin.set_ylim(0, 105)
        twin.set_ylabel(_SERVED, color="C1")
    silhouettes = {r.k: r.silhouette for r in results if r.silhouette is not None}
    if silhouettes and goal == "sum":
        twin = ax.twinx()
        twin.plot(*zip(*sorted(silhouettes.items()), strict=True), "^:", color="C2")
        twin.set_ylabel("silhouette", color="C2")
        twin.spines.right.set_position(("outward", _SECOND_TWIN if leaves_out else 0))
    return ax


def draw_candidates(candidates: "np.recarray[Any, Any]", chosen: int, ax: "Axes | None") -> "Axes":
    ax = _axes(ax)
    ax.plot(candidates.k, candidates.silhouette, "o-", label="silhouette")
    ax.plot(candidates.k, candidates.separated, "s--", label="share of clusters set apart")
    ax.axvline(chosen, color="grey", label=f"chosen, k = {chosen}")
    ax.set(xlabel="number of centers, k", ylabel="score")
    _tick_integers(ax.xaxis)
    ax.grid(alpha=0.3)
    ax.legend()
    return ax


def _draw_curve(ax: "Axes", values: dict[int, float], label: str) -> "Axes":
    ks = sorted(k for k in values if np.isfinite(values[k]))
    if infeasible := sorted(set(values) - set(ks)):
        top = np.full(len(infeasible), 0.97)  # of the axes' height, as their cost is infinite
        on_x = ax.get_xaxis_transform()
        ax.plot(infeasible, top, "x", color="grey", transform=on_x, label="infeasible")
        ax.legend()
    ax.plot(ks, [values[k] for k in ks], marker="o")
    ax.set(xlabel="number of centers, k", ylabel=label)
    if ax.get_yscale() == "linear":
        ax.update_datalim([(0, 0)], updatex=False)  # unlike a limit, leaves room for later curves
        ax.lines[-1].sticky_edges.y.append(0)
        ax.autoscale_view()
        if _has_default_labels(ax.yaxis):
            ax.yaxis.set_major_formatter(lambda y, _: in_words(y, _TICK_DIGITS))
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


def _visible(points: Floats, weights: Floats | None) -> NDArray[np.intp]:
    """The rows to draw, heaviest first so that none hides a lighter one."""
    order = np.arange(len(points)) if weights is None else np.argsort(-weights)
    return order if len(points) <= _MOST_MARKERS else order[one_per_cell(points, order, _GRID)]


def _draw_lines(ax: "Axes", lines: Iterable[Floats], *, fill: bool = False, **style: Any) -> None:
    """As one artist, which leaves the limits of the axes to the data."""
    path = require("matplotlib.path", "plot", "plotting").Path
    whole = path.make_compound_path(*map(path, lines))
    patches = require("matplotlib.patches", "plot", "plotting")
    ax.add_artist(patches.PathPatch(whole, fill=fill, **style)).set_in_layout(False)


def _draw_land(ax: "Axes", bounds: Floats) -> None:
    if not coasts.available():  # matplotlib alone is enough for a picture
        return
    for layer, lines in coasts.around(bounds).items():
        fill, line, width = coasts.STYLES[layer]
        style = {"facecolor": fill or "none", "edgecolor": line or "none", "linewidth": width}
        _draw_lines(ax, lines, fill=bool(fill), zorder=0.1, gid=layer, **style)


def _draw_left_out(ax: "Axes", points: Floats) -> None:
    if len(points):
        size = float(np.clip(5000 / len(points), 3, 24))
        ax.scatter(
            points[:, 0],
            points[:, 1],
            s=size,
            marker="x",
            c=LEFT_OUT_COLOUR,
            linewidths=max(size / 30, 0.3),
            label="left out",
            rasterized=len(points) > 5000,
        )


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
        (
            centers[scene.fixed :],
            "X",
            "black",
            "white",
            "other center" if scene.fixed else "center",
        ),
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
    names = scene.center_names if len(centers) <= _MOST_NAMED_CENTERS else ()
    for name, (x, y) in zip(names, centers, strict=False):
        box = {"boxstyle": "round,pad=0.15", "facecolor": "white", "alpha": 0.75, "linewidth": 0}
        ax.annotate(
            name, (x, y), (6, 6), textcoords="offset points", size=9, bbox=box, parse_math=False
        )
