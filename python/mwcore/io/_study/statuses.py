"""The column of --site-status: which sites exist, and which a plan may use."""

import re
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from mwcore import _names
from mwcore._convert import Floats
from mwcore.io._meaning import columns
from mwcore.io._reading.cells import is_blank
from mwcore.io._reading.table import Table


class Status(IntEnum):
    MUST_STAY = 0
    EXISTS = 1
    CANDIDATE = 2
    EXCLUDED = 3
    MUST_CLOSE = 4  # exists, and is excluded

    @property
    def word(self) -> str:
        return self.name.lower().replace("_", " ")


EXISTING = (Status.MUST_STAY, Status.EXISTS, Status.MUST_CLOSE)
BARRED = (Status.EXCLUDED, Status.MUST_CLOSE)

_SYNONYMS = {
    Status.MUST_STAY: "stay, stays, must stay open, must keep, keep, keep open, fixed, locked, "
    "mandatory, required",
    Status.EXISTS: "exist, existing, current, open, active, operating, may close, can close",
    Status.CANDIDATE: "new, potential, possible, proposed, may open, can open",
    Status.EXCLUDED: "exclude, closed, inactive, unavailable, forbidden, rejected, ruled out",
    Status.MUST_CLOSE: "close, closes, closing, to close",
}


def _letters(text: str) -> str:
    return re.sub(r"[\s_.-]", "", _names.key(text))


_BY_LETTERS = {
    _letters(word): status
    for status, words in _SYNONYMS.items()
    for word in (status.word, *words.split(","))
}


def read_statuses(table: Table, rows: NDArray[np.intp], column: int) -> Floats:
    """A `Status` for each of these rows, or NaN for an empty cell."""
    table.require_values([column])
    cells = columns.texts(table, rows.tolist(), column)
    found = {cell: _BY_LETTERS.get(_letters(cell), np.nan) for cell in set(cells)}
    unknown = {cell for cell, status in found.items() if np.isnan(status) and not is_blank(cell)}
    if unknown:
        faults = [
            f"{cell!r} ({table.unit} {table.line(row)})"
            for row, cell in zip(rows.tolist(), cells, strict=True)
            if cell in unknown
        ]
        raise ValueError(
            f"--site-status takes {', '.join(status.word for status in Status)}; but the column "
            f"{table.names[column]!r} has {_names.listed(faults)}"
        )
    return np.array([found[cell] for cell in cells], dtype=float)


def outcome(status: Status, *, used: bool) -> str:
    """What a plan does with a site."""
    if status in EXISTING:
        return "stays" if used else "closes"
    return "opens" if used else "excluded" if status == Status.EXCLUDED else "unused"
