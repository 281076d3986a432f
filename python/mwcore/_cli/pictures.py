"""The picture that --plot writes."""

import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import BinaryIO

from mwcore import _plot
from mwcore._cli.plans import Plan
from mwcore._cli.terminal import shortened
from mwcore._extras import require

_FORMATS = ("png", "svg", "pdf", "jpg", "jpeg")
_MOST_NAMED_CENTERS = 30


def picture_format(path: str) -> str:
    """Also makes sure that a picture can be drawn."""
    suffix = Path(path).suffix.lower().removeprefix(".")
    if suffix not in _FORMATS:
        raise ValueError(f"--plot needs a name that ends in .{', .'.join(_FORMATS)}, not {path!r}")
    require("matplotlib", "plot", "--plot")
    return suffix


def write_picture(solutions: Sequence[Plan], kind: str, stream: BinaryIO, *, sweep: bool) -> None:
    figure = require("matplotlib.figure", "plot", "--plot").Figure((9, 6), layout="constrained")
    with require("matplotlib", "plot", "--plot").rc_context({"text.usetex": False}):
        if sweep:
            costs = {p.result.k: p.result.penalized_objective for p in solutions if p.feasible}
            axes = _plot.draw_costs(costs, figure.subplots())
            if any(plan.feasible and plan.site_costs is not None for plan in solutions):
                axes.set_ylabel("objective with the sites' costs")
        else:
            _plot.draw_solution(_scene(solutions[0]), figure.subplots())
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph|Matplotlib currently")  # drawn as boxes
            figure.savefig(stream, format=kind, dpi=120, bbox_inches="tight")


def _scene(plan: Plan) -> _plot.Scene:
    data = plan.data
    projected = len(data.names) > 2  # then in the solver's units, so that each column counts
    names = []
    if plan.result.k <= _MOST_NAMED_CENTERS:
        own = zip(plan.names, plan.nearest, strict=True)
        names = [
            f"{j} {shortened(a or b * data.named, 24)}".strip() for j, (a, b) in enumerate(own)
        ]
    sites = data.candidates
    unused = None if sites is None or sites.are_points else sites.points[plan.unused]
    return _plot.Scene(
        points=data.scaled(data.points) if projected else data.points,
        labels=plan.result.labels,
        weights=data.weights,
        centers=data.scaled(plan.centers) if projected else plan.centers,
        fixed=len(data.fixed),
        geographic=data.geographic,
        axis_names=[shortened(name) for name in data.names[:2]],
        center_names=names,
        unused_sites=data.scaled(unused) if projected and unused is not None else unused,
    )
