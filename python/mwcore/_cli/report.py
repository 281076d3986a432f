"""The summary that is printed."""

from collections.abc import Sequence

import numpy as np

from mwcore._cli import accounts
from mwcore._cli.terminal import aligned
from mwcore._convert import Floats
from mwcore._figures import (
    excess,
    figures,
    goal_lines,
    in_words,
    left_out,
    load_columns,
    percent,
    proven,
)
from mwcore.io._display import shortened
from mwcore.io._study.amounts import flag
from mwcore.io._study.dataset import GREAT_CIRCLE
from mwcore.io._study.inputs import Inputs
from mwcore.io._writing.plans import Plan

_MOST_SHOWN_COLUMNS = 8
_MOST_SHOWN_SITES = 12
_MOST_SHOWN_ROWS = 5


def _headline(plan: Plan) -> list[str]:
    result = plan.result
    return [
        f"k = {result.k} for {_setting(plan.data)}",
        *_totals(plan),
        *goal_lines(plan.data.limits["goal"], result.goal_value),
        *_left_out(plan),
        *proven(
            result, for_k=plan.data.k_is_chosen, option=flag, worded=accounts.is_itemized(plan.data)
        ),
    ]


def _served_columns(plan: Plan) -> dict[str, list[str]]:
    greatest = plan.max_distances.max()
    served = load_columns(plan.result.loads, plan.capacities) | {
        "mean distance": figures(plan.mean_distances, greatest, 4),
        "max distance": figures(plan.max_distances, greatest, 4),
    }
    if plan.site_costs is not None:
        served["site cost"] = (
            accounts.amounts(plan.site_costs.tolist())
            if accounts.is_itemized(plan.data)
            else figures(plan.site_costs, plan.site_costs.max(), 5)
        )
    if plan.result._money:
        costs = plan.result._center_costs()
        for kind in ("transport", "handling"):
            if plan.result.breakdown[kind]:
                served[kind] = accounts.amounts(costs[kind].tolist())
    return served


def solve_summary(plan: Plan) -> list[str]:
    data, result = plan.data, plan.result
    columns = {"center": [str(j) for j in range(result.k)]}
    places = plan.centers.T[:_MOST_SHOWN_COLUMNS]
    shown = [figures(place, np.ptp(data.points[:, c]), 6) for c, place in enumerate(places)]
    served = _served_columns(plan)
    on_sites = data.candidates is not None
    # Scripts read this table's last column, so only kilometres add words to it.
    nearest = plan.whereabouts if data.distance == GREAT_CIRCLE else plan.nearest
    heading, labels = ("site", plan.names) if on_sites else ("nearest", nearest)
    texts = {heading: [shortened(name) for name in labels]}
    if len(data.fixed):
        named = zip(plan.fixed, [""] * result.k if on_sites else plan.names, strict=True)
        texts["fixed"] = [shortened(name or "yes") if fixed else "" for fixed, name in named]
    names = [shortened(name, 20) for name in data.names[: len(shown)]]
    body = zip(*columns.values(), *shown, *served.values(), *texts.values(), strict=True)
    lines = [
        *_headline(plan),
        *_split_rows(plan),
        *(["", *accounts.account(plan)] if accounts.is_itemized(data) else []),
        "",
        *aligned([[*columns, *names, *served, *texts], *body], len(texts)),
    ]
    if len(data.names) > len(shown):
        lines.append(f"--centers and --json give all {len(data.names)} coordinates")
    return lines + _unused_sites(plan)


def sweep_summary(solutions: Sequence[Plan]) -> list[str]:
    solved = [plan for plan in solutions if plan.feasible]
    columns = _sweep_columns(solved) if solved else {}
    cells = zip(*columns.values(), strict=True)
    body = [
        [
            str(plan.result.k),
            *(next(cells) if plan.feasible else [""] * len(columns)),
            plan.result.status,
        ]
        for plan in solutions
    ]
    table = aligned([["k", *columns, "status"], *body], 1)
    if solutions[0].data.candidates is not None:
        sites = [_some(plan.names, plan.result.k) if plan.feasible else "" for plan in solutions]
        rows = ([*row, names] for row, names in zip(body, sites, strict=True))
        table = aligned([["k", *columns, "status", "sites"], *rows], 2)
    return [_setting(solutions[0].data), "", *table, *accounts.today_beside_sweep(solutions)]


