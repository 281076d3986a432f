"""What --json prints."""

import json
import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from mwcore._cli.breaches import sentences
from mwcore._tables.saved import figures_of
from mwcore.io._writing.plans import Plan

JSON_FORMAT_VERSION = 1


def as_json(
    solutions: Sequence[Plan], method: str | None, bands: Sequence[float] | None, *, sweep: bool
) -> str:
    """A sweep has the keys of a solve, with a list for each one that depends on k."""
    data = solutions[0].data
    each = [_facts(plan) | figures_of(plan.result, bands) for plan in solutions]
    whole = {
        "format_version": JSON_FORMAT_VERSION,
        **({key: [facts[key] for facts in each] for key in each[0]} if sweep else each[0]),
        "columns": data.names,
        "weight": None if data.weight is None else data.table.names[data.weight],
        "distance": data.distance,
        "standardized": data.standardized,
        "method": method,
        "goal": data.limits["goal"],
        "fixed": len(data.fixed),
        "rows": len(data.points),
        "dropped_lines": data.dropped,
    }
    if data.candidates is not None:
        whole.update(candidates=len(data.candidates.points), cost=data.cost_name)
    if (today := solutions[0].today) is not None:
        whole["today"] = _facts(today) | figures_of(today.result, bands)
    if data.baseline.network is not None:  # a given plan may use a pair that has no route
        whole = _finite(whole)
    return json_text(whole)


def json_text(whole: dict[str, Any]) -> str:
    """Strict JSON, without the one control character that `json` leaves as it is."""
    return json.dumps(whole, allow_nan=False).replace("\x7f", "\\u007f")


def _facts(plan: Plan) -> dict[str, Any]:
    result, sites = plan.result, plan.data.candidates
    facts: dict[str, Callable[[], Any]] = {
        "k": lambda: result.k,
        "objective": lambda: result.objective,
        "penalized_objective": lambda: result.penalized_objective,
        "centers": lambda: plan.centers.tolist(),
        "loads": result.loads.tolist,
        "mean_distances": lambda: plan.mean_distances.tolist(),
        "max_distances": lambda: plan.max_distances.tolist(),
        "nearest": lambda: plan.nearest,
        "status": lambda: result.status,
        "iterations": lambda: result.iterations,
        "goal_value": lambda: result.goal_value,
        "unserved": lambda: result.unserved,
        "unserved_lines": lambda: plan.data.lines_of(plan.left_out),
        "silhouette": lambda: result.silhouette,
        "k_candidates": lambda: _candidates(result.k_candidates),
        "breakdown": lambda: dict(result.breakdown),
        "violations": lambda: _violations(plan),
    }
    if sites is not None:
        facts |= {
            "sites": lambda: plan.names,
            "site_indices": lambda: _site_indices(plan),
            "site_costs": lambda: None if plan.site_costs is None else plan.site_costs.tolist(),
            "unused_sites": lambda: None if sites.are_points else sites.names(plan.unused.tolist()),
        }
    if plan.data.certified:
        facts |= {
            "lower_bound": lambda: result.lower_bound,
            "gap": lambda: result.gap,
            "goal_bound": lambda: result.goal_bound,
        }
    if plan.data.limits["capacity"] is not None:
        facts["capacities"] = lambda: [
            None if math.isinf(value) else value for value in np.asarray(plan.capacities).tolist()
        ]
    if plan.data.limits["split"]:
        facts["shares"] = lambda: [
            {"line": plan.data.table.line(int(plan.data.rows[i])), "center": j, "share": share}
            for i, j, share in plan.flows[plan.flows.share < 1].tolist()
        ]
    if plan.today is not None:
        facts["changes"] = lambda: _changes(plan)
    known = facts if plan.feasible else ("k", "status", "iterations")
    return {key: fact() if key in known else None for key, fact in facts.items()}


def _site_indices(plan: Plan) -> list[int]:
    """Among all that are listed. A fixed center has none, unless it is a column of costs."""
    unlisted = plan.fixed & (plan.data.distance != "precomputed")
    return [int(site) for site in np.where(unlisted, -1, plan.sites)]


def _violations(plan: Plan) -> list[dict[str, Any]]:
    data, violations = plan.data, plan.result.violations
    return [
        {
            "limit": violation.limit,
            "center": violation.center,
            "line": None
            if violation.point is None
            else data.table.line(int(data.rows[violation.point])),
            "value": violation.value,
            "bound": violation.bound,
            "text": text,
        }
        for violation, text in zip(violations, sentences(plan, violations), strict=True)
    ]


def _changes(plan: Plan) -> dict[str, Any]:
    changes = plan.changes
    assert changes is not None
    return {
        "saving": changes.saving,
        "savings": changes.savings,
        "opened": changes.opened,
        "closed": changes.closed,
        "moved_rows": len(changes.moved),
        "moved_lines": plan.data.lines_of(changes.moved),
        "moved_weight": changes.moved_weight,
        "caveats": changes.caveats,
    }


def _finite(fact: Any) -> Any:
    """With None for each number that JSON cannot hold."""
    if isinstance(fact, dict):
        return {key: _finite(value) for key, value in fact.items()}
    if isinstance(fact, list):
        return list(map(_finite, fact))
    return None if isinstance(fact, float) and not math.isfinite(fact) else fact


def _candidates(records: "np.recarray[Any, Any] | None") -> list[dict[str, Any]]:
    return [
        {"k": k, "silhouette": None if math.isnan(silhouette) else silhouette, "separated": share}
        for k, silhouette, share in ([] if records is None else records.tolist())
    ]
