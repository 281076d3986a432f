"""Results side by side, whether they are in memory or were saved."""

import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mwcore._figures import in_words
from mwcore._result import KINDS
from mwcore._tables.bands import band_name, checked_bands, round_bands
from mwcore._tables.columns import Table
from mwcore._tables.service import Service

BAND_PREFIX = "within_"
_FIGURES = ("mean_distance", "max_distance", "unserved_weight", "unserved_share", "violations")
_WEIGHT_DIGITS = 7  # two totals that agree in these are the same weights, perhaps rounded


@dataclass(frozen=True)
class Units:
    metric: str  # how distances were measured
    distance: str = ""  # their unit, if it is known
    weight: str = ""
    in_money: bool = False

    @classmethod
    def of(
        cls, metric: str, *, cost: str | None, standardized: bool, weight: str | None, money: bool
    ) -> "Units":
        """`cost` and `weight` are the headings of columns."""
        unit = "km" if metric == "great_circle" else "standard deviations" * standardized
        return cls(metric, cost or unit, weight or "", money)

    @property
    def cost(self) -> str:
        """Empty for money, whose currency only the user knows."""
        known = self.distance and not self.in_money
        return " \u00d7 ".join(filter(None, [self.weight, self.distance])) if known else ""


@dataclass(frozen=True)
class Scenario:
    """What is unknown is NaN, or not among the `figures`."""

    name: Hashable
    centers: int
    status: str
    units: Units
    points: int
    total_weight: float = math.nan
    figures: dict[str, float] = field(default_factory=dict)  # by their columns in a comparison
    extent: tuple[float, float] | None = None  # the mean and the greatest of the finite distances
    shares_within: Callable[[Sequence[float]], Iterable[float]] | None = None


def scenario_of(name: Hashable, service: Service, units: Units | None = None) -> Scenario:
    result = service.result
    metric = result._distance if isinstance(result._distance, str) else _gauge(result._distance)
    units = units or Units.of(
        metric, cost=None, standardized=False, weight=None, money=result._money
    )
    facts = (name, result.k, result.status, units, len(result.labels), service.total_weight)
    if result.status == "infeasible":
        return Scenario(*facts)
    figures = {
        **result.breakdown,
        "total": result.penalized_objective,
        "mean_distance": service.mean_distance,
        "max_distance": service.max_distance,
        "unserved_weight": service.unserved_weight,
        "unserved_share": result.unserved,
        "violations": len(result.violations),
    }
    if result.lower_bound is not None and result.gap is not None:
        figures |= {"lower_bound": result.lower_bound, "gap": result.gap}
    return Scenario(
        *facts,
        figures,
        service.finite_distances(),
        lambda radii: service.weights_within(radii) / service.total_weight,
    )


def bands_for(scenarios: Sequence[Scenario], bands: Iterable[float] | None) -> list[float]:
    """Those given, or round ones that suit all the scenarios."""
    if bands is not None:
        return checked_bands(bands)
    extents = [scenario.extent for scenario in scenarios if scenario.extent is not None]
    means = [mean for mean, _ in extents if mean > 0]
    farthest = max((greatest for _, greatest in extents), default=0)
    return round_bands(means, farthest) or [0.0] * bool(extents)  # all is served on the spot


def baseline(scenarios: Sequence[Scenario]) -> Scenario | None:
    """The first that has a plan."""
    return next((each for each in scenarios if each.status != "infeasible"), None)


def comparison(scenarios: Sequence[Scenario], radii: Sequence[float]) -> Table:
    """A row for each scenario. The change is that of the total, against the `baseline`."""

    def column(name: str) -> Any:
        return np.array([each.figures.get(name, np.nan) for each in scenarios], dtype=float)

    table: Table = {name: column(name) for name in (*KINDS, "total")}
    first = base.figures["total"] if (base := baseline(scenarios)) else np.nan
    table["change"] = table["total"] - (first if math.isfinite(first) else np.nan)
    table["change_share"] = table["change"] / (abs(first) or np.nan)
    if any("lower_bound" in each.figures for each in scenarios):
        table |= {name: column(name) for name in ("lower_bound", "gap")}
    table["centers"] = np.array([each.centers for each in scenarios])
    table |= {name: column(name) for name in _FIGURES}
    unknown = [np.nan] * len(radii)
    shares = [list(s.shares_within(radii)) if s.shares_within else unknown for s in scenarios]
    for band, radius in enumerate(radii):
        table[BAND_PREFIX + band_name(radius)] = np.array([row[band] for row in shares])
    table["status"] = np.array([each.status for each in scenarios], dtype=object)
    return table


def sweep_rows(scenarios: Sequence[Scenario], radii: Sequence[float]) -> Table:
    """A row for each k. The saving is against the last feasible row above."""
    table = comparison(scenarios, radii)
    solved = np.flatnonzero(np.isfinite(table["total"]))
    table["change"] = np.full(len(scenarios), np.nan)
    table["change"][solved[1:]] = -np.diff(table["total"][solved])
    del table["change_share"], table["violations"]
    first = {"k": table.pop("centers"), "status": table.pop("status")}
    return first | {"saving" if name == "change" else name: table[name] for name in table}


def common_units(scenarios: Sequence[Scenario]) -> Units:
    """A unit that they do not share is left unsaid."""
    every = [each.units for each in scenarios if each.status != "infeasible"] or [Units("")]
    first = every[0]
    return Units(
        first.metric,
        first.distance * all(units.distance == first.distance for units in every),
        first.weight * all(units.weight == first.weight for units in every),
        any(units.in_money or units.weight != first.weight for units in every),
    )


def doubts(scenarios: Sequence[Scenario]) -> list[str]:
    """Why they may not be comparable. Each reason names the first scenario that it holds for."""
    found: dict[str, str] = {}
    first = baseline(scenarios) or scenarios[0]
    for other in scenarios:
        if other.status == "infeasible":
            continue
        both, ours, theirs = f"{first.name!r} and {other.name!r}", first.units, other.units
        apart = abs(other.total_weight / first.total_weight - 1)  # NaN if one is not known
        if first.points != other.points or apart > 10**-_WEIGHT_DIGITS:
            found.setdefault(
                "demand", f"{both} are not of the same demand: {_demand(first)}, {_demand(other)}"
            )
        if _measure(ours) != _measure(theirs):
            found.setdefault(
                "distance",
                f"{both} do not measure distance alike: {_measure(ours)}, {_measure(theirs)}",
            )
        if ours.in_money != theirs.in_money:
            priced = first if ours.in_money else other
            found.setdefault(
                "cost",
                f"{both} may not have the same unit of cost: only {priced.name!r} was given a "
                "rate, freight or handling costs",
            )
    return list(found.values())


def _gauge(gauge: object) -> str:
    """A gauge of the user's may have no text but its address, which differs between two alike."""
    return type(gauge).__name__ if type(gauge).__repr__ is object.__repr__ else repr(gauge)


def _measure(units: Units) -> str:
    return units.metric + f" in {units.distance}" * bool(units.distance)


def _demand(scenario: Scenario) -> str:
    weight = f" of weight {in_words(scenario.total_weight, _WEIGHT_DIGITS + 1)}"
    return f"{scenario.points:,} points" + weight * math.isfinite(scenario.total_weight)
