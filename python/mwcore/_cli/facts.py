"""What --json prints."""

import json
import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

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
        "unserved_lines": lambda: list(
            map(plan.data.table.line, plan.data.rows[plan.left_out].tolist())
        ),
        "silhouette": lambda: result.silhouette,
        "k_candidates": lambda: _candidates(result.k_candidates),
    }
    if sites is not None:
        facts |= {
            "sites": lambda: plan.names,
            "site_indices": lambda: np.asarray(result.sites).tolist(),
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
    known = facts if plan.feasible else ("k", "status", "iterations")
    return {key: fact() if key in known else None for key, fact in facts.items()}


def _candidates(records: "np.recarray[Any, Any] | None") -> list[dict[str, Any]]:
    return [
        {"k": k, "silhouette": None if math.isnan(silhouette) else silhouette, "separated": share}
        for k, silhouette, share in ([] if records is None else records.tolist())
    ]
