"""The tables that we write, whatever the file's format."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence

import numpy as np

from mwcore._convert import Floats
from mwcore.io._display import progress_bar
from mwcore.io._reading.cells import Cell
from mwcore.io._reading.table import Row
from mwcore.io._study.inputs import Inputs
from mwcore.io._study.statuses import Status, outcome
from mwcore.io._writing.plans import Plan

_BATCH = 5000  # rows; few enough for the cache and for progress to move


class Sheet(ABC):
    title = ""
    header: list[str]
    places: Floats  # for each row; NaN if it has none
    place_columns: Sequence[int] = ()  # that hold nothing but those
    shows_header = True

    def __init__(self, data: Inputs) -> None:
        self.data = data

    def __len__(self) -> int:
        return len(self.places)

    @abstractmethod
    def rows(self, part: slice) -> list[Row]: ...

    def typed_rows(self, part: slice) -> list[Row]:
        """With numbers for the numbers of a text file."""
        return self.rows(part)

    def batches(self) -> Iterator[slice]:
        """They show progress on a terminal."""
        with progress_bar(len(self), f"writing {self.title}") as advance:
            for first in range(0, len(self), _BATCH):
                yield slice(first, first + _BATCH)
                advance(min(_BATCH, len(self) - first))


class _PlaceSheet(Sheet):
    """Some cells, the coordinates, and more cells."""

    def __init__(self, data: Inputs, before: list[str], after: list[str], rows: list[Row]) -> None:
        super().__init__(data)
        self.header = [
            *unused_names(before, data.names),
            *data.names,
            *unused_names(after, data.names),
        ]
        self.place_columns = range(len(before), len(before) + len(data.names))
        places = [[row[c] for c in self.place_columns] for row in rows]
        self.places = np.array(places, dtype=float).reshape(len(rows), len(data.names))
        self._rows = rows

    def rows(self, part: slice) -> list[Row]:
        return self._rows[part]


def centers_sheet(solutions: Sequence[Plan], *, sweep: bool) -> Sheet:
    data = solutions[0].data
    after = ["load", "mean_distance", "max_distance", "nearest", "fixed", *_site_headings(data)]
    after += ["capacity"] * (data.limits["capacity"] is not None)
    rows: list[Row] = [
        [
            *([plan.result.k, j] if sweep else [j]),
            *plan.centers[j].tolist(),
            *(float(x[j]) for x in (plan.result.loads, plan.mean_distances, plan.max_distances)),
            plan.nearest[j],
            "yes" if plan.fixed[j] else "no",
            *_site_cells(plan, j),
            *([] if plan.capacities is None else [_finite(plan.capacities[j])]),
        ]
        for plan in solutions
        if plan.feasible
        for j in range(plan.result.k)
    ]
    sheet = _PlaceSheet(data, ["k", "center"] if sweep else ["center"], after, rows)
    sheet.title = "centers"
    return sheet


def sites_sheet(plan: Plan) -> Sheet:
    """Every site, with its center and load if it is used, and what happens to it."""
    data, sites = plan.data, plan.data.candidates
    assert sites is not None
    center = {site: j for j, site in enumerate(plan.sites.tolist())}
    loads = plan.result.loads.tolist()
    name, *costs = _site_headings(data)
    later: dict[str, list[Cell]] = {}
    if sites.closing_costs is not None:
        later["closing_cost"] = sites.closing_costs.tolist()
    if sites.status is not None:
        statuses = list(map(Status, sites.status.tolist()))
        later["status"] = [status.word for status in statuses]
        later["outcome"] = [outcome(status, used=i in center) for i, status in enumerate(statuses)]
    rows: list[Row] = [
        [
            label,
            *sites.points[i].tolist(),
            *([] if sites.costs is None else [float(sites.costs[i])]),
            *(("yes", center[i], loads[center[i]]) if i in center else ("no", "", "")),
            *(cells[i] for cells in later.values()),
        ]
        for i, label in enumerate(sites.names(range(len(sites.points))))
    ]
    sheet = _PlaceSheet(data, [name], [*costs, "used", "center", "load", *later], rows)
    sheet.title = "sites"
    return sheet


def _finite(value: float) -> Cell:
    return float(value) if math.isfinite(value) else ""


def _site_headings(data: Inputs) -> list[str]:
    if data.candidates is None:
        return []
    return ["site"] if data.candidates.costs is None else ["site", "site_cost"]


def _site_cells(plan: Plan, center: int) -> list[Cell]:
    if plan.data.candidates is None:
        return []
    costs = [] if plan.site_costs is None else [float(plan.site_costs[center])]
    return [plan.names[center], *costs]


def unused_names(names: Sequence[str], taken: Sequence[str]) -> list[str]:
    keys = {name.casefold() for name in taken}
    suffixes = ["", *(f"_{i}" for i in range(2, len(keys) + 2))]
    return [next(name + s for s in suffixes if name + s not in keys) for name in names]
