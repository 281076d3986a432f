"""--sum-by: the lines of one customer become one point."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mwcore import _names
from mwcore._convert import Floats
from mwcore._joining import loose
from mwcore.io._costs.labels import as_name
from mwcore.io._reading.cells import is_blank
from mwcore.io._reading.table import Table

_ADDED_UP = ("--weight", "--demand")
_FOR_A_UNIT = ("--rate", "--unserved-cost")
_MOST_SHOWN_LINES = 3


class OrderLines:
    """Some `rows` of a table, the point that `owns` each, and the `first` line of each point.

    Lines are one point if they have one of the `customers` and agree in their `places`, in any
    `current` center, and in the `amounts` that belong to a site.
    """

    def __init__(
        self,
        table: Table,
        rows: NDArray[np.intp],
        customers: Sequence[str],
        places: Iterable[Hashable],
        current: Sequence[str] | None,
        amounts: Mapping[str, Floats],
    ) -> None:
        self._table, self.rows, self._customers = table, rows, customers
        self._whose = _numbered(
            i if is_blank(name) else loose(as_name(name)) for i, name in enumerate(customers)
        )
        traits = {"place": _numbered(places)}
        if current is not None:
            traits["--current"] = _numbered(loose(as_name(name)) for name in current)
        for flag in sorted(amounts.keys() - {*_ADDED_UP, *_FOR_A_UNIT}):
            traits[flag] = _numbered(map(repr, amounts[flag].tolist()))  # NaN is not itself
        every = (numbers.tolist() for numbers in (self._whose, *traits.values()))
        self.owns = _numbered(zip(*every, strict=True))
        self.first = np.unique(self.owns, return_index=True)[1]
        self.amounts = self._summed(amounts)
        self.notes = [f"summed {len(rows):,} {table.unit}s into {len(self.first):,} rows"]
        if "--weight" not in amounts:
            self.notes[0] += f", each weighing as much as it has {table.unit}s"
        self.warnings = [
            f"--sum-by keeps apart the {table.unit}s that differ in their {trait}: {differing}"
            for trait, numbers in traits.items()
            if (differing := self._differing(self._whose, numbers))
        ]
        if blank := [
            str(table.line(int(r))) for r, c in zip(rows, customers, strict=True) if is_blank(c)
        ]:
            self.warnings.append(
                f"--sum-by is empty in {table.unit} {_names.listed(blank)}; each stays on its own"
            )

    def _summed(self, amounts: Mapping[str, Floats]) -> dict[str, Floats]:
        weights = amounts.get("--weight", np.ones(len(self.rows)))
        totals = np.bincount(self.owns, weights)
        shares = np.where(totals[self.owns] > 0, weights, 1)  # a plain mean if none has weight
        summed: dict[str, NDArray[Any]] = {}
        for flag, values in {**amounts, "--weight": weights}.items():
            if flag in _ADDED_UP:
                summed[flag] = np.bincount(self.owns, values)
            elif flag in _FOR_A_UNIT:
                summed[flag] = np.bincount(self.owns, shares * values) / np.bincount(
                    self.owns, shares
                )
            else:
                summed[flag] = values[self.first]
        return {flag: np.asarray(values, dtype=float) for flag, values in summed.items()}

    def doubt_places(self, places: Floats) -> list[str]:
        """A warning if coordinates that only draw the points differ among the lines of one."""
        differing = self._differing(self.owns, _numbered(map(tuple, places.tolist())))
        unit = self._table.unit
        warning = f"these {unit}s are summed but differ in their place; the first is shown: "
        return [warning + differing] if differing else []

    def _differing(self, groups: NDArray[np.intp], values: NDArray[np.intp]) -> str:
        """The groups with several values, each with the first line of each value."""
        firsts = np.sort(np.unique(groups * len(values) + values, return_index=True)[1])
        found: dict[int, list[int]] = {}
        for i in firsts[np.bincount(groups[firsts])[groups[firsts]] > 1].tolist():
            found.setdefault(int(groups[i]), []).append(i)
        return _names.listed([self._named(some) for some in found.values()])

    def _named(self, some: Sequence[int]) -> str:
        lines = [str(self._table.line(int(self.rows[i]))) for i in some[:_MOST_SHOWN_LINES]]
        lines += ["..."] * (len(some) > len(lines))
        return f"{self._customers[some[0]]} ({self._table.unit}s {', '.join(lines)})"


def _numbered(keys: Iterable[Hashable]) -> NDArray[np.intp]:
    """Equal keys get one number, counted in the order of their first coming."""
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys], dtype=np.intp)
