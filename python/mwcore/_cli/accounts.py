"""The cost by kind, and the saving against today, for the summary."""

import math
from collections.abc import Sequence

import numpy as np

from mwcore import _names
from mwcore._cli.breaches import breach_lines
from mwcore._cli.terminal import aligned
from mwcore._figures import in_words, percent
from mwcore._result import Result
from mwcore.io._study.inputs import Inputs
from mwcore.io._writing.plans import Plan

_DIGITS = 5  # of the greatest sum, so that cents show only below a thousand
_PRICES = ("rate", "freight", "handling_cost", "fixed_handling_cost", "closing_cost")


def is_itemized(data: Inputs) -> bool:
    """Whether the summary is an account. Without prices or a given network it has an objective."""
    priced = any(getattr(data.options, name) is not None for name in _PRICES)
    return priced or data.baseline.network is not None


def amounts(values: Sequence[float], among: Sequence[float] = ()) -> list[str]:
    """As 1,234,567, with the decimals that suit the greatest of these and those `among`."""
    scale = max((abs(x) for x in (*values, *among) if math.isfinite(x)), default=0) or 1
    decimals = max(0, _DIGITS - 1 - math.floor(math.log10(scale)))
    if all(float(value).is_integer() for value in (*values, *among)):
        decimals = 0
    return [f"{round(value, decimals) + 0.0:,.{decimals}f}" for value in values]


def costs_by_kind(results: Sequence[Result]) -> dict[str, list[float]]:
    """For each result, of the kinds that any of them pays, and the total."""
    kinds = {kind: [result.breakdown[kind] for result in results] for kind in results[0].breakdown}
    paid = {kind: costs for kind, costs in kinds.items() if kind == "transport" or any(costs)}
    return paid | {"total": [result.penalized_objective for result in results]}


def account(plan: Plan) -> list[str]:
    today, changes = plan.today, plan.changes
    results = [plan.result] if today is None else [today.result, plan.result]
    rows = {}
    for kind, costs in costs_by_kind(results).items():
        rows[kind] = costs
        if kind == "sites" and plan.result._closing_cost:
            rows["  of which closing"] = [result._closing_cost for result in results]
    every = [cost for costs in rows.values() for cost in costs]
    width = max(map(len, rows))
    table = [["", "cost"] if today is None else ["", "today", "plan", "saving"]]
    for kind, costs in rows.items():
        saving = [] if today is None else [costs[0] - costs[1]]
        table.append([kind.ljust(width), *amounts([*costs, *saving], every)])
    lines = aligned(table, 0)
    if today is None or changes is None:
        return lines + _spaced(breach_lines(plan, "this network"))
    return [
        *lines,
        "",
        _saving(changes.saving, today.result.penalized_objective),
        f"opens {len(changes.opened):,}" + _listed(changes.opened),
        f"closes {len(changes.closed):,}" + _listed(changes.closed),
        _moves(plan),
        *changes.caveats,
        *_spaced(breach_lines(today, "today")),
    ]


def against_today(solved: Sequence[Plan]) -> dict[str, list[str]]:
    """Columns for a sweep."""
    changes = [plan.changes for plan in solved if plan.changes is not None]
    if not changes:
        return {}
    totals = [plan.result.penalized_objective for plan in solved]
    return {
        "saving on today": amounts([change.saving for change in changes], totals),
        "opens": [str(len(change.opened)) for change in changes],
        "closes": [str(len(change.closed)) for change in changes],
        "rows moved": [f"{len(change.moved):,}" for change in changes],
        "weight moved": [_share(plan) for plan in solved],
    }


def today_beside_sweep(solutions: Sequence[Plan]) -> list[str]:
    if (today := solutions[0].today) is None:
        return []
    *kinds, (_, (total,)) = costs_by_kind([today.result]).items()
    items = ", ".join(f"{kind} {in_words(cost)}" for kind, (cost,) in kinds)
    solved = sum(plan.feasible for plan in solutions)
    ks: dict[str, list[str]] = {}
    for plan in solutions:
        for caveat in plan.changes.caveats if plan.changes else ():
            ks.setdefault(caveat, []).append(str(plan.result.k))
    return [
        "",
        f"today, k = {today.result.k} and the total is {amounts([total])[0]}: {items}",
        *(
            f"for k = {', '.join(some)}, " * (len(some) < solved) + text
            for text, some in ks.items()
        ),
        *_spaced(breach_lines(today, "today")),
    ]


def _saving(saving: float, before: float) -> str:
    if not math.isfinite(before):
        return "today has no finite cost, so there is no figure for the saving"
    if math.isclose(before, before - saving):
        return "the plan costs the same as today"
    share = f" ({abs(saving) / before:.1%})" if before else ""
    if saving < 0:
        return f"the plan costs {in_words(-saving)}{share} more than today"
    return f"the plan saves {in_words(saving)}{share} against today"


def _moves(plan: Plan) -> str:
    assert plan.changes is not None
    data, moved = plan.data, len(plan.changes.moved)
    line = f"moves {moved:,} of {len(data.points):,} rows to another center"
    if data.weights is None or not moved:
        return line
    name = "weight" if data.weight is None else data.table.names[data.weight]
    return f"{line}, with {_share(plan)} of the {name} ({in_words(plan.changes.moved_weight)})"


def _share(plan: Plan) -> str:
    """Of the weight, which moves."""
    assert plan.changes is not None
    weights = np.ones(len(plan.data.points)) if plan.data.weights is None else plan.data.weights
    return percent(round(plan.changes.moved_weight / weights.sum(), 12))


def _listed(names: Sequence[str]) -> str:
    return f": {_names.listed(names)}" * bool(names)


def _spaced(lines: list[str]) -> list[str]:
    return [""] * bool(lines) + lines
