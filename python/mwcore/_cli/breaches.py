"""The limits that a given network breaks, by the names in the files."""

from collections.abc import Sequence

from mwcore import Violation
from mwcore._figures import in_words, percent
from mwcore.io._display import shortened
from mwcore.io._writing.plans import Plan

_MOST_SHOWN = 10  # of each kind
_DIGITS = range(3, 18)  # a figure gets the fewest that tell it from its limit


def breach_lines(plan: Plan, subject: str) -> list[str]:
    """The worst of each kind come first."""
    violations = plan.result.violations
    if not violations:
        return []
    lines = [f"{subject} breaks {len(violations):,} limit{'s' * (len(violations) > 1)}:"]
    for limit in dict.fromkeys(violation.limit for violation in violations):
        own = [violation for violation in violations if violation.limit == limit]
        if limit != "route":
            own.sort(key=lambda violation: -abs(violation.value - violation.bound))
        lines += [f"  {text}" for text in sentences(plan, own[:_MOST_SHOWN])]
        if len(own) > _MOST_SHOWN:
            lines.append(f"  and {len(own) - _MOST_SHOWN:,} more of that kind; --json has all")
    return lines


def sentences(plan: Plan, violations: Sequence[Violation]) -> list[str]:
    points = [violation.point for violation in violations if violation.point is not None]
    names = dict(zip(points, plan.data.names_or_lines(points), strict=True))
    return [
        _sentence(
            violation,
            "" if violation.center is None else _center(plan, violation.center),
            "" if violation.point is None else shortened(names[violation.point]),
            " km" * (plan.data.distance == "great_circle"),
        )
        for violation in violations
    ]


def _center(plan: Plan, center: int) -> str:
    return shortened(plan.names[center]) or f"center {center} ({shortened(plan.labels[center])})"


def _sentence(violation: Violation, center: str, point: str, unit: str) -> str:
    if violation.limit == "route":
        return f"{point} has no route from {center or 'any center'}"
    if violation.limit == "max_unserved":
        value, bound = percent(violation.value), percent(violation.bound)
        return f"{value} of the weight is not served, above --max-unserved {bound}"
    worded = (
        [in_words(x, digits) for x in (violation.value, violation.bound)] for digits in _DIGITS
    )
    value, bound = next(pair for pair in worded if pair[0] != pair[1])
    if violation.limit == "max_distance":
        return f"{point} is {value}{unit} from {center}, beyond --max-distance {bound}"
    limit = "above its capacity" if violation.limit == "capacity" else "below its least load"
    return f"{center} has a load of {value}, {limit} of {bound}"
