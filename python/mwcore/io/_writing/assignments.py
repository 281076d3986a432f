"""The input's rows, with who serves them."""

import math
import re
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from mwcore.io._reading.cells import Cell, number
from mwcore.io._reading.delimited import TextTable
from mwcore.io._reading.table import Row, column_of
from mwcore.io._writing.plans import Plan
from mwcore.io._writing.sheets import Sheet, unused_names

# Postcodes, phones and long ids, which a number would change.
_CODE = re.compile(r"\s*(?:0\d|\+|\d{16})")


class Assignments(Sheet):
    """A row for each share.

    One that is left out has only its distance to the nearest center. One dropped or out of reach
    has not even that, and any surplus cells last.
    """

    title = "assignments"

    def __init__(self, plan: Plan) -> None:
        super().__init__(data := plan.data)
        table = data.table
        routeless = [fault.point for fault in plan.result.violations if fault.limit == "route"]
        served = np.isfinite(plan.flow_distances) | np.isin(plan.flows.point, np.array(routeless))
        rows, owners = data.members
        lines, records = _pairs(owners, plan.flows.point[served])
        flows, distances = plan.flows[served][records], plan.flow_distances[served][records]
        idle = np.flatnonzero(np.bincount(rows[lines], minlength=len(table)) == 0)
        sources = np.concatenate([rows[lines], idle])
        order = np.argsort(sources, kind="stable")
        self.sources = sources[order]  # the table's row for each of ours
        points = np.full(len(table), -1)
        points[rows] = owners
        self.points = points[self.sources]  # -1 for a row that was dropped
        self.centers = np.append(flows["center"], np.full(len(idle), -1))[order]
        nearest = np.where(np.isin(points, plan.left_out), plan.result.distances[points], np.inf)
        self.distances = np.append(distances, nearest[idle])[order]
        self.shares = (
            np.append(flows["share"], np.zeros(len(idle)))[order] if data.limits["split"] else None
        )
        self.site_names = None if data.candidates is None else plan.names
        places = np.full((len(table), data.points.shape[1] * (data.points.shape[1] == 2)), np.nan)
        places[rows] = data.points[owners, : places.shape[1]]
        self.places = places[self.sources]

        self._added = ["center", "distance"]
        self._added += ["site"] * (self.site_names is not None) + ["share"] * (
            self.shares is not None
        )
        given = table.names if table.header is None else table.header + [""] * table.width
        self.header = [*given[: table.width], *unused_names(self._added, table.names)]
        self.shows_header = table.header is not None

    def rows(self, part: slice | Sequence[int]) -> list[Row]:
        width = self.data.table.width
        centers = self.centers[part].tolist()
        added = [centers, self.distances[part].tolist()]
        if self.site_names is not None:
            added.append([self.site_names[j] for j in centers])
        if self.shares is not None:
            added.append(self.shares[part].tolist())
        blank = [""] * (width + len(added))
        given = self.data.table.rows(self.sources[part].tolist())

        def without_center(row: Row, distance: float) -> Row:
            if math.isinf(distance):
                return [*blank[width:], *row[width:]]
            return ["", distance, *blank[width + 2 :]]

        return [
            [
                *row[:width],
                *blank[len(row) : width],
                *(cells if cells[0] >= 0 else without_center(row, cells[1])),
            ]
            for row, *cells in zip(given, *added, strict=True)
        ]

    def typed_rows(self, part: slice) -> list[Row]:
        rows = [list(row) for row in self.rows(part)]
        for c, is_amount in self._number_columns.items():
            for row in rows:
                if is_amount or not _CODE.match(str(row[c])):
                    row[c] = _as_number(row[c], self.data.mark)
        return list(rows)

    @cached_property
    def _number_columns(self) -> dict[int, bool]:
        """Those of a text file that show no code, and whether the solve has read them."""
        table = self.data.table
        used = {field.column for field in self.data.fields} | {self.data.weight}
        return {
            c: c in used
            for c in (table.numeric if isinstance(table, TextTable) else ())
            if c in used or not any(_CODE.match(str(cell)) for cell in column_of(table.sample, c))
        }


def _pairs(
    lines: NDArray[np.intp], flows: NDArray[np.intp]
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The positions of each line and flow that have the same point. The flows are sorted by it."""
    first = np.searchsorted(flows, lines)
    counts = np.searchsorted(flows, lines, "right") - first
    records = np.arange(counts.sum()) + np.repeat(first - (np.cumsum(counts) - counts), counts)
    return np.repeat(np.arange(len(lines)), counts), records


def _as_number(cell: Cell, mark: str) -> Cell:
    value = number(cell, mark)
    if not math.isfinite(value):
        return cell
    return int(value) if value.is_integer() and abs(value) < 1e15 else value
