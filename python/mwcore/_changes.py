"""What changes from today's network to a plan for the same points."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mwcore._convert import Floats
from mwcore._figures import percent
from mwcore._result import Result


@dataclass(frozen=True)
class Changes:
    saving: float  # today's total less the plan's
    savings: dict[str, float]  # by the kinds of `Result.breakdown`
    opened: list[str]  # labels of the plan's centers
    closed: list[str]  # labels of today's
    kept: NDArray[np.intp]  # for each of today's centers, the plan's that it is, or -1
    moved: NDArray[np.intp]  # the points that both serve, but not wholly from the same centers
    moved_weight: float  # of a point that is split, the shares that move
    caveats: list[str]  # why the saving is not like for like


def changes_between(
    today: Result,
    plan: Result,
    kept: NDArray[np.intp],
    today_labels: Sequence[str],
    plan_labels: Sequence[str],
) -> Changes:
    served = (today.labels >= 0) & (plan.labels >= 0)
    moving = np.where(served, _moving_shares(today, plan, kept), 0)
    return Changes(
        saving=today.penalized_objective - plan.penalized_objective,
        savings={kind: cost - plan.breakdown[kind] for kind, cost in today.breakdown.items()},
        opened=[plan_labels[j] for j in np.setdiff1d(np.arange(plan.k), kept).tolist()],
        closed=[today_labels[j] for j in np.flatnonzero(kept < 0).tolist()],
        kept=kept,
        moved=np.flatnonzero(moving),
        moved_weight=float(moving.sum() if plan._weights is None else moving @ plan._weights),
        caveats=_caveats(today, plan),
    )


def _moving_shares(today: Result, plan: Result, kept: NDArray[np.intp]) -> Floats:
    """For each point, by how much the plan's shares of it exceed today's at the same centers."""
    before, after = today.flows, plan.flows
    before = before[kept[before.center] >= 0]
    _, old, new = np.intersect1d(
        before.point.astype(np.int64) * plan.k + kept[before.center],
        after.point.astype(np.int64) * plan.k + after.center,
        return_indices=True,
    )
    gains = after.share.copy()
    gains[new] = np.maximum(gains[new] - before.share[old], 0)
    return np.asarray(np.bincount(after.point, gains, len(plan.labels)), dtype=float)


def _caveats(today: Result, plan: Result) -> list[str]:
    reasons = []
    if count := len(today.violations):
        reasons.append(f"today breaks {count:,} limit{'s' * (count > 1)} that the plan keeps")
    if not math.isclose(today.unserved, plan.unserved):
        reasons.append(
            f"today leaves out {percent(today.unserved)} of the weight "
            f"and the plan {percent(plan.unserved)}"
        )
    return [f"{reason}, so the saving is not like for like" for reason in reasons]
