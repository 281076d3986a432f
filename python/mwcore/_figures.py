"""A result's numbers as text, for summaries, reports and maps."""

import math
from collections.abc import Callable
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Context, Decimal
from typing import TYPE_CHECKING

import numpy as np

from mwcore._convert import Floats
from mwcore._highs import installed

if TYPE_CHECKING:
    from mwcore._result import Result

_LEAST_SHOWN_PERCENT = 0.0001
_PROOF_ROUNDING = 3e-9
_USELESS_GAP = 0.05  # far more than a plan is usually off
_GOALS = {"sum": "number of centers", "worst": "greatest distance", "covered": "weight left out"}
_POWERS = {12: "trillion", 9: "billion", 6: "million"}
_WORDED_POWERS = range(-6, 18)  # beyond these, the zeros are harder to read than an exponent
_AT_A_ROW = 0.02  # of the usual trip: so short a way that a map shows the two in one place
_IN_A_TOWN = (5.0, 0.1)  # in km and of the usual trip: within both, a center is in that town


def in_words(value: float, digits: int = 3, rounding: str = ROUND_HALF_UP) -> str:
    """As people write it: 42.7 billion, 1,234, 0.0123. Below a million, no whole digit is lost."""
    if value == 0 or not math.isfinite(value):
        return f"{value + 0.0:g}"
    exact = Decimal(repr(float(value)))
    whole = exact.adjusted() + 1 if exact.adjusted() < min(_POWERS) else 0
    rounded = Context(max(digits, whole), rounding).create_decimal(exact).normalize()
    if rounded.adjusted() not in _WORDED_POWERS:
        return f"{rounded:e}"
    for power, word in _POWERS.items():
        if rounded.adjusted() >= power:
            return f"{rounded.scaleb(-power):,f} {word}"
    return f"{rounded:,f}"


def located(name: str, distance: float, unit: str, scale: float) -> str:
    """A center by its nearest row: "X", or "36 km from X". `scale` is the plan's mean distance."""
    near = min(_IN_A_TOWN[0], _IN_A_TOWN[1] * scale) if unit == "km" else _AT_A_ROW * scale
    if not name or distance <= near:
        return name
    if unit == "km" and distance < 1:
        distance, unit = 1000 * distance, "m"
    return " ".join(filter(None, [in_words(distance, 2), unit, "from", name]))


def figures(values: Floats, scale: float, digits: int) -> list[str]:
    """With the decimals that give `scale` so many digits."""
    scale = scale or np.abs(values).max(initial=0) or 1
    if scale < 1e-4 or np.abs(values).max(initial=scale) > 1e15:
        return [f"{value:.{digits}g}" for value in values]
    whole = (values == np.round(values)).all()
    decimals = 0 if whole else max(0, digits - 1 - math.floor(math.log10(scale)))
    return [f"{round(value, decimals) + 0.0:.{decimals}f}" for value in values]


def load_columns(loads: Floats, capacities: Floats | None) -> dict[str, list[str]]:
    columns = {"load": figures(loads, loads.max(), 5)}
    if capacities is None:
        return columns
    limited = np.isfinite(capacities)
    finite = np.where(limited, capacities, 0)
    uses = [f"{use:.1%}" for use in loads / np.where(finite > 0, finite, 1)]
    for heading, cells in (("capacity", figures(finite, finite.max(), 5)), ("used", uses)):
        columns[heading] = np.where(limited, cells, "").tolist()
    return columns


def percent(share: float) -> str:
    """With the digits that keep a part from reading as none or as all."""
    margin = min(share, 1 - share)
    decimals = max(1, -math.floor(math.log10(100 * margin))) if margin > 0 else 0
    return f"{share:.{decimals}%}"


def goal_lines(goal: str, value: float) -> list[str]:
    """A line, unless the goal's value is a cost or k, which are shown anyway."""
    return [f"goal {goal}: the {_GOALS[goal]} is {value:.10g}"] * (goal != "sum")


def left_out(count: int, share: float) -> str:
    rows = f"{count:,} row{'s' * (count != 1)}"
    return f"left out, {rows} with {percent(share)} of the weight"


def excess(value: float, bound: float | None) -> str:
    """Over a lower bound, rounded up to two digits."""
    if bound == value:
        return "0%"
    if not bound:
        return ""
    above = max(100 * (value / bound - 1), _LEAST_SHOWN_PERCENT)
    return f"{Context(2, ROUND_CEILING).create_decimal(str(above)):f}%"


def proven(
    result: "Result", *, for_k: bool, option: Callable[[str], str] = str, worded: bool = False
) -> list[str]:
    """What the bounds show. The cost's may hold only `for_k`. `option` words an argument."""
    if result.lower_bound is None:
        return []
    claims = [(result.penalized_objective, result.lower_bound, "cost")]
    if result.goal_bound is not None and ranks_by_goal(result):
        claims.insert(0, (result.goal_value, result.goal_bound, _GOALS[result._goal]))
    scope = f" for k = {result.k}" * for_k + f" with that {_GOALS[result._goal]}" * (
        result._goal != "sum"
    )
    lines = [
        _claim(value, bound, of + scope * (of == "cost"), worded) for value, bound, of in claims
    ]
    if result.status != "optimal" and any(b < (1 - _USELESS_GAP) * v for v, b, _ in claims):
        lines.append(f"the plan may well be better than that: {_advice(result, option)}")
    return lines


def ranks_by_goal(result: "Result") -> bool:
    return result._goal != "sum" or result.goal_value != result.penalized_objective


def _claim(value: float, bound: float, of: str, worded: bool) -> str:
    if math.isclose(bound, value, rel_tol=_PROOF_ROUNDING):
        return f"optimal: no plan has a lower {of}"
    if bound == 0:
        return f"no lower bound above 0 was proven on the {of}"
    floored = f"{float(Context(10, ROUND_FLOOR).create_decimal(bound)):.10g}"
    least = in_words(bound, rounding=ROUND_FLOOR) if worded else floored
    return f"at most {excess(value, bound)} above the best {of}, which is at least {least}"


def _advice(result: "Result", option: Callable[[str], str]) -> str:
    if result.status in ("time_limit", "stopped"):
        extra = ", or install the extra 'exact'" * (result.sites is not None and not installed())
        return f"the proof was cut short; allow it a longer {option('time_limit')}{extra}"
    if result.sites is None:
        return (
            f"the bound for free centers ignores {option('min_load')} and lets centers open in "
            f"part; among {option('sites')}, {option('max_gap')} can close the gap"
        )
    return f"the bound lets sites open in part; {option('max_gap')} branches to close the gap"