def _sweep_columns(solved: Sequence[Plan]) -> dict[str, list[str]]:
    totals = np.array([plan.result.penalized_objective for plan in solved])
    means = np.array([plan.mean_distance for plan in solved])
    greatest = np.array([plan.max_distances.max() for plan in solved])
    itemized = accounts.is_itemized(solved[0].data)

    def shown(costs: Floats | list[float]) -> list[str]:
        if itemized:
            return accounts.amounts(list(costs), totals.tolist())
        return figures(np.array(costs), totals.max(), 8)

    kinds = accounts.costs_by_kind([plan.result for plan in solved]) if itemized else _terms(solved)
    columns = {kind: shown(costs) for kind, costs in kinds.items()}
    goal = solved[0].data.limits["goal"]
    if solved[0].result.lower_bound is not None:
        columns["goal " * (goal != "sum") + "above optimum, at most"] = [
            excess(plan.result.goal_value, plan.result.goal_bound) for plan in solved
        ]
    if goal == "sum":  # under the others, a further center need not lower the cost
        columns["saving" + " on last k" * (solved[0].today is not None)] = [
            "",
            *shown(totals[:-1] - totals[1:]),
        ]
    columns |= accounts.against_today(solved)
    if goal == "covered" or any(len(plan.left_out) for plan in solved):
        columns["weight served"] = [percent(1 - plan.result.unserved) for plan in solved]
        columns["rows left out"] = [f"{len(plan.left_out):,}" for plan in solved]
    silhouettes = [plan.result.silhouette for plan in solved]
    if solved[0].data.distance != GREAT_CIRCLE and any(silhouettes):
        columns["silhouette"] = ["" if value is None else f"{value:.3f}" for value in silhouettes]
    return columns | {
        "mean distance": figures(means, means.max(), 5),
        "max distance": figures(greatest, greatest.max(), 5),
    }


def _split_rows(plan: Plan) -> list[str]:
    count = len(np.unique(plan.flows.point[plan.flows.share < 1]))
    rows = "1 row is" if count == 1 else f"{count:,} rows are"
    return [f"{rows} shared by several centers; --assignments has the shares"] * (count > 0)


def _totals(plan: Plan) -> list[str]:
    result = plan.result
    if accounts.is_itemized(plan.data):
        unit = " km" * (plan.data.distance == GREAT_CIRCLE)
        mean, greatest = (
            in_words(x) + unit for x in (plan.mean_distance, plan.max_distances.max())
        )
        total = in_words(result.penalized_objective)
        return [f"total cost {total}, mean distance {mean}, greatest {greatest}, {result.status}"]
    objective, *others = (f"{name} {cost:.10g}" for name, (cost,) in _terms([plan]).items())
    penalty = " with the penalty" * bool(result.breakdown["penalty"])
    if penalty and not others:
        objective += f" ({result.penalized_objective:.10g}{penalty})"
    first = f"{objective}, mean distance {plan.mean_distance:.6g}, {result.status}"
    return [first, ", ".join(others) + penalty] if others else [first]


def _terms(solved: Sequence[Plan]) -> dict[str, list[float]]:
    """Without prices: each plan's objective, what is added to it, and then the total."""
    results = [plan.result for plan in solved]
    terms = {"objective": [result.objective for result in results]}
    if solved[0].site_costs is not None:
        terms["site costs"] = [result.breakdown["sites"] for result in results]
    if any(lost := [result.breakdown["unserved"] for result in results]):
        terms["unserved cost"] = lost
    if len(terms) > 1:
        terms["total"] = [result.penalized_objective for result in results]
    return terms


def _left_out(plan: Plan) -> list[str]:
    """Names the heaviest rows, and among equal ones the farthest."""
    rows, weights, limits = plan.left_out, plan.data.weights, plan.data.limits
    if not len(rows):
        return ["no row is left out"] * bool(
            limits["max_unserved"] or limits["unserved_cost"] is not None
        )
    keys = [-plan.result.distances[rows], *([] if weights is None else [-weights[rows]])]
    first = plan.data.names_or_lines(rows[np.lexsort(keys)[:_MOST_SHOWN_ROWS]].tolist())
    return [
        f"{left_out(len(rows), plan.result.unserved)}: {_some(first, len(rows), _MOST_SHOWN_ROWS)}"
    ]


def _unused_sites(plan: Plan) -> list[str]:
    sites, count = plan.data.candidates, len(plan.unused)
    if sites is None or not count:
        return []
    names = _some(sites.names(plan.unused[:_MOST_SHOWN_SITES].tolist()), count)
    return ["", f"unused, {count:,} of {len(sites.points):,} sites: {names}"]


def _some(names: Sequence[str], count: int, most: int = _MOST_SHOWN_SITES) -> str:
    """The first of `count` names."""
    shown = ", ".join(shortened(name or "(fixed)") for name in names[:most])
    return shown + f" and {count - most:,} more" * (count > most)


def choice_notes(plan: Plan) -> list[str]:
    """How far to trust a k that the data chose."""
    if plan.result.k_candidates is None or plan.data.distance != GREAT_CIRCLE:
        return []
    return [
        f"k = {plan.result.k} is how the places cluster, but towns have no true k; compare the "
        "costs with `mwcore sweep`, or give the price of a center as --penalty"
    ]


def _setting(data: Inputs) -> str:
    unit = (
        " in km" if data.distance == GREAT_CIRCLE else " in standard deviations" * data.standardized
    )
    parts = [f"{len(data.points):,} row{'s' * (len(data.points) != 1)}"]
    if data.candidates is not None:
        count = len(data.candidates.points)
        excluded = count - len(data.candidates.offered)
        parts.append(
            f"{count:,} site{'s' * (count != 1)}" + f" ({excluded:,} excluded)" * (excluded > 0)
        )
    parts.append(f"distance {data.cost_name or data.distance}{unit}")
    if (circuity := data.limits["circuity"]) is not None:
        parts.append(f"circuity {circuity:g}")
    if (reach := data.limits["max_distance"]) is not None:
        parts.append(f"at most {reach:.10g}")
    return ", ".join(parts)
