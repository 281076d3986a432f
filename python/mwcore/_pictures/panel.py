"""The text beside a map: the title, the switch, and each view's figures. All of it is escaped."""

import math
from collections.abc import Iterable, Sequence
from html import escape

from mwcore._costs import is_precomputed
from mwcore._figures import in_words, left_out, percent, proven
from mwcore._pictures.views import Atlas, View
from mwcore._tables.columns import centers_table
from mwcore._tables.service import Service
from mwcore._tables.wording import counted

_MOST_TABLE_ROWS = 2000
_MOST_NAMED = 8  # centers in a sentence
_KINDS = {
    "transport": "Transport",
    "handling": "Handling",
    "sites": "Sites",
    "penalty": "Penalty for centers",
    "unserved": "Left unserved",
}
_GOALS = {
    "worst": "chosen to make the greatest distance least",
    "covered": "chosen to serve the most within reach",
}
_CUT_SHORT = {"time_limit": "its time limit", "max_iter": "its last iteration", "stopped": "a stop"}
_BREACHES = {
    "capacity": "over capacity",
    "min_load": "under the least load",
    "max_distance": "beyond the service distance",
    "route": "without a route",
    "k": "the number of centers is not the one asked for",
    "max_k": "there are more centers than are allowed",
    "max_unserved": "more is left out than is allowed",
}


def title_of(atlas: Atlas) -> str:
    if atlas.title is not None:
        return atlas.title
    scene, ks = atlas.plans[0].scene, [view.result.k for view in atlas.plans]
    centers = f"{min(ks):,} to " * (min(ks) < max(ks)) + counted(max(ks), "center")
    title = f"{centers} for {counted(len(scene.points), _point_word(atlas))}"
    return title + f", against {atlas.today.result.k:,} today" if atlas.today else title


def switch_of(atlas: Atlas) -> str:
    """A button's value is its place among the atlas's views."""
    plans = [(view.result.k, f'value="{i}"') for i, view in enumerate(atlas.plans)]
    plans = sorted(plans + [(k, "disabled") for k in atlas.infeasible], key=lambda plan: plan[0])
    buttons = [("Today", f'value="{len(atlas.plans)}"')] * bool(atlas.today)
    for k, state in plans:
        text = f"k = {k}" + ": no solution" * (state == "disabled") if atlas.sweep else "Plan"
        buttons.append((text, state))
    return "".join(
        f'<label><input type="radio" name="view" autocomplete="off" {state}>{text}</label>'
        for text, state in buttons
    ) * (len(buttons) > 1)


def center_columns(atlas: Atlas, view: View) -> dict[str, list[str]]:
    """For each center, by heading. A map has them in its table and on hover."""
    result, unit = view.result, atlas.unit or "distance"
    columns = {"center": list(view.scene.center_names), "load": _words(result.loads)}
    if result._capacities is not None:
        pairs = list(zip(result.loads, result._capacities, strict=True))
        columns["capacity"] = [in_words(most) * math.isfinite(most) for _, most in pairs]
        columns["used"] = [f"{a / (most or 1):.1%}" * math.isfinite(most) for a, most in pairs]
    if view.own:
        table = centers_table(Service(result))
        columns[f"mean {unit}"] = _words(table["mean_distance"])
        columns[f"max {unit}"] = _words(table["max_distance"])
        if _has_money(atlas):
            columns["cost"] = _words(table["total_cost"])
    return columns


def panel_of(atlas: Atlas, view: View, columns: dict[str, list[str]], colours: list[str]) -> str:
    plan = atlas.plans[0] if len(atlas.plans) == 1 else view  # also while today's is shown
    compared = [atlas.today, plan] if atlas.today and plan.changes else [view]
    each = [_totals(atlas, one) for one in compared]
    rows = [_row([label, *(totals[label] for totals in each)]) for label in each[0]]
    head = _row(["", "today", "plan"], "th") * (len(each) > 1)
    centers = [
        _row(cells, first=f'<td style="color:{colour}">&#9679;</td>')
        for colour, *cells in zip(colours[:_MOST_TABLE_ROWS], *columns.values(), strict=False)
    ]
    more = len(colours) - len(centers)
    return "".join(
        [
            *(f"<h2>{escape(line)}</h2>" for line in _saving(atlas, plan)),
            *map(_paragraph, plan.changes.caveats if plan.changes else ()),
            f'<table class="totals">{head}{"".join(rows)}</table>',
            *map(_paragraph, _remarks(atlas, view)),
            f'<table class="centers">{_row(["", *columns], "th")}{"".join(centers)}</table>',
            f"<p>The other {more:,} centers show their figures on hover.</p>" * (more > 0),
        ]
    )


