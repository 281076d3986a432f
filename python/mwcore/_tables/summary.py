"""A result in a few lines."""

import numpy as np

from mwcore._figures import in_words, left_out, proven, ranks_by_goal
from mwcore._result import Result
from mwcore._tables.service import Service, is_lazy
from mwcore._tables.wording import counted

_COST_DIGITS = 4
_MOST_VIOLATIONS = 3
_GOALS = {"worst": "the least greatest distance", "covered": "the most weight within reach"}


def as_text(result: Result) -> str:
    """It computes nothing that is lazy."""
    if result.status == "infeasible":
        return f"k = {result.k}: infeasible, no plan was found within the limits"
    points = "" if is_lazy(result) else f" for {counted(len(result.labels), 'point')}"
    fixed = f" ({result._fixed:,} fixed)" * bool(result._fixed)
    goal = f", for {_GOALS[result._goal]}" if result._goal in _GOALS else ""
    lines = [
        f"k = {result.k}{fixed}{points}{goal}: {result.status}",
        _costs(result),
        _distances(result),
    ]
    if not is_lazy(result) and (count := int(np.count_nonzero(result.labels < 0))):
        lines.append(left_out(count, result.unserved))
    fewest = result._goal == "sum" and ranks_by_goal(result)
    lines += proven(result, for_k=fewest or result.k_candidates is not None, worded=True)
    if broken := result.violations:
        lines.append(f"{counted(len(broken), 'limit')} broken:")
        lines += [f"  {violation}" for violation in broken[:_MOST_VIOLATIONS]]
        more = len(broken) - _MOST_VIOLATIONS
        lines += [f"  and {more:,} more in `violations`"] * (more > 0)
    return "\n".join(lines)


def _costs(result: Result) -> str:
    paid = {kind: cost for kind, cost in result.breakdown.items() if cost}
    parts = ", ".join(f"{kind} {in_words(cost, _COST_DIGITS)}" for kind, cost in paid.items())
    total = f"cost {in_words(result.penalized_objective, _COST_DIGITS)}"
    return total if set(paid) <= {"transport"} else f"{total}: {parts}"


def _distances(result: Result) -> str:
    unit = " km" * (result._distance == "great_circle")
    if is_lazy(result):  # which has no demands, so that its loads are weights
        return f"mean distance {in_words(result.objective / result.loads.sum())}{unit}"
    service = Service(result)
    mean, greatest = in_words(service.mean_distance), in_words(service.max_distance)
    return f"mean distance {mean}{unit}, greatest {greatest}{unit}"
