"""The numbers in some columns of a table, with every fault traced to its cell."""

import reprlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from mwcore._cli.reading.cells import Cell, is_number, mark_votes, number
from mwcore._cli.reading.table import Row, Table, column_of
from mwcore._convert import Floats

_LARGEST = 1e100  # the core's limit, checked here so that the error can name the line
_BATCH_ROWS = 4096
_RANGES = {
    "coordinate": (-_LARGEST, _LARGEST, f"is not within {_LARGEST:g} of 0"),
    "weight": (0, _LARGEST, f"is not a weight from 0 to {_LARGEST:g}"),
    "latitude": (-90, 90, "is past 90 degrees; are latitude and longitude swapped?"),
    "longitude": (-360, 360, "is past 360 degrees"),
}


@dataclass(frozen=True)
class Values:
    numbers: Floats  # of the rows that are kept
    kept: NDArray[np.bool_]  # for each row of the table
    mark: str  # the decimal mark


def read_values(
    table: Table,
    columns: Sequence[int],
    roles: Sequence[str],
    decimal: str | None,
    *,
    drop: bool | None,
) -> Values:
    """`roles` names each column's range. With `drop`, bad rows are left out; None forbids that."""
    marks = [decimal] * len(columns) if decimal else _decimal_marks(table, columns, roles)
    numbers = table.plain_numbers(columns, marks)
    if np.isnan(numbers.max()):
        _read_carefully(table, columns, marks, numbers)
    low, high = (np.array([_RANGES[role][end] for role in roles]) for end in (0, 1))
    if all(low[at] <= c.min() and c.max() <= high[at] for at, c in enumerate(numbers.T)):
        return Values(numbers, np.ones(len(table), dtype=bool), marks[0])
    good = (numbers >= low) & (numbers <= high)
    kept = np.asarray(good.all(axis=1))
    if drop and kept.any():
        return Values(numbers[kept], kept, marks[0])

    index = int(kept.argmin())
    at = int(good[index].argmin())
    row = next(table.rows([index]))
    fault = _row_fault(table, row) or _cell_fault(table, row, columns[at], roles[at], marks[at])
    if index == 0 and table.header is None and table.unit == "line":
        fault += "; if that is the header, give --header"
    if drop is False and kept.any():
        count = len(kept) - kept.sum()
        those = "this row" if count == 1 else f"all {count} such rows"
        fault += f" (--drop-bad-rows leaves out {those})"
    raise ValueError(f"{table.unit} {table.line(index)}{fault}")


def _decimal_marks(table: Table, columns: Sequence[int], roles: Sequence[str]) -> list[str]:
    """A column's own cells decide. If they read both ways, as 1,234 does, the others do."""
    judged = sorted({*table.numeric, *columns})
    found = {c: mark_votes(column_of(table.sample, c)) for c in judged}
    if not any(votes for votes, _ in found.values()):
        rows = [*table.sample, *table.rows(islice(table.marked_rows(), 1 + 100_000 // table.width))]
        found = {c: mark_votes(column_of(rows, c)) for c in judged}
    for c, role in zip(columns, roles, strict=True):
        votes, unclear = found[c]
        if role in ("latitude", "longitude"):  # no angle reaches a thousand
            votes.update("," if "," in cell else "." for cell in unclear)
            unclear.clear()
    overall = sum((votes for votes, _ in found.values()), Counter[str]())

    marks = []
    for c in columns:
        votes, unclear = found[c]
        evidence = votes if votes.total() > len(unclear) else overall
        # Semicolons come with decimal commas, and so with points between thousands.
        doubt = [cell for cell in unclear if "," in cell or table.delimiter == ";"]
        if doubt and not evidence:
            raise ValueError(
                f"{doubt[0]} in {_named(table, c)} could be {number(doubt[0], '.'):g} or "
                f"{number(doubt[0], ','):g}; give --decimal . or --decimal , for the decimal mark"
            )
        marks.append("," if evidence[","] > evidence["."] else ".")
    return marks


def _read_carefully(
    table: Table, columns: Sequence[int], marks: Sequence[str], numbers: Floats
) -> None:
    """Fills in the rows with a NaN. It stays in a bad cell, and in a row of the wrong length."""
    doubtful = np.flatnonzero(np.isnan(numbers).any(axis=1))
    for indices in np.array_split(doubtful, 1 + len(doubtful) // _BATCH_ROWS):
        rows = list(table.rows(indices.tolist()))
        for at, (c, mark) in enumerate(zip(columns, marks, strict=True)):
            numbers[indices, at] = [number(cell, mark) for cell in column_of(rows, c)]
        faulty = [len(row) != table.width and bool(_row_fault(table, row)) for row in rows]
        numbers[indices[faulty]] = np.nan


def _row_fault(table: Table, row: Row) -> str:
    """With a cell too many or too few, any of the row's numbers may be in the wrong column."""
    extra = any(str(cell).strip() for cell in row[table.width :])
    short = table.unit == "line" and len(row) <= max(table.numeric, default=-1)
    if not extra and not short:
        return ""
    other = "the other rows have" if table.header is None else "the header has"
    lacking = f", so {_named(table, len(row))} is missing" if short else ""
    return f" has {len(row)} cell{'s' * (len(row) != 1)}, but {other} {table.width}{lacking}"


def _cell_fault(table: Table, row: Row, column: int, role: str, mark: str) -> str:
    cell: Cell = column_of([row], column)[0]
    shown = reprlib.repr(cell.strip() if isinstance(cell, str) else cell)
    if not str(cell).strip():
        cause = "the cell is empty"
    elif not np.isnan(number(cell, mark)):
        cause = f"{shown} {_RANGES[role][2]}"
    elif is_number(cell):
        cause = f"{shown} is not a number if the decimal mark is {mark!r}, which --decimal sets"
    else:
        cause = f"{shown} is not a number"
    return f", {_named(table, column)}: {cause}"


def _named(table: Table, column: int) -> str:
    name = table.names[column]
    return name if name == f"column {column + 1}" else f"column {column + 1} ({reprlib.repr(name)})"
