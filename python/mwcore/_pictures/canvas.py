"""The Bokeh figure of a map. Its layers are empty, and map.js fills them by their names."""

from collections.abc import Iterable
from typing import Any

import bokeh.models
import numpy as np
from bokeh import plotting
from bokeh.core.properties import value

from mwcore._convert import Floats
from mwcore._pictures import coasts
from mwcore._pictures.colours import LEFT_OUT_COLOUR
from mwcore._pictures.tiles import mercator
from mwcore._pictures.views import Atlas

models: Any = bokeh.models  # whose stubs lack some classes and arguments

_LEAST_MARGIN = 0.002  # degrees around the data, so that one place alone has a street around it
_PLAIN_TICKS = (1e3, 1e12)  # coordinates of this size get commas, and no exponent
_DEEPEST_ZOOM = 19  # OpenStreetMap's
_TILE_OPACITY = 0.65  # so that the plan stands out from the streets
_CLOSED_COLOUR = "#b00020"


def figure_of(atlas: Atlas, bounds: Floats, axis_names: Iterable[str], headings: list[str]) -> Any:
    """`bounds` are in degrees on the globe. `headings` are those of the centers' figures."""
    geographic = atlas.plans[0].scene.geographic
    zoom = models.BoxZoomTool(match_aspect=geographic)
    figure: Any = plotting.figure(
        tools=["pan", "wheel_zoom", zoom, "reset", "save"],
        active_scroll="wheel_zoom",
        sizing_mode="stretch_both",
        name="map",
    )
    figure.toolbar.logo = None
    if geographic:
        _add_globe(figure, atlas, bounds)
        bounds = mercator(bounds + _LEAST_MARGIN * np.array([[-1], [1]]))
    else:
        axes = (figure.xaxis, figure.yaxis)
        for axis, name, size in zip(axes, axis_names, abs(bounds).max(axis=0), strict=False):
            axis.axis_label = models.PlainText(text=name)
            if _PLAIN_TICKS[0] < size < _PLAIN_TICKS[1]:
                axis.formatter = models.NumeralTickFormatter(format="0,0.[000]")
    spans = np.ptp(bounds, axis=0)
    # The view fits all the data, whichever points are drawn and however far the coasts go.
    frame = figure.scatter(*(bounds + (spans.max() == 0) * np.array([[-1], [1]])).T, size=0)
    figure.x_range.renderers = figure.y_range.renderers = [frame]
    figure.match_aspect = bool(geographic or spans.max() <= 10 * spans.min())
    _add_layers(figure, atlas, headings)
    return figure


def _add_globe(figure: Any, atlas: Atlas, bounds: Floats) -> None:
    figure.grid.visible = figure.axis.visible = False
    credit = "Coasts and borders: GSHHG, by P. Wessel and W. H. F. Smith"
    if tiles := atlas.tiles:
        credit = tiles.credit
        source = models.WMTSTileSource(url=tiles.url, max_zoom=_DEEPEST_ZOOM)
        figure.add_tile(source, alpha=_TILE_OPACITY)
    else:
        gap = np.full((1, 2), np.nan)
        for layer, lines in coasts.around(bounds).items():
            joined = mercator(np.vstack([part for line in lines for part in (line, gap)]))
            x, y = joined.T.astype(np.float32, order="C")
            fill, line, width = coasts.STYLES[layer]
            if fill:
                figure.patch(x, y, color=fill, line_color=None, name=layer)
            else:
                figure.line(x, y, color=line, width=1.4 * width, name=layer)
    # Within the figure, so that a saved picture has both.
    small = {"text_font_size": "10px", "text_font_style": "normal", "text_color": "#555555"}
    note = models.Title(text=models.PlainText(text=credit), align="right", name="credit", **small)
    figure.add_layout(note, "below")
    bar = models.ScaleBar(
        range=models.Range1d(0, 1),
        unit="m",
        dimensional=models.MetricLength(include=["m", "km"]),
        location="bottom_left",
        bar_length=0.15,
        visible=False,
        name="scale",
    )
    figure.add_layout(bar)


def _add_layers(figure: Any, atlas: Atlas, headings: list[str]) -> None:
    def layer(name: str, *columns: str) -> dict[str, Any]:
        return {"name": name, "source": models.ColumnDataSource({c: [] for c in columns})}

    def explain(renderer: Any, tips: Iterable[tuple[str, str]]) -> None:
        figure.add_tools(models.HoverTool(renderers=[renderer], tooltips=list(tips), visible=False))

    figure.multi_line("x", "y", color="dimgrey", line_dash="dashed", **layer("reach", "x", "y"))
    ends = ("x0", "y0", "x1", "y1")
    figure.segment(*ends, color="colour", alpha="alpha", **layer("lines", *ends, "colour", "alpha"))
    ring = {"fill_color": None, "line_color": "black", "line_alpha": 0.8, "line_width": 1.2}
    figure.scatter("x", "y", size="size", **layer("moved", "x", "y", "size"), **ring)

    weighted = atlas.plans[0].scene.weights is not None
    facts = ["name", "center", *["today"] * bool(atlas.today), "distance", *["weight"] * weighted]
    members = ("x", "y", "size", "colour", *facts)
    dot = {"color": "colour", "alpha": 0.65, "line_color": None}
    cross = {"marker": "x", "line_color": LEFT_OUT_COLOUR, "line_width": 1.5}
    for name, style in (("points", dot), ("left", cross)):
        marks = figure.scatter("x", "y", size="size", **layer(name, *members), **style)
        explain(marks, ((fact, f"@{fact}") for fact in facts))

    site = {"marker": "diamond", "size": 11, "fill_alpha": 0.3, "fill_color": "white"}
    unused = figure.scatter("x", "y", color="dimgrey", **layer("unused", "x", "y", "name"), **site)
    explain(unused, [("unused site", "@name")])
    shut = {"marker": "square_x", "size": 14, "fill_color": "white", "line_width": 2}
    closed = layer("closed", "x", "y", "name")
    explain(figure.scatter("x", "y", color=_CLOSED_COLOUR, **closed, **shut), [("closes", "@name")])
    cells = [f"c{i}" for i in range(len(headings))]
    centers = layer("centers", "x", "y", "marker", "size", *cells)
    black = {"color": "black", "line_color": "white"}
    marks = figure.scatter("x", "y", marker="marker", size="size", **centers, **black)
    explain(marks, ((heading, f"@{cell}") for heading, cell in zip(headings, cells, strict=True)))

    figure.text(
        "x",
        "y",
        "text",
        x_offset="right",
        y_offset="down",
        anchor="center",
        text_font=value("sans-serif"),
        text_font_size="12px",
        text_font_style="bold",
        text_color="#222222",
        background_fill_color="white",
        background_fill_alpha=0.8,
        padding=2,
        border_radius=3,
        **layer("names", "x", "y", "text", "right", "down"),
    )
