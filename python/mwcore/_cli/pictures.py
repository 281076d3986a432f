"""What --plot and --map write."""

import warnings
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import BinaryIO

import numpy as np

from mwcore._extras import require
from mwcore._joining import twin_sites
from mwcore._pictures import plot
from mwcore._pictures.map import check_extra, draw_map
from mwcore._pictures.scene import Scene, reach_outlines, unused_among
from mwcore._pictures.tiles import Tiles, require_globe, tiles_from
from mwcore._pictures.views import Atlas, View
from mwcore.io._display import printable, shortened
from mwcore.io._study.amounts import flag
from mwcore.io._study.dataset import GREAT_CIRCLE
from mwcore.io._study.inputs import Candidates, Inputs
from mwcore.io._writing.plans import Plan

_FORMATS = ("png", "svg", "pdf", "jpg", "jpeg")


def picture_format(path: str) -> str:
    """Also makes sure that a picture can be drawn."""
    suffix = Path(path).suffix.lower().removeprefix(".")
    if suffix not in _FORMATS:
        raise ValueError(f"--plot needs a name that ends in .{', .'.join(_FORMATS)}, not {path!r}")
    require("matplotlib", "plot", "--plot")
    return suffix


def write_picture(solutions: Sequence[Plan], args: Namespace, stream: BinaryIO) -> None:
    kind = picture_format(args.plot)
    figure = require("matplotlib.figure", "plot", "--plot").Figure((9, 6), layout="constrained")
    with require("matplotlib", "plot", "--plot").rc_context({"text.usetex": False}):
        if args.command == "sweep":
            solved = [plan for plan in solutions if plan.feasible]
            results = [plan.result for plan in solved]
            extras = ["the sites' costs"] * any(plan.site_costs is not None for plan in solved)
            extras += ["the unserved cost"] * any(plan.unserved_cost for plan in solved)
            label = "objective" + " with " * bool(extras) + " and ".join(extras)
            label = "total cost" if any(result._money for result in results) else label
            costs = [result.penalized_objective for result in results]
            plot.draw_sweep(results, costs, label, figure.subplots())
        else:
            (plan,) = solutions
            names = [f"{j}: {name}" if name else str(j) for j, name in enumerate(_names(plan))]
            plot.draw_solution(_scene(plan, plan.data, names), figure.subplots())
        if args.title:
            figure.suptitle(printable(args.title), parse_math=False)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph|Matplotlib currently")  # drawn as boxes
            figure.savefig(stream, format=kind, dpi=120, bbox_inches="tight")


def check_map(args: Namespace) -> None:
    if not args.map.lower().endswith((".html", ".htm")):
        raise ValueError(f"--map needs a name that ends in .html, not {args.map!r}")
    check_extra("--map")
    _tiles(args)


def check_tiles(args: Namespace, data: Inputs) -> None:
    require_globe(_tiles(args), data.geographic, "--tiles")


def write_map(solutions: Sequence[Plan], args: Namespace, stream: BinaryIO) -> None:
    solved = [plan for plan in solutions if plan.feasible]
    if not solved:
        raise ValueError("--map has nothing to show, as no k has a solution")
    data, today = solved[0].data, solved[0].today
    sites = _sites(data)
    atlas = Atlas(
        [_view(plan, data) for plan in solved],
        _view(today, data) if today else None,
        args.title,
        _tiles(args),
        point_names=data.names_or_lines(range(len(data.points))),
        site_names=sites.names(range(len(sites.points))) if sites else (),
        unit="km" if data.distance == GREAT_CIRCLE else shortened(data.cost_name or "", 16),
        sweep=args.command == "sweep",
        infeasible=[plan.result.k for plan in solutions if not plan.feasible],
        k_is_chosen=data.k_is_chosen or args.command == "sweep",
        option=flag,
    )
    stream.write(draw_map(atlas).html.encode(errors="replace"))


def _tiles(args: Namespace) -> Tiles | None:
    return tiles_from(args.tiles, args.tiles_attribution, ("--tiles", "--tiles-attribution"))


def _sites(data: Inputs) -> Candidates | None:
    """Those to draw; the points are drawn anyway."""
    return None if data.candidates is None or data.candidates.are_points else data.candidates


def _view(plan: Plan, data: Inputs) -> View:
    names = [name or f"center {j}" for j, name in enumerate(_names(plan))]
    return View(plan.result, _scene(plan, data, names), plan.result.distances, changes=plan.changes)


def _names(plan: Plan) -> list[str]:
    """Empty for a center with nothing but a line number to go by."""
    return [shortened(name) for name in (plan.labels if plan.data.named else plan.names)]


def _scene(plan: Plan, data: Inputs, names: Sequence[str]) -> Scene:
    """Among the sites of `data`, which today's network need not share."""
    # With more than two columns in the solver's units, so that each column counts.
    placed = data.scaled if len(data.names) > 2 else np.asarray
    sites, unused = _sites(data), plan.unused.tolist()
    if sites and plan.data is not data:
        unused = unused_among(sites.points, twin_sites(plan.centers, sites.points))
    reach = reach_outlines(plan.result, plan.result.centers)
    return Scene(
        points=placed(data.points),
        labels=plan.result.labels,
        weights=data.weights,
        centers=placed(plan.centers),
        fixed=len(plan.data.fixed),
        geographic=data.geographic,
        axis_names=[shortened(name) for name in data.names[:2]],
        center_names=names,
        sites=placed(sites.points) if sites else None,
        unused=unused if sites else (),
        reach=None if reach is None else data.unscaled(reach),
    )
