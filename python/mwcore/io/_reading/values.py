"""The numbers in some columns of a table, with every fault traced to its cell."""

import re
import reprlib
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from mwcore._convert import Floats
from mwcore.io._reading import angles
from mwcore.io._reading.cells import is_number, mark_votes, number
from mwcore.io._reading.fields import Field
from mwcore.io._reading.table import Row, Table, column_of
from mwcore.io._reading.totals import total_label

LARGEST = 1e100  # the core's limit, checked here so that the error can name the line
_BATCH_ROWS = 4096
_RANGES = {
    "coordinate": (-LARGEST, LARGEST, f"is not within {LARGEST:g} of 0"),
    "weight": (0, LARGEST, f"is not a weight from 0 to {LARGEST:g}"),
    "latitude": (-90, 90, "is past 90 degrees; are latitude and longitude swapped?"),
    "longitude": (-360, 360, "is past 360 degrees"),
}


@dataclass(frozen=True)
class Values:
    numbers: Floats  # of the rows that are kept
    kept: NDArray[np.bool_]  # for each row of the table
    mark: str  # the decimal mark


def read_values(
    table: Table, fields: Sequence[Field], decimal: str | None, *, drop: bool
) -> Values:
    """With `drop`, bad rows are left out."""
    _refuse_place_as_header(table, fields)
    roles = {c: f.role for f in fields if f.part is None for c in (f.column, *f.sixtieths)}
    found = [decimal] * len(roles) if decimal else decimal_marks(table, [*roles], [*roles.values()])
    marks = dict(zip(roles, found, strict=True))
    mark = found[0] if found else decimal or "."
    if all(field.plain for field in fields):
        columns = [field.column for field in fields]
        numbers = table.plain_numbers(columns, [marks[c] for c in columns])
    else:
        table.require_values([field.column for field in fields])
        numbers = np.full((len(table), len(fields)), np.nan)
    if np.isnan(numbers.max()):
        _read_carefully(table, fields, marks, numbers)
    low, high = (np.array([_RANGES[field.role][end] for field in fields]) for end in (0, 1))
    if all(low[at] <= c.min() and c.max() <= high[at] for at, c in enumerate(numbers.T)):
        return Values(numbers, np.ones(len(table), dtype=bool), mark)
    good = (numbers >= low) & (numbers <= high)
    for at, field in enumerate(fields):
        gaps = _gaps(table, field, np.flatnonzero(~good[:, at]))
        numbers[gaps, at], good[gaps, at] = np.nan, True
    kept = np.asarray(good.all(axis=1))
    if kept.all():
        return Values(numbers, kept, mark)
    if drop and kept.any():
        return Values(numbers[kept], kept, mark)

    index = int(kept.argmin())
    at = int(good[index].argmin())
    row = next(table.rows([index]))
    fault = (
        _total_fault(row, numbers[:, at], index)
        or row_fault(table, row)
        or _cell_fault(table, row, fields[at], marks)
    )
    if index == 0 and table.header is None and table.unit == "line":
        fault += "; if that is the header, give --header"
    if kept.any():
        count = len(kept) - kept.sum()
        those = "this row" if count == 1 else f"all {count} such rows"
        fault += f" (--drop-bad-rows leaves out {those})"
    raise ValueError(f"{table.unit} {table.line(index)}{fault}")


def _gaps(table: Table, field: Field, among: NDArray[np.intp]) -> list[int]:
    """The rows that have no value for this field, and need none."""
    if field.is_gap is None:
        return []
    rows = zip(among.tolist(), table.rows(among.tolist()), strict=True)
    return [
        i
        for i, row in rows
        if field.is_gap(column_of([row], field.column)[0]) and not row_fault(table, row)
    ]


def _refuse_place_as_header(table: Table, fields: Sequence[Field]) -> None:
    """A first row without plain numbers passes for a header, and its place would be lost."""
    if table.header is None or any(field.column in table.numeric for field in fields):
        return
    marks = dict.fromkeys(range(table.width), ".")
    if not np.isnan([field.read(table.header, marks) for field in fields]).any():
        raise ValueError(
            f"the header holds a place, {reprlib.repr(table.names[fields[0].column])}; "
            "if there is no header, give --no-header"
        )


def decimal_marks(table: Table, columns: Sequence[int], roles: Sequence[str]) -> list[str]:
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
    table: Table, fields: Sequence[Field], marks: Mapping[int, str], numbers: Floats
) -> None:
    """Fills in the rows with a NaN. It stays in a bad cell, and in a row of the wrong length."""
    doubtful = np.flatnonzero(np.isnan(numbers).any(axis=1))
    for indices in np.array_split(doubtful, 1 + len(doubtful) // _BATCH_ROWS):
        rows = list(table.rows(indices.tolist()))
        for at, field in enumerate(fields):
            numbers[indices, at] = [field.read(row, marks) for row in rows]
        faulty = [len(row) != table.width and bool(row_fault(table, row)) for row in rows]
        numbers[indices[faulty]] = np.nan


def row_fault(table: Table, row: Row) -> str:
    """With a cell too many or too few, any of the row's numbers may be in the wrong column."""
    extra = any(str(cell).strip() for cell in row[table.width :])
    short = table.unit == "line" and len(row) <= max(table.numeric, default=-1)
    if not extra and not short:
        return ""
    other = "the other rows have" if table.header is None else "the header has"
    lacking = f", so {_named(table, len(row))} is missing" if short else ""
    return f" has {len(row)} cell{'s' * (len(row) != 1)}, but {other} {table.width}{lacking}"


def _total_fault(row: Row, column: Floats, index: int) -> str:
    """A total has no place, or the sum of all places."""
    label = total_label(row)
    above = column[:index]
    if index >= 2 and np.isclose(column[index], above.sum(), rtol=1e-4, atol=0):
        return " looks like a total, since it holds the sum of the rows above; delete it"
    if label and label[2]:
        return f" looks like a total ({reprlib.repr(label[0])}), not a place; delete it"
    return ""


def _cell_fault(table: Table, row: Row, field: Field, marks: Mapping[int, str]) -> str:
    cells = [column_of([row], c)[0] for c in field.columns]
    text = " ".join(str(cell).strip() for cell in cells)
    shown = reprlib.repr(text if len(cells) > 1 or isinstance(cells[0], str) else cells[0])
    empty = [c for c, cell in zip(field.columns, cells, strict=True) if not str(cell).strip()]
    if not np.isnan(field.read(row, marks)):
        cause = f"{shown} {_RANGES[field.role][2]}"
        if field.axis and field.part is not None:
            cause += " (see --axis-order)"
    elif empty:
        return f", {_named(table, empty[0])}: the cell is empty"
    elif field.axis == angles.LONGITUDE and re.search(r"(?<![a-z])o(?![a-z])", text.lower()):
        cause = f"the O in {shown} could mean east or west; write E or W"
    elif field.part is not None:
        cause = f"{shown} is not a point like the others"
    elif len(cells) == 1 and is_number(cells[0]):
        mark = marks[field.column]
        cause = f"{shown} is not a number if the decimal mark is {mark!r}, which --decimal sets"
    elif field.axis and (len(cells) > 1 or re.search(r"\d", text)):
        cause = f"{shown} is not a number or a {field.axis}"
    else:
        cause = f"{shown} is not a number"
    return f", {_named(table, field.column)}: {cause}"


def _named(table: Table, column: int) -> str:
    name = table.names[column]
    return name if name == f"column {column + 1}" else f"column {column + 1} ({reprlib.repr(name)})"
