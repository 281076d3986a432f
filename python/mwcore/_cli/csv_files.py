"""The CSV files that we write, with the delimiter and decimal mark of the input."""

import csv
import io
import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import BinaryIO

from mwcore._cli.inputs import Inputs
from mwcore._cli.plans import Plan
from mwcore._cli.reading.cells import Cell, is_number
from mwcore._cli.reading.delimiters import SPACES
from mwcore._cli.reading.table import Row

_FORMULA_STARTS = frozenset("=+-@\uff1d\uff0b\uff0d\uff20")


def write_centers(solutions: Sequence[Plan], stream: BinaryIO, *, sweep: bool) -> None:
    data = solutions[0].data
    before = _unused(["k", "center"] if sweep else ["center"], data.names)
    after = _unused(
        [
            "load",
            "mean_distance",
            "max_distance",
            "nearest",
            "fixed",
            *_site_headings(data),
            *["capacity"] * (data.limits["capacity"] is not None),
        ],
        data.names,
    )
    rows = (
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
    )
    _write(data, chain([[*before, *data.names, *after]], rows), stream)


def write_assignments(plan: Plan, stream: BinaryIO) -> None:
    _write(plan.data, _assigned_rows(plan), stream)


def write_sites(plan: Plan, stream: BinaryIO) -> None:
    """Every candidate, with its center and load if it is used."""
    data, sites = plan.data, plan.data.candidates
    assert sites is not None
    center = {site: j for j, site in enumerate(plan.sites.tolist())}
    loads = plan.result.loads.tolist()
    name, *costs = _site_headings(data)
    after = _unused([*costs, "used", "center", "load"], data.names)
    rows = (
        [
            label,
            *sites.points[i].tolist(),
            *([] if sites.costs is None else [float(sites.costs[i])]),
            *(("yes", center[i], loads[center[i]]) if i in center else ("no", "", "")),
        ]
        for i, label in enumerate(sites.names(range(len(sites.points))))
    )
    _write(data, chain([[*_unused([name], data.names), *data.names, *after]], rows), stream)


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


def _assigned_rows(plan: Plan) -> Iterator[Row]:
    """Every row of the input. One dropped or out of reach has no center, and any surplus last."""
    table, split = plan.data.table, plan.data.limits["split"]
    headings = ["center", "distance", *_site_headings(plan.data)[:1], *["share"] * split]
    blank = [""] * table.width
    if table.header is not None:
        yield [
            *(table.header + blank)[: table.width],
            *_unused(headings, table.names),
        ]
    added: list[list[Row]] = [[] for _ in range(len(table))]
    for (i, label, share), distance in zip(
        plan.flows.tolist(), plan.flow_distances.tolist(), strict=True
    ):
        if math.isfinite(distance):
            site = [plan.names[label]] * (plan.data.candidates is not None)
            added[plan.data.rows[i]].append([label, distance, *site, *[share] * split])
    for row, shares in zip(table.rows(range(len(table))), added, strict=True):
        for cells in shares or [[*[""] * len(headings), *row[table.width :]]]:
            yield [*row[: table.width], *blank[len(row) :], *cells]


def _unused(names: Sequence[str], taken: Sequence[str]) -> list[str]:
    keys = {name.casefold() for name in taken}
    suffixes = ["", *(f"_{i}" for i in range(2, len(keys) + 2))]
    return [next(name + s for s in suffixes if name + s not in keys) for name in names]


def _write(data: Inputs, rows: Iterable[Row], stream: BinaryIO) -> None:
    def as_text(cell: Cell) -> str:
        if not isinstance(cell, str):
            return repr(cell).replace(".", data.mark)
        # A spreadsheet would run such a cell. A leading apostrophe keeps it text.
        live = cell.lstrip()[:1] in _FORMULA_STARTS or cell.startswith(("\t", "\r"))
        return "'" + cell if live and cell != "-" and not is_number(cell) else cell

    delimiter = data.table.delimiter
    if delimiter == SPACES:
        delimiter = ";" if data.mark == "," else ","
    text = io.TextIOWrapper(stream, "utf-8-sig" if data.table.wants_bom else "utf-8", "replace", "")
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(
        map(as_text, row) for row in rows
    )
    text.detach()
