"""The report: a study, or a comparison, as one workbook."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, BinaryIO

import numpy as np

from mwcore._figures import in_words, percent, proven
from mwcore._tables import scenarios
from mwcore._tables.columns import Table
from mwcore._tables.scenarios import Scenario, Units
from mwcore._tables.service import Service
from mwcore._tables.wording import Column, column_of, counted, with_unit, worded
from mwcore.io._study.amounts import flag
from mwcore.io._writing import report_tables, workbooks
from mwcore.io._writing.pages import Overview, write_table
from mwcore.io._writing.plans import Plan

Lines = list[tuple[str, str]]  # each a label and a text

_MOST_LISTED = 30  # names in one cell
_MOST_BREACHES = 10  # on the summary; they all have a sheet
_SECTIONS = {"transport": "Cost", "centers": "Service"}  # by the line that they start with
_STATUSES = {
    "converged": "The search ran to its end.",
    "optimal": "The plan is proven to be within the gap that was asked for.",
    "evaluated": "The plan was given and priced, not searched for.",
    "time_limit": "The time limit ended the search, so a longer one may find a better plan.",
    "max_iter": "The search ended at its limit of iterations.",
    "stopped": "The search was stopped early.",
}


def check_size(rows: int, columns: int) -> None:
    workbooks.check_size(rows, columns, "leave out --report, and write --assignments as .csv")


def write_report(
    plans: Sequence[Plan],
    stream: BinaryIO,
    *,
    sweep: bool,
    title: str | None,
    bands: Sequence[float] | None,
    breaches: Lines,
    remarks: Sequence[tuple[str, str]],
) -> None:
    """Of a sweep, the sheets but its own show the plan that is best in the goal, then in cost.

    `breaches` are the limits that are broken, each after the name of the network that does so.
    """
    data, today = plans[0].data, plans[0].today
    units = Units.of(
        data.distance,
        cost=data.cost_name,
        standardized=data.standardized,
        weight=None if data.weight is None else data.table.names[data.weight],
        money=plans[0].result._money,
    )
    each = [scenarios.scenario_of("Plan", Service(plan.result), units) for plan in plans]
    before = [] if today is None else [scenarios.scenario_of("Today", Service(today.result), units)]
    best = min(range(len(plans)), key=lambda i: _rank(plans[i]))
    plan, compared = plans[best], [*before, each[best]]
    radii = scenarios.bands_for(compared, bands)

    summary = Overview(title or (_headline(plan) if plan.feasible else "No plan was found"))
    summary.texts("In short", _in_short(plan, len(plans) if sweep else 0))
    if plan.feasible:
        _figures(summary, plan, scenarios.comparison(compared, radii), units)
        _changes(summary, plan, units)
        summary.texts("Limits broken", _first_breaches(breaches))
        summary.texts("How good the plan is", _proof(plan, sweep=sweep))
    summary.texts("Assumptions", _assumptions(plan, units))
    summary.texts("Notes and warnings", _remarks(remarks))
    with workbooks.new_workbook(stream) as book:
        summary.write(book, "Summary")
        if plan.feasible:
            _write_plan(book, plan, units, radii)
        if breaches:
            whose, texts = zip(*breaches, strict=True)
            columns = [column_of("Network", "text", whose), column_of("Limit", "text", texts)]
            write_table(book, "Limits broken", columns)
        if sweep:
            write_table(book, "Sweep", _sweep(plans, each, plan, radii, before))


def write_comparison(
    each: Sequence[Scenario],
    table: Table,
    files: Sequence[tuple[str, str]],
    remarks: Sequence[tuple[str, str]],
    stream: BinaryIO,
) -> None:
    """`table` is the comparison of `each`. `files` has a name and a path for each file."""
    names, columns = [str(s.name) for s in each], worded(table, scenarios.common_units(each))
    summary = Overview("Scenarios compared", pinned=True)
    for column in columns:
        if column.name in _SECTIONS:
            summary.heading(_SECTIONS[column.name], names)
        summary.figures(column.heading, [(column, value) for value in column.values])
    first = scenarios.baseline(each)
    summary.texts("Files", [*files, *([("Changes are against", str(first.name))] if first else [])])
    summary.texts("Notes and warnings", _remarks(remarks))
    with workbooks.new_workbook(stream) as book:
        summary.write(book, "Summary")
        write_table(book, "Scenarios", [column_of("Scenario", "text", names), *columns])


def _rank(plan: Plan) -> tuple[bool, float, float, int]:
    result = plan.result
    return not plan.feasible, result.goal_value, result.penalized_objective, result.k


def _headline(plan: Plan) -> str:
    kind = "Network" if plan.result.status == "evaluated" else "Plan"
    centers, points = counted(plan.result.k, "center"), counted(len(plan.data.rows), "point")
    return f"{kind} with {centers} for {points}"


def _in_short(plan: Plan, swept: int) -> Lines:
    if not plan.feasible:
        return [("Result", "No k of the sweep has a plan that meets the limits.")]
    lines = []
    if swept:
        best = "the lowest total cost" if plan.data.limits["goal"] == "sum" else "the best goal"
        shown = f"k = {plan.result.k}, which has {best} of the {swept:,} on the sheet Sweep."
        lines.append(("All other sheets show", shown))
    lines.append(("Centers", _listed(plan.labels)))
    if plan.today is not None and plan.changes is not None:
        saving, before = plan.changes.saving, plan.today.result.penalized_objective
        text = "The two cannot be compared, as a pair has no cost."
        if math.isfinite(saving):
            share = f", or {percent(abs(saving) / before)}," if before else ""
            more = "less" if saving >= 0 else "more"
            text = f"The plan costs {in_words(abs(saving))}{share} {more} than today."
        lines += [
            ("Against today", text),
            *(("Caution", _sentence(c)) for c in plan.changes.caveats),
        ]
    return lines


def _figures(summary: Overview, plan: Plan, table: Table, units: Units) -> None:
    """The plan's, or today's and the plan's with the change between them."""
    both = plan.today is not None
    headings = ["Today", "Plan", "Change", "Change in %"] if both else ["Plan"]
    closing = np.array([each.result._closing_cost for each in (plan.today, plan) if each])
    table = _inserted(table, "sites", {"closing": closing})
    for name in ("change", "change_share", "status", "lower_bound", "gap"):
        table.pop(name, None)
    for column in worded(table, units):
        if column.name in _SECTIONS:
            summary.heading(_SECTIONS[column.name], headings)
        cells = [(column, value) for value in column.values]
        before, after = column.values[0], column.values[-1]
        change = after - before if math.isfinite(before + after) else math.nan
        if both:
            share = change / before if before and column.kind != "share" else math.nan
            cells.append((replace(column, name="change"), change))
            cells.append((Column("", "share", (), 1, "change_share"), share))
        summary.figures(column.heading, cells)
        if both and column.name == "total":
            saving = replace(column, name="saving")
            cells = [(saving, math.nan), (saving, 0.0 - change)]
            summary.figures(with_unit("Saving", "cost", units), cells)


