"""Warnings about files that are read well but may not be meant."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import combinations
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from mwcore import _names
from mwcore.io._meaning import columns
from mwcore.io._reading.cells import number
from mwcore.io._reading.table import Table
from mwcore.io._sources import Source
from mwcore.io._study.inputs import Inputs

_CLOSED = {"closed", "inactive", "shut", "unavailable", "disabled", "excluded", "decommissioned"}
_CLOSED |= {"geschlossen", "inaktiv", "stillgelegt", "ferm\u00e9", "ferm\u00e9e", "cerrado"}
_CLOSED |= {"cerrada", "chiuso", "chiusa", "fechado", "gesloten"}
_OPEN = {"open", "active", "available", "enabled", "usable", "eligible", "operating", "aktiv"}
_STATUS = {"status", "state", "statut", "estado", "stato"}
_FILLERS = {"is", "site", "permanently", "temporarily", "currently", "down", "flag"}
_YES = {"yes", "y", "true", "t", "1", "1.0", "x", "ja", "oui", "wahr"}
_NO = {"no", "n", "false", "f", "0", "0.0", "nein", "non", "falsch"}
_SEARCHED_ROWS = 5000  # enough for a customer to come twice, and quickly cut into cells
_CROWDED = 0.25  # so many rows share a place with an earlier one only by design


def closed_sites(
    table: Table,
    rows: NDArray[np.intp],
    names: Callable[[Sequence[int]], list[str]],
    asked: Mapping[str, int],
) -> Iterator[str]:
    """`names` takes positions in `rows`. The columns that flags have `asked` for are understood."""
    for c, heading in enumerate(table.names):
        if c in asked.values():
            continue
        words = _names.words(heading) - _FILLERS
        marks = _NO if _is_one_of(words, _OPEN) else _YES if _is_one_of(words, _CLOSED) else set()
        if not (marks or words & _STATUS) and (
            c in table.numeric or not any(_says_closed(str(x)) for x in columns.filled(table, c))
        ):
            continue
        cells = columns.texts(table, rows.tolist(), c)
        closed = {cell for cell in set(cells) if cell.casefold() in marks or _says_closed(cell)}
        if found := [i for i, cell in enumerate(cells) if cell in closed]:
            yield (
                f"the column {heading!r} says {cells[found[0]]!r} for "
                f"{_names.listed(names(found))}, but a center may stand at every row; "
                "delete those that are closed, or see --site-status"
            )


def _says_closed(cell: str) -> bool:
    words = _names.words(cell) - _FILLERS
    return _is_one_of(words - {"not"}, _OPEN if "not" in words else _CLOSED)


def _is_one_of(words: set[str], known: set[str]) -> bool:
    return bool(words) and words <= known


def unsummed_lines(data: Inputs) -> Iterator[str]:
    """A note if weighted rows have the same name and place, or very many on the globe a place."""
    if data.weight is None or not data.named or data.options.sum_by is not None:
        return
    places = [point.tobytes() for point in data.points[:_SEARCHED_ROWS]]
    crowded = data.geographic and len(set(places)) < (1 - _CROWDED) * len(places)
    names = [""] * len(places) if crowded else data.row_names(range(len(places)))
    seen: dict[tuple[str, bytes], int] = {}
    for i, name in enumerate(names):
        if (name or crowded) and (first := seen.setdefault((name, places[i]), i)) != i:
            a, b = (data.table.line(int(data.rows[at])) for at in (first, i))
            yield (
                f"some rows have the same {'place' if crowded else 'name and place'}, as "
                f"{data.table.unit}s {a} and {b}; if they are order lines, --sum-by adds them up"
            )
            return


def repeated_shares(data: Inputs) -> Iterator[str]:
    """A warning if the main file is the --assignments of a plan that splits rows."""
    table = data.table
    if table.names[-1] == "share" and {"center", "distance"} <= set(table.names):
        shares = columns.texts(table, data.members[0].tolist(), table.width - 1)
        if any(number(cell, data.mark) < 1 for cell in set(shares)):
            yield (
                "the file looks like the --assignments of --split, but each of a row's shares "
                "counts with its whole weight; multiply the weights by the column 'share'"
            )


def shared_sheets(read: dict[str, tuple[Source, Table]]) -> Iterator[str]:
    """`read` has the files by the start of their flags, such as "--" and "--sites-"."""
    for (a, (first, one)), (b, (second, other)) in combinations(read.items(), 2):
        unasked = [f"{f}sheet" for f, s in ((a, first), (b, second)) if s.options.sheet is None]
        alike = one.sheet is not None and one.sheet == other.sheet
        if unasked and alike and Path(first.path).resolve() == Path(second.path).resolve():
            yield (
                f"{first.path}: {a.rstrip('-') or 'FILE'} and {b.rstrip('-')} both read the sheet "
                f"{one.sheet!r}; choose with {' and '.join(unasked)}"
            )
