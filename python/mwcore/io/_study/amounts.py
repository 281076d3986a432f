"""The columns that flags ask for beside the coordinates, and the limits that come of them."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mwcore import _names
from mwcore._convert import Floats
from mwcore.io._meaning import columns
from mwcore.io._options import StudyOptions
from mwcore.io._reading.cells import Cell, is_blank, is_missing
from mwcore.io._reading.fields import Field
from mwcore.io._reading.table import Table
from mwcore.io._study.statuses import read_statuses


class CenterAmount(NamedTuple):
    """A figure that each center has, fixed or not."""

    argument: str  # of `solve`
    neutral: float  # for a center that has none


CENTER_AMOUNTS = {
    "capacity": CenterAmount("capacity", np.inf),
    "min_load": CenterAmount("min_load", 0.0),
    "handling_cost": CenterAmount("handling_costs", 0.0),
}
LOAD_LIMITS = ("capacity", "min_load")
_OF_TEXT = ("--current", "--sum-by", "--site-status")


def _is_unlimited(cell: Cell) -> bool:
    return is_blank(cell) or _names.key(str(cell)) in ("inf", "unlimited", "no limit")


_GAPS = {
    "--capacity": _is_unlimited,
    "--fixed-capacity": _is_unlimited,
    "--min-load": is_blank,
    "--fixed-min-load": is_blank,
    "--closing-cost": is_blank,
}


class ColumnFlags(NamedTuple):
    """By flag, the columns to read from FILE, and from the files of --sites and --fixed."""

    points: dict[str, str]
    sites: dict[str, str]
    fixed: dict[str, str]
    shared: dict[str, str]  # of the sites, which the file of --fixed may have too


def column_flags(options: StudyOptions) -> ColumnFlags:
    def named(*names: str) -> dict[str, str]:
        return {flag(n): value for n in names if isinstance(value := getattr(options, n), str)}

    points = named("weight", "demand", "unserved_cost", "rate", "current", "sum_by")
    sites = named("site_cost", *CENTER_AMOUNTS, "closing_cost", "site_status")
    fixed = named(*(f"fixed_{name}" for name in CENTER_AMOUNTS))
    inherited = named(*(n for n in CENTER_AMOUNTS if getattr(options, f"fixed_{n}") is None))
    shared = {}
    if options.sites or options.sites_are_points:
        # A position says nothing of another file's columns.
        shared = {f: c for f, c in (named("site_cost") | inherited).items() if not c.isdecimal()}
        inherited = {f: c for f, c in inherited.items() if not (f in shared or options.costs)}
    if options.sites_are_points:
        points, sites = points | sites, {}
    return ColumnFlags(points, sites, fixed | inherited, shared)


class AskedColumns:
    """By flag, the `columns` of a table: all that are `needed`, and the `shared` that it has."""

    def __init__(
        self, table: Table, needed: Mapping[str, str], shared: Mapping[str, str] | None = None
    ) -> None:
        self._table = table
        present = {
            f: name for f, name in (shared or {}).items() if _names.matching(table.names, name)
        }
        self.columns = {
            f: columns.find_column(table, n, f) for f, n in {**needed, **present}.items()
        }
        self._fields = {
            f: Field(
                c, table.names[c], "weight", is_gap=is_missing if f in present else _GAPS.get(f)
            )
            for f, c in self.columns.items()
            if f not in _OF_TEXT
        }
        self.fields = list(self._fields.values())  # those of numbers, to be read

    def amounts(self, rows: NDArray[np.intp], numbers: Floats) -> dict[str, Floats]:
        """By flag, with NaN for a gap. The `numbers` of these rows end with those of `fields`."""
        own = numbers[:, numbers.shape[1] - len(self.fields) :]
        amounts = dict(zip(self._fields, own.T, strict=True))
        if (column := self.columns.get("--site-status")) is not None:
            amounts["--site-status"] = read_statuses(self._table, rows, column)
        return amounts

    def texts(self, rows: NDArray[np.intp], flag: str) -> list[str] | None:
        if flag not in self.columns:
            return None
        self._table.require_values([self.columns[flag]])
        return columns.texts(self._table, rows.tolist(), self.columns[flag])


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def center_amount(
    options: StudyOptions, name: str, sites: Mapping[str, Floats], fixed: Mapping[str, Floats]
) -> tuple[Floats | float | None, Floats | float]:
    """Of the fixed centers, if theirs is their own, and of the sites or the new centers."""
    common, own = getattr(options, name), getattr(options, f"fixed_{name}")
    if not isinstance(common, float):
        common = sites.get(flag(name), CENTER_AMOUNTS[name].neutral)
    return fixed.get(flag(f"fixed_{name}"), fixed.get(flag(name), own)), common
