"""What a comparison needs of a result, to JSON and back."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any

from mwcore._result import KINDS, Result
from mwcore._tables.bands import checked_bands, ladder
from mwcore._tables.scenarios import Scenario, Units
from mwcore._tables.service import Service

# In a sweep, these have one value for all k, and the others a list.
_COMMON_KEYS = ("distance", "cost", "standardized", "weight", "rows")
_ROUNDING = 1e-9  # relative, of a sum


def figures_of(result: Result, bands: Iterable[float] | None = None) -> dict[str, Any]:
    """The keys to add to `--json`. Each is None for an infeasible result, as is an infinity."""
    service = Service(result)
    radii = checked_bands([*ladder(*service.finite_distances()), *(bands or ())])
    shares = service.weights_within(radii) / service.total_weight
    figures = {
        "in_money": result._money,
        "total_weight": service.total_weight,
        "mean_distance": finite(service.mean_distance),
        "greatest_distance": finite(service.max_distance),
        "coverage": {"radii": radii, "shares": shares.tolist()},
    }
    return dict.fromkeys(figures) if result.status == "infeasible" else figures


def finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def saved_scenarios(name: str, saved: Mapping[str, Any], *, with_today: bool) -> list[Scenario]:
    """One, or for a sweep one for each k. Other JSON fails with the error that it causes.

    They come after today's network if that is asked for, and was saved with them.
    """
    common = {key: saved.get(key) for key in _COMMON_KEYS}
    today = [_scenario("today", saved["today"] | common)] if with_today and "today" in saved else []
    if not isinstance(saved["k"], list):
        return [*today, _scenario(name, saved)]
    lists = {
        key: values
        for key, values in saved.items()
        if isinstance(values, list) and len(values) == len(saved["k"])
    }
    return today + [
        _scenario(f"{name}, k = {k}", {key: lists[key][i] for key in lists} | common)
        for i, k in enumerate(saved["k"])
    ]


def _scenario(name: str, saved: Mapping[str, Any]) -> Scenario:
    units = Units.of(
        str(saved["distance"]),
        cost=str(saved.get("cost") or ""),
        standardized=bool(saved.get("standardized")),
        weight=str(saved.get("weight") or ""),
        money=bool(saved.get("in_money")),
    )
    facts = (name, int(saved["k"]), str(saved["status"]), units, int(saved["rows"]))
    if saved["status"] == "infeasible":
        return Scenario(*facts)
    saved = saved if "coverage" in saved else {**saved, **_implied(saved)}
    weight, unserved = float(saved["total_weight"]), float(saved.get("unserved", 0))
    if weight <= 0:
        raise ValueError("the total weight must be positive")
    figures = {kind: _number(saved["breakdown"][kind]) for kind in KINDS} | {
        "total": _number(saved["penalized_objective"]),
        "mean_distance": _number(saved["mean_distance"]),
        "max_distance": _number(saved["greatest_distance"]),
        "unserved_weight": unserved and unserved * weight,
        "unserved_share": unserved,
        "violations": len(saved["violations"]),
    }
    figures |= {
        key: float(saved[key]) for key in ("lower_bound", "gap") if saved.get(key) is not None
    }
    known = zip(saved["coverage"]["radii"], saved["coverage"]["shares"], strict=True)
    curve = sorted((float(radius), float(share)) for radius, share in known)
    mean, greatest = figures["mean_distance"], figures["max_distance"]
    if math.isinf(greatest):  # a pair without a route; the ladder ends with the other pairs
        greatest = curve[-1][0]
        mean = next(radius for radius, share in curve if share >= curve[-1][1] / 2)
    extent = (mean, greatest) if math.isfinite(mean + greatest) else None
    return Scenario(*facts, weight, figures, extent, partial(_shares, curve, greatest))


def _number(value: Any) -> float:
    return math.inf if value is None else float(value)


def _shares(
    curve: Sequence[tuple[float, float]], greatest: float, radii: Sequence[float]
) -> list[float]:
    """NaN where the saved points of the curve do not settle it."""

    def share(radius: float) -> float:
        if radius >= greatest:
            return curve[-1][1]
        above = bisect_left(curve, (radius,))
        if above == len(curve):
            return math.nan
        # A share never falls, so between two equal ones it is the same.
        settled = curve[above][0] == radius or (above and curve[above - 1][1] == curve[above][1])
        return curve[above][1] if settled else math.nan

    return list(map(share, radii))


def _implied(saved: Mapping[str, Any]) -> dict[str, Any]:
    """The later keys, as far as they follow from the JSON of a release without them."""
    transport, total = float(saved["objective"]), float(saved["penalized_objective"])
    sites, unserved = math.fsum(saved.get("site_costs") or ()), float(saved.get("unserved", 0))
    rest = total - transport - sites
    rest *= abs(rest) > _ROUNDING * total
    penalty, lost = (math.nan, math.nan) if rest and unserved else (rest, 0)
    # The loads are sums of the weights, unless --demand was given. Then they miss the objective.
    loads, means = saved["loads"], saved.get("mean_distances", ())
    recount = math.fsum(load * mean for load, mean in zip(loads, means, strict=False))
    weighed = transport > 0 and math.isclose(recount, transport, rel_tol=_ROUNDING)
    served = math.fsum(loads) if weighed else math.nan
    greatest = max(saved.get("max_distances", ()), default=math.nan)
    return {
        "breakdown": dict(zip(KINDS, (transport, 0, sites, penalty, lost), strict=True)),
        "violations": [],
        "total_weight": served / (1 - unserved or math.nan),
        "mean_distance": transport and transport / served,
        "greatest_distance": greatest,
        "coverage": {"radii": [greatest], "shares": [1 - unserved if greatest >= 0 else math.nan]},
    }
