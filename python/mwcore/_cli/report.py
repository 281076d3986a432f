"""What is printed: a summary to read, or JSON."""

import json
import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from mwcore._cli.dataset import GREAT_CIRCLE, Dataset
from mwcore._cli.terminal import aligned, shortened
from mwcore._convert import Floats
from mwcore._result import Result

JSON_FORMAT_VERSION = 1
_MOST_SHOWN_COLUMNS = 8


class Sites:
    """A result's centers in the file's units, and what each of them serves."""

    def __init__(self, data: Dataset, result: Result) -> None:
        self.data = data
        self.result = result
        self.centers = data.unscaled(result.centers)
        self.fixed = np.arange(result.k) < len(data.fixed)
        weights = np.ones(len(result.labels)) if data.weights is None else data.weights
        costs = np.bincount(result.labels, weights * result.distances, result.k)
        self.mean_distances = costs / np.where(result.loads > 0, result.loads, 1)
        self.max_distances = np.zeros(result.k)
        np.maximum.at(self.max_distances, result.labels, np.where(weights > 0, result.distances, 0))

    @cached_property
    def nearest(self) -> list[str]:
        return self.data.nearest_names(self.result.centers)

    @property
    def fixed_names(self) -> list[str]:
        """One for each center, empty unless it is fixed and has a name."""
        return self.data.fixed_names + [""] * (self.result.k - len(self.data.fixed_names))


def as_json(solutions: Sequence[Sites], method: str, *, sweep: bool) -> str:
    """A sweep has the keys of a solve, with a list for each one that depends on k."""
    data = solutions[0].data
    each = [_facts(sites) for sites in solutions]
    whole = {
        "format_version": JSON_FORMAT_VERSION,
        **({key: [facts[key] for facts in each] for key in each[0]} if sweep else each[0]),
        "columns": data.names,
        "weight": None if data.weight is None else data.table.names[data.weight],
        "distance": data.distance,
        "standardized": data.standardized,
        "method": method,
        "fixed": len(data.fixed),
        "rows": len(data.points),
        "dropped_lines": data.dropped,
    }
    return json.dumps(whole, allow_nan=False).replace("\x7f", "\\u007f")


def solve_summary(sites: Sites) -> list[str]:
    data, result = sites.data, sites.result
    columns = {"center": [str(j) for j in range(result.k)]}
    places = sites.centers.T[:_MOST_SHOWN_COLUMNS]
    shown = [_figures(place, np.ptp(data.points[:, c]), 6) for c, place in enumerate(places)]
    greatest = sites.max_distances.max()
    served = {
        "load": _figures(result.loads, result.loads.max(), 5),
        "mean distance": _figures(sites.mean_distances, greatest, 4),
        "max distance": _figures(sites.max_distances, greatest, 4),
    }
    texts = {"nearest": [shortened(name) for name in sites.nearest]}
    if len(data.fixed):
        named = zip(sites.fixed, sites.fixed_names, strict=True)
        texts["fixed"] = [shortened(name or "yes") if fixed else "" for fixed, name in named]
    names = [shortened(name, 20) for name in data.names[: len(shown)]]
    body = zip(*columns.values(), *shown, *served.values(), *texts.values(), strict=True)

    totals = f"objective {result.objective:.10g}"
    if result.penalized_objective != result.objective:
        totals += f" ({result.penalized_objective:.10g} with the penalty)"
    lines = [
        f"k = {result.k} for {_setting(data)}",
        f"{totals}, mean distance {result.objective / result.loads.sum():.6g}, {result.status}",
        "",
        *aligned([[*columns, *names, *served, *texts], *body], len(texts)),
    ]
    if len(data.names) > len(shown):
        lines.append(f"--centers and --json give all {len(data.names)} coordinates")
    return lines


def sweep_summary(solutions: Sequence[Sites]) -> list[str]:
    objectives = np.array([sites.result.objective for sites in solutions])
    means = objectives / solutions[0].result.loads.sum()
    greatest = np.array([sites.max_distances.max() for sites in solutions])
    body = zip(
        [str(sites.result.k) for sites in solutions],
        _figures(objectives, objectives.max(), 8),
        ["", *_figures(objectives[:-1] - objectives[1:], objectives.max(), 8)],
        _figures(means, means.max(), 5),
        _figures(greatest, greatest.max(), 5),
        [sites.result.status for sites in solutions],
        strict=True,
    )
    header = ["k", "objective", "saving", "mean distance", "max distance", "status"]
    return [_setting(solutions[0].data), "", *aligned([header, *body], 1)]


def _facts(sites: Sites) -> dict[str, Any]:
    result = sites.result
    return {
        "k": result.k,
        "objective": result.objective,
        "penalized_objective": result.penalized_objective,
        "centers": sites.centers.tolist(),
        "loads": result.loads.tolist(),
        "mean_distances": sites.mean_distances.tolist(),
        "max_distances": sites.max_distances.tolist(),
        "nearest": sites.nearest,
        "status": result.status,
        "iterations": result.iterations,
    }


def _setting(data: Dataset) -> str:
    unit = (
        " in km" if data.distance == GREAT_CIRCLE else " in standard deviations" * data.standardized
    )
    return (
        f"{len(data.points):,} row{'s' * (len(data.points) != 1)}, distance {data.distance}{unit}"
    )


def _figures(values: Floats, scale: float, digits: int) -> list[str]:
    """With the decimals that give `scale` so many digits."""
    scale = scale or np.abs(values).max(initial=0) or 1
    if scale < 1e-4 or np.abs(values).max(initial=scale) > 1e15:
        return [f"{value:.{digits}g}" for value in values]
    whole = (values == np.round(values)).all()
    decimals = 0 if whole else max(0, digits - 1 - math.floor(math.log10(scale)))
    return [f"{round(value, decimals) + 0.0:.{decimals}f}" for value in values]
