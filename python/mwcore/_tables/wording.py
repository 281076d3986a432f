"""How the columns are shown to a reader: their headings, units and decimals."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from mwcore._convert import Floats
from mwcore._result import KINDS
from mwcore._tables.columns import Table
from mwcore._tables.scenarios import BAND_PREFIX, Units

# "given" is for numbers that are shown as the user wrote them.
Kind = Literal["cost", "distance", "weight", "amount", "count", "share", "place", "given", "text"]

_COLUMNS: dict[str, tuple[str, Kind]] = {
    "transport": ("Transport cost", "cost"),
    "handling": ("Handling cost", "cost"),
    "sites": ("Site cost", "cost"),
    "closing": ("    of which closing sites", "cost"),
    "penalty": ("Penalty for centers", "cost"),
    "unserved": ("Unserved cost", "cost"),
    "total": ("Total cost", "cost"),
    "change": ("Change", "cost"),
    "change_share": ("Change in percent", "share"),
    "saving": ("Saving on the row above", "cost"),
    "saving_on_today": ("Saving on today", "cost"),
    "lower_bound": ("Proven lower bound", "cost"),
    "gap": ("Gap to the bound", "share"),
    "k": ("Centers", "count"),
    "centers": ("Centers", "count"),
    "mean_distance": ("Mean distance", "distance"),
    "max_distance": ("Greatest distance", "distance"),
    "unserved_weight": ("Weight unserved", "weight"),
    "unserved_share": ("Share unserved", "share"),
    "violations": ("Limits broken", "count"),
    "status": ("Status", "text"),
    "points": ("Points served", "count"),
    "weight": ("Weight", "weight"),
    "demand": ("Demand", "amount"),
    "load": ("Load", "amount"),
    "capacity": ("Capacity", "amount"),
    "utilization": ("Capacity used", "share"),
    "share": ("Share", "share"),
    "distance": ("Distance", "distance"),
    "transport_cost": ("Transport cost", "cost"),
    "handling_cost": ("Handling cost", "cost"),
    "site_cost": ("Site cost", "cost"),
    "unserved_cost": ("Unserved cost", "cost"),
    "total_cost": ("Total cost", "cost"),
}
_ONLY_IF_ANY = (
    *KINDS[1:],
    *(
        "closing",
        "handling_cost",
        "site_cost",
        "unserved_cost",
        "unserved_weight",
        "unserved_share",
    ),
)
_SIGNED = ("change", "change_share")
_DIGITS = 3  # that three in four values of a column show, at the least
_PLACE_DIGITS = 6  # of degrees, some ten metres
_PLAIN_RANGE = (1e-6, 1e15)  # beyond it, a number is shown with an exponent
_MOST_SHARE_DECIMALS = 4
_ROUNDING = 1e-8  # a share that near to none or all is that


@dataclass(frozen=True)
class Column:
    """A column, or a line of a comparison, as a reader sees it."""

    heading: str
    kind: Kind
    values: Sequence[Any]
    decimals: int | None = 0  # None for an exponent
    name: str = ""

    def text(self, value: Any) -> str:
        if isinstance(value, str):
            return value
        if not math.isfinite(value):
            return "infinite" * math.isinf(value)
        if self.kind == "given":
            return f"{value:.10g}" if isinstance(value, float) else str(value)
        sign = "+" * (self.signed and value > 0)
        if self.kind == "share":
            return f"{value:{sign},.{self.decimals}%}"
        if self.decimals is None:
            return f"{value:{sign}.{_DIGITS}e}"
        return f"{round(value, self.decimals) + 0.0:{sign},.{self.decimals}f}"

    @property
    def signed(self) -> bool:
        return self.name in _SIGNED


def column_of(heading: str, kind: Kind, values: ArrayLike, name: str = "") -> Column:
    cells = np.asarray(values, dtype=object if kind == "text" else float)
    return Column(heading, kind, cells.tolist(), _decimals(kind, cells), name)


def place_columns(names: Sequence[str], places: Floats) -> list[Column]:
    """The coordinates, all with the same decimals."""
    decimals = _decimals("place", places.ravel())
    return [Column(name, "place", places[:, c].tolist(), decimals) for c, name in enumerate(names)]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def with_unit(label: str, kind: Kind, units: Units) -> str:
    unit = {"cost": units.cost, "distance": units.distance, "weight": units.weight}.get(kind)
    return f"{label} ({unit})" if unit and unit.casefold() != label.casefold() else label


def worded(table: Table, units: Units) -> list[Column]:
    """Without the kinds of cost and of loss that do not occur. All costs have the same decimals."""
    columns = []
    total = table.get("total")
    solved = slice(None) if total is None else ~np.isnan(total)
    for name, values in table.items():
        if name in _ONLY_IF_ANY and not values[solved].any():
            continue
        band = f"Served within {name.removeprefix(BAND_PREFIX)} {units.distance}".rstrip()
        label, kind = _COLUMNS.get(name, (band, "share"))
        decimals = _decimals(kind, total if kind == "cost" and total is not None else values)
        columns.append(Column(with_unit(label, kind, units), kind, values.tolist(), decimals, name))
    return columns


def _decimals(kind: Kind, values: Any) -> int | None:
    if kind in ("text", "given", "count"):
        return 0
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    if kind == "share":  # so many that a part reads neither as none nor as all
        margin = np.minimum(sizes, np.abs(1 - sizes))
        least = margin[margin > _ROUNDING].min(initial=1)
        return min(max(1, -math.floor(math.log10(200 * least))), _MOST_SHARE_DECIMALS)
    if not len(sizes):
        return 0
    typical = np.quantile(sizes, 0.25, method="lower")
    if typical < _PLAIN_RANGE[0] or sizes.max() >= _PLAIN_RANGE[1]:
        return None
    if (sizes == np.round(sizes)).all():
        return 0
    digits = _PLACE_DIGITS if kind == "place" else _DIGITS
    decimals = max(0, digits - 1 - math.floor(math.log10(typical)))
    return 2 if kind == "cost" and decimals == 1 else decimals  # as cents