def _has_money(atlas: Atlas) -> bool:
    results = [view.result for view in atlas.views]
    return any(r._money or r.penalized_objective != r.objective for r in results)


def _totals(atlas: Atlas, view: View) -> dict[str, str]:
    """Every view of an atlas has the same rows."""
    result, unit = view.result, f", {atlas.unit}" * bool(atlas.unit)
    every = [one.result for one in atlas.views]
    totals = {"Centers": f"{result.k:,}"}
    if view.own:
        service = Service(result)
        totals[f"Mean distance{unit}"] = _number(service.mean_distance)
        totals[f"Greatest distance{unit}"] = _number(service.max_distance)
    if any(one.unserved for one in every):
        totals["Weight served"] = percent(1 - result.unserved)
    if not _has_money(atlas):
        whole = "Sum of distances" if result._weights is None else "Weight times distance"
        return totals | {whole: _number(result.objective)}
    for kind, label in _KINDS.items():
        if any(one.breakdown[kind] for one in every):
            totals[label] = _number(result.breakdown[kind])
    return totals | {"Total cost": _number(result.penalized_objective)}


def _saving(atlas: Atlas, view: View) -> list[str]:
    if not (atlas.today and view.changes and math.isfinite(view.changes.saving)):
        return []
    saving, before = view.changes.saving, atlas.today.result.penalized_objective
    if math.isclose(before, view.result.penalized_objective):
        return ["The plan saves nothing against today"]
    amount = in_words(abs(saving))
    share = f"{in_words(100 * abs(saving) / before)}%" if before else ""
    if not _has_money(atlas):
        return [f"The plan has {share or amount} {'less' if saving > 0 else 'more'} travel"]
    amount += f" ({share})" * bool(share)
    return [f"The plan saves {amount}" if saving > 0 else f"The plan costs {amount} more"]


def _remarks(atlas: Atlas, view: View) -> list[str]:
    result, word, lines = view.result, _point_word(atlas), []
    if changes := view.changes:
        for verb, names in (("opens", changes.opened), ("closes", changes.closed)):
            lines += [f"{verb}: {_some(names)}"] * bool(names)
        weights, moved = view.scene.weights, len(changes.moved)
        line = f"moved to another center: {counted(moved, word)}"
        if weights is not None and moved:
            line += f", with {percent(min(changes.moved_weight / weights.sum(), 1))} of the weight"
        lines.append(line)
    if result._closing_cost:
        lines.append(f"the cost of sites includes {in_words(result._closing_cost)} for closing")
    if not view.own:
        lines.append("each point is drawn at its nearest center; the figures are the solve's")
    elif count := int((result.labels < 0).sum()):
        lines.append(left_out(count, result.unserved))
    lines += _breaches(view, word)
    if result._max_distance is not None and result._max_distance < math.inf:
        lines.append(f"service distance: {in_words(result._max_distance, 6)} {atlas.unit}".strip())
    if result._circuity != 1:
        base = "those of the table" if is_precomputed(result._distance) else "the straight line"
        lines.append(f"distances are {in_words(result._circuity, 6)} times {base}")
    if result._goal in _GOALS and result.status != "evaluated":
        lines.append(_GOALS[result._goal])
    if result.status in _CUT_SHORT:
        lines.append(f"the solve was ended by {_CUT_SHORT[result.status]}")
    return lines + proven(result, for_k=atlas.k_is_chosen, option=atlas.option, worded=True)


def _breaches(view: View, word: str) -> list[str]:
    lines, violations = [], view.result.violations
    for limit in dict.fromkeys(one.limit for one in violations):
        own = [one for one in violations if one.limit == limit]
        points = {one.point for one in own if one.point is not None}
        centers = [view.scene.center_names[one.center] for one in own if one.center is not None]
        who = counted(len(points), word) if points else _some(centers)
        lines.append(_BREACHES[limit] + f": {who}" * bool(who))
    return lines


def _point_word(atlas: Atlas) -> str:
    return "place" if atlas.plans[0].scene.geographic else "point"


def _some(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMED
    return "; ".join(names[:_MOST_NAMED]) + f" and {more:,} more" * (more > 0)


def _number(value: float) -> str:
    return in_words(value) if math.isfinite(value) else "no route" * math.isinf(value)


def _words(values: Iterable[float]) -> list[str]:
    return [_number(value) for value in values]


def _paragraph(line: str) -> str:
    return f"<p>{escape(line[0].upper() + line[1:])}.</p>"


def _row(cells: Iterable[str], tag: str = "td", first: str = "") -> str:
    return f"<tr>{first}{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"
