"""The report's tables, in the user's names and units."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from mwcore._convert import Floats
from mwcore._tables import columns
from mwcore._tables.scenarios import Units
from mwcore._tables.service import Service
from mwcore._tables.wording import Column, column_of, place_columns, with_unit, worded
from mwcore.io._reading.cells import Cell
from mwcore.io._writing.assignments import Assignments
from mwcore.io._writing.plans import Plan
from mwcore.io._writing.sheets import unused_names

Rows = list[list[Cell]]

_MOST_COORDINATES = 8  # of a center; more are no place, and --centers has them all
_SUMMED = ("weight", "load", "transport_cost", "handling_cost", "site_cost", "total_cost")


def centers(plan: Plan, units: Units, roles: Sequence[str]) -> tuple[list[Column], Rows]:
    """With rows that lead from the centers' total to that of the plan."""
    result, service = plan.result, Service(plan.result)
    table = columns.centers_table(service)
    for name in ("fixed", "site", "site_name", *(["load"] * (result._demands is None))):
        table.pop(name, None)
    if not any(cost for kind, cost in result.breakdown.items() if kind != "transport"):
        del table["total_cost"]
    shown = [column_of("Center", "count", range(result.k)), column_of("Name", "text", plan.labels)]
    shown += [column_of("Role", "text", roles)] * any(roles)
    for column in worded(table, units):
        limits = ["no limit" if value == math.inf else value for value in column.values]
        shown.append(replace(column, values=limits) if column.name == "capacity" else column)
    if len(plan.data.names) <= _MOST_COORDINATES:
        shown += place_columns(_distinct(plan.data.names, shown), plan.centers)

    totals = {name: float(table[name].sum()) for name in _SUMMED if name in table}
    totals |= {"mean_distance": service.mean_distance, "max_distance": service.max_distance}
    totals["points"] = int(np.count_nonzero(result.labels >= 0))
    others = {
        "Closing sites": result._closing_cost,
        "Penalty for centers": result.breakdown["penalty"],
        "Unserved cost": result.breakdown["unserved"],
    }
    below = {label: {"total_cost": cost} for label, cost in others.items() if cost}
    below |= {"Total cost": {"total_cost": result.penalized_objective}} if below else {}
    return shown, [
        ["", label, *(cells.get(column.name, "") for column in shown[2:])]
        for label, cells in {"All centers": totals, **below}.items()
    ]


def assignments(plan: Plan, units: Units) -> list[Column]:
    """The point, who serves it at what cost, the same for today, and the rest of its row."""
    data, table = plan.data, _priced(plan)
    points, labels = table.pop("point"), table.pop("center")
    shares = table["share"] if data.limits["split"] else table.pop("share")
    if not (table["handling_cost"].any() or table["unserved_cost"].any()):
        del table["total_cost"]
    names = data.row_names(points.tolist())
    lines = [data.table.line(row) for row in data.rows[points].tolist()]
    shown = [column_of(data.table.unit.capitalize(), "count", lines)]
    shown += [column_of("Name", "text", names)] * any(names)
    shown += [
        column_of("Center", "count", np.where(labels < 0, np.nan, labels)),
        column_of("Center's name", "text", _center_names(plan, labels)),
        *worded(table, units),
    ]
    if plan.today is not None and plan.changes is not None:
        before, then = plan.today.result, _priced(plan.today)
        costs = shares * np.bincount(then["point"], then["total_cost"])[points]
        was, is_served = before.labels[points] >= 0, labels >= 0
        cases = [np.isin(points, plan.changes.moved), was & ~is_served, is_served & ~was]
        moves = np.select(cases, ["yes", "no longer served", "newly served"], "no")
        shown += [
            column_of("Center today", "text", _center_names(plan.today, before.labels[points])),
            column_of("Moves", "text", moves),
            column_of(
                with_unit("Distance today", "distance", units), "distance", before.distances[points]
            ),
            column_of(with_unit("Cost today", "cost", units), "cost", costs),
        ]
    given = _given(plan, points.tolist(), names)
    headings = _distinct([column.heading for column in given], shown)
    return shown + [replace(c, heading=h) for c, h in zip(given, headings, strict=True)]


def coverage(plan: Plan, units: Units, radii: Sequence[float]) -> tuple[list[Column], Rows]:
    """With rows for the weight that is in no band, and for all of it."""
    shown = [column_of(with_unit("Within", "distance", units), "given", radii)]
    below: Rows = [["Farther"], ["Not served"], ["Total"]]
    for each, when in ((plan, ""), (plan.today, " today")):
        if each is None:
            continue
        service = Service(each.result)
        table, total = columns.coverage_table(service, radii), service.total_weight
        reached = np.append(table["weight"], [total - service.unserved_weight, total])
        figures = [
            column_of(f"Share served{when}", "share", reached / total),
            column_of(with_unit(f"Weight served{when}", "weight", units), "weight", reached),
            column_of(
                with_unit(f"Weight in this band{when}", "weight", units),
                "weight",
                np.diff(reached, prepend=0),
            ),
        ]
        shown += [replace(column, values=column.values[:-2]) for column in figures]
        below[0] += [column.values[-2] for column in figures]
        below[1] += ["", "", service.unserved_weight]
        below[2] += ["", "", total]
    return shown, [row for row in below if any(row[3::3])]


def _priced(plan: Plan) -> columns.Table:
    table = columns.assignments_table(Service(plan.result))
    prices = plan.data.limits["unserved_cost"]
    each: Floats = np.broadcast_to(0 if prices is None else prices, len(plan.result.labels))
    table["unserved_cost"] = (
        np.where(table["center"] < 0, each[table["point"]], 0) * table["weight"]
    )
    table["total_cost"] = table["transport_cost"] + table["handling_cost"] + table["unserved_cost"]
    return table


def _center_names(plan: Plan, labels: Iterable[int]) -> list[str]:
    names = [*plan.labels, "(not served)"]  # which -1 picks
    return [names[j] for j in labels]


def _given(plan: Plan, points: Sequence[int], names: Sequence[str]) -> list[Column]:
    """The input's other columns. Of a point that is the sum of several rows, only its place."""
    data = plan.data
    if data.order_lines is not None:
        return place_columns(data.names, data.points[points])
    sheet = Assignments(plan)
    by_source = dict(zip(sheet.sources.tolist(), sheet.typed_rows(slice(None)), strict=True))
    rows = [by_source[source] for source in data.rows[points].tolist()]
    given = []
    for c, heading in enumerate(data.table.names):
        cells = [row[c] for row in rows]
        if c != data.weight and [str(cell).strip() for cell in cells] != names:
            has_text = any(cell and isinstance(cell, str) for cell in cells)
            given.append(Column(heading, "text" if has_text else "given", cells))
    return given


def _distinct(headings: Sequence[str], others: Sequence[Column]) -> list[str]:
    taken = [column.heading for column in others]
    unused = unused_names([heading.casefold() for heading in headings], taken)
    return [
        heading + new[len(heading.casefold()) :]
        for heading, new in zip(headings, unused, strict=True)
    ]