def _changes(summary: Overview, plan: Plan, units: Units) -> None:
    if (changes := plan.changes) is None:
        return
    sites = {"Opened": changes.opened, "Closed": changes.closed}
    summary.texts(
        "What changes", [(f"{how}: {len(names):,}", _listed(names)) for how, names in sites.items()]
    )
    weight = changes.moved_weight
    for column in (
        column_of("Points that move", "count", [len(changes.moved)]),
        column_of(with_unit("Weight that moves", "weight", units), "weight", [weight]),
        column_of("Share that moves", "share", [weight / Service(plan.result).total_weight]),
    ):
        summary.figures(column.heading, [(column, column.values[0])])


def _first_breaches(breaches: Lines) -> Lines:
    more = len(breaches) - _MOST_BREACHES
    rest = [("", f"and {more:,} more, on the sheet Limits broken")] * (more > 0)
    return breaches[:_MOST_BREACHES] + rest


def _proof(plan: Plan, *, sweep: bool) -> Lines:
    result = plan.result
    claims = proven(result, for_k=sweep or plan.data.k_is_chosen, option=flag, worded=True)
    if not claims and result.status != "evaluated":
        claims = ["none was asked for; --certify proves how far from the best the plan can be"]
    proofs = [("Proof", _sentence(claim)) for claim in claims]
    return [("Status", _STATUSES[result.status]), *proofs]


def _assumptions(plan: Plan, units: Units) -> Lines:
    stated = [
        (label, value if isinstance(value, str) else f"{value:,.15g}")
        for label, value in plan.data.assumptions()
    ]
    unit = "the currency of the rates" if units.in_money else "weight \u00d7 distance"
    return [*stated, ("Costs are in", unit)]


def _remarks(remarks: Sequence[tuple[str, str]]) -> Lines:
    return [(kind.capitalize(), text) for kind, text in dict.fromkeys(remarks)]


def _write_plan(book: Any, plan: Plan, units: Units, radii: Sequence[float]) -> None:
    networks = {"Centers": (plan, ["fixed" * bool(fixed) for fixed in plan.fixed])}
    if plan.today is not None and plan.changes is not None:
        kept = plan.changes.kept
        roles = np.where(np.isin(np.arange(plan.result.k), kept), "kept", "opened")
        networks = {
            "Centers": (plan, roles.tolist()),
            "Centers today": (plan.today, np.where(kept >= 0, "kept", "closed").tolist()),
        }
    for title, (network, words) in networks.items():
        columns, below = report_tables.centers(network, units, words)
        write_table(book, title, columns, frozen=2, below=below)
    columns = report_tables.assignments(plan, units)
    check_size(len(columns[0].values), len(columns))
    write_table(book, "Assignments", columns, frozen=2)
    columns, below = report_tables.coverage(plan, units, radii)
    write_table(book, "Coverage", columns, below=below)


def _sweep(
    plans: Sequence[Plan],
    each: Sequence[Scenario],
    shown: Plan,
    radii: Sequence[float],
    today: Sequence[Scenario],
) -> list[Column]:
    table = scenarios.sweep_rows(each, radii)
    if today:
        changes = scenarios.comparison([*today, *each], [])["change"][1:]
        table = _inserted(table, "saving", {"saving_on_today": 0.0 - changes})
    marks = ["yes" * (plan is shown and plan.feasible) for plan in plans]
    names = [_listed(plan.labels) if plan.feasible else "" for plan in plans]
    return [
        *worded(table, each[0].units),
        column_of("On the other sheets", "text", marks),
        column_of("Names of the centers", "text", names),
    ]


def _inserted(table: Table, after: str, more: Table) -> Table:
    return dict(list(table.items())[: list(table).index(after) + 1]) | more | table


def _sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:]}."


def _listed(names: Sequence[str]) -> str:
    """With semicolons, as a name may hold a comma."""
    more = len(names) - _MOST_LISTED
    return "; ".join(names[:_MOST_LISTED] or ["none"]) + f"; and {more:,} more" * (more > 0)
