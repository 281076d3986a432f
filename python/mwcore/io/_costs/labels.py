"""The names along the sides of a table of costs."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mwcore import _names
from mwcore._joining import loose
from mwcore.io._reading.cells import Cell
from mwcore.io._reading.table import Table, column_of

Indices = NDArray[np.intp]

_WHOLE = re.compile(r"\d+\.0")
_PUNCTUATION = re.compile(r"(?<!\d)[\W_]+|[\W_]+(?!\d)")  # 1-12 is not 11-2
_MOST_TWINS = 20  # each takes a pass over the rows
_GUARDED = re.compile(r"'[=+\-@]")


def as_name(cell: Cell) -> str:
    """One spelling for an id that went through a float, and for text that we kept from running."""
    text = unicodedata.normalize("NFC", " ".join(str(cell).split()))
    return text[:-2] if _WHOLE.fullmatch(text) else text[1:] if _GUARDED.match(text) else text


def refuse_repeats(names: Sequence[str], where: str, hint: str = "") -> None:
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise ValueError(f"{where} has these names more than once: {_names.listed(repeated)}{hint}")


def positions(count: int) -> list[str]:
    """The labels of a side without names."""
    return [str(i + 1) for i in range(count)]


def counts_up(cells: Iterable[Cell]) -> bool:
    """Whether they go 0, 1, 2 or 1, 2, 3."""
    names = [as_name(cell) for cell in cells]
    return any(names == [str(start + i) for i in range(len(names))] for start in (0, 1))


class Known:
    """The names in the other files."""

    def __init__(self, names: Iterable[str]) -> None:
        self._keys = set(map(loose, names)) - {""}

    def __contains__(self, cell: Cell) -> bool:
        return loose(as_name(cell)) in self._keys

    def share(self, cells: Iterable[Cell]) -> float:
        distinct = set(cells)
        return sum(cell in self for cell in distinct) / max(len(distinct), 1)


@dataclass(frozen=True)
class End:
    """Where a table of pairs names one end. ArcGIS writes both in a cell: "Alder - Kiln"."""

    column: int
    half: int | None = None

    def name(self, cell: Cell) -> str:
        if self.half is None:
            return as_name(cell)
        halves = str(cell).split(" - ")
        if len(halves) != 2:
            raise ValueError(f"{cell!r} is not two names around ' - '; see --columns")
        return as_name(halves[self.half])


@dataclass
class Side:
    """The distinct names of one end, where each first stands, and each row's index among them."""

    names: list[str]
    lines: list[int]
    codes: Indices

    @classmethod
    def read(cls, table: Table, end: End, rows: Indices) -> "Side":
        group, leaders = table.groups(end.column, rows)
        indices: dict[str, int] = {}
        lines, merged = [], []
        for row, cell in zip(leaders, column_of(table.rows(leaders), end.column), strict=True):
            if not (name := end.name(cell)):
                raise ValueError(f"{table.unit} {table.line(row)} lacks a name")
            if name not in indices:
                indices[name] = len(indices)
                lines.append(table.line(row))
            merged.append(indices[name])
        return cls(
            list(indices), lines, group if len(lines) == len(merged) else np.take(merged, group)
        )

    def twins(self, other: "Side") -> list[str]:
        """Names that differ only in punctuation, and between them have one cost to each place."""
        first: dict[str, int] = {}
        found: list[tuple[int, int]] = []
        for i, name in enumerate(self.names):
            j = first.setdefault(_PUNCTUATION.sub("", name).casefold(), i)
            if j != i and len(found) < _MOST_TWINS:
                found.append((j, i))
        return [
            f"{self.names[i]!r} and {self.names[j]!r}"
            for i, j in found
            if not np.isin(other.codes[self.codes == i], other.codes[self.codes == j]).any()
        ]

    def fold(self, other: "Side", known: set[str]) -> list[str]:
        """Joins names that differ only in case or spacing, and returns those that went.

        Two stay apart if both have a cost to one place, or if the other files have both.
        """
        alike: dict[str, list[int]] = {}
        for i, name in enumerate(self.names):
            alike.setdefault(loose(name), []).append(i)
        if len(alike) == len(self.names):
            return []
        into = np.arange(len(self.names))
        order = np.argsort(self.codes, kind="stable")
        partners = np.split(other.codes[order], np.cumsum(np.bincount(self.codes))[:-1])
        for same in (some for some in alike.values() if len(some) > 1):
            met = np.concatenate([np.unique(partners[i]) for i in same])
            if len(np.unique(met)) == len(met) and sum(self.names[i] in known for i in same) < 2:
                into[same] = same[0]
        gone = [f"{self.names[i]!r} as {self.names[j]!r}" for i, j in enumerate(into) if i != j]
        kept, codes = np.unique(into, return_inverse=True)
        self.names, self.lines = [self.names[i] for i in kept], [self.lines[i] for i in kept]
        self.codes = codes[self.codes]
        return gone
