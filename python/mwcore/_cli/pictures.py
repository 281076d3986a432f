"""The picture that --plot writes."""

import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import BinaryIO

from mwcore import _plot
from mwcore._cli.dataset import GREAT_CIRCLE
from mwcore._cli.report import Sites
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


def write_picture(solutions: Sequence[Sites], kind: str, stream: BinaryIO, *, sweep: bool) -> None:
    figure = require("matplotlib.figure", "plot", "--plot").Figure((9, 6), layout="constrained")
    with require("matplotlib", "plot", "--plot").rc_context({"text.usetex": False}):
        if sweep:
            costs = {sites.result.k: sites.result.objective for sites in solutions}
            _plot.draw_costs(costs, figure.subplots())
        else:
            _plot.draw_solution(_scene(solutions[0]), figure.subplots())
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph|Matplotlib currently")  # drawn as boxes
            figure.savefig(stream, format=kind, dpi=120, bbox_inches="tight")


def _scene(sites: Sites) -> _plot.Scene:
    data = sites.data
    projected = len(data.names) > 2  # then in the solver's units, so that each column counts
    names = []
    if sites.result.k <= _MOST_NAMED_CENTERS:
        own = zip(sites.fixed_names, sites.nearest, strict=True)
        names = [
            f"{j} {shortened(a or b * data.named, 24)}".strip() for j, (a, b) in enumerate(own)
        ]
    return _plot.Scene(
        points=data.scaled_points if projected else data.points,
        labels=sites.result.labels,
        weights=data.weights,
        centers=sites.result.centers if projected else sites.centers,
        fixed=len(data.fixed),
        geographic=data.distance == GREAT_CIRCLE,
        axis_names=[shortened(name) for name in data.names[:2]],
        center_names=names,
    )
