"""Columns that flags ask for, the one that names the rows, and those that look out of place."""

import csv
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from mwcore import _names
from mwcore.io._reading.cells import Cell, is_missing, is_text, number
from mwcore.io._reading.fields import Field
from mwcore.io._reading.table import Table, column_of

_IDS = {"id", "index", "idx", "no", "nr", "node", "row", "key", "code", "zip", "postcode"}
_IDS |= {"zipcode", "plz", "label", "class", "unnamed"}
_WEIGHTS = {"weight", "weights", "w", "demand", "volume", "pop", "population", "qty", "quantity"}
_WEIGHTS |= {"count", "orders", "sales", "load", "tonnes", "tons", "pallets", "amount"}
_NAMES = {"name", "city", "town", "customer", "site", "place", "location", "store", "depot"}
_AREAS = {"state", "county", "country", "region", "province", "district", "territory", "zone"}
_AREAS |= {"area", "land", "bundesland", "kreis", "group", "category", "type", "segment"}


def asked_names(columns: str | None, *singles: str | None) -> list[str]:
    """The names, as opposed to positions, in --columns and in flags that take one column."""
    asked = [*([] if columns is None else _split(columns)), *singles]
    return [name.strip() for name in asked if name and not name.strip().isdecimal()]


def find_column(table: Table, name: str, flag: str) -> int:
    """By name, or by its position counted from 1."""
    found = _names.matching(table.names, name)
    if len(found) > 1:
        positions = " or ".join(str(c + 1) for c in found)
        raise ValueError(f"several columns are named {name!r}; give {flag} {positions}")
    if found:
        return found[0]
    if re.fullmatch(r"\s*[0-9]{1,9}\s*", name) and 1 <= int(name) <= table.width:
        return int(name) - 1
    raise ValueError(
        f"{flag}: there is no column {name!r}, only {listed(table, range(table.width))}"
    )


def find_columns(table: Table, names: str) -> list[int]:
    columns = [find_column(table, name, "--columns") for name in _split(names)]
    if len(set(columns)) < len(columns):
        raise ValueError("--columns names a column twice")
    return columns


def name_column(table: Table, taken: Sequence[int]) -> int | None:
    """The column "name", else text under a usual heading, else any text, else an id.

    A column that names groups of rows, such as their states, comes last.
    """
    free = sorted(set(range(table.width)).difference(taken))
    text = [c for c in free if c not in table.numeric and any(map(is_text, filled(table, c)))]
    own = [c for c in text if not _names_groups(table, c)]
    ranks = (
        [c for c in free if _names.key(table.names[c]) == "name" and filled(table, c)],
        [c for c in own if "name" in _words(table, c)],
        [c for c in own if _NAMES & _words(table, c)],
        [c for c in free if c in table.numeric and "name" in _words(table, c)],
        own,
        [c for c in free if c in table.numeric and _IDS & _words(table, c)],
        text,
    )
    return next((columns[0] for columns in ranks if columns), None)


def may_be_coordinate(table: Table, column: int) -> bool:
    return not (_IDS | _WEIGHTS) & _words(table, column)


def doubts(table: Table, guessed: Sequence[int], unused: Sequence[int]) -> Iterator[str]:
    """Warnings about coordinates that were `guessed`, and about a weight that is `unused`."""
    for c in guessed:
        if _WEIGHTS & _words(table, c):
            yield (
                f"{table.names[c]!r} looks like a weight but is used as a coordinate; "
                "see --weight and --columns"
            )
        elif _IDS & _words(table, c) or (len(guessed) > 1 and _counts_up(table, c)):
            yield f"{table.names[c]!r} looks like an id but is used as a coordinate; see --columns"
    for c in unused:
        if _WEIGHTS & _words(table, c):
            yield f"{table.names[c]!r} looks like a weight but is not used; see --weight"


def listed(table: Table, columns: Sequence[int]) -> str:
    return _names.listed([table.names[c] for c in columns])


def account(table: Table, fields: Sequence[Field]) -> str:
    """The columns that the fields come from, for a note."""
    if fields[0].part is not None:
        parts = ", ".join(f.name for f in sorted(fields, key=lambda f: f.part or 0))
        return f"{listed(table, [fields[0].column])} (as {parts})"
    return _names.listed(
        [
            " ".join(table.names[c] for c in field.columns)
            + f" (as {field.axis})" * (field.negated or _is_renamed(field))
            for field in fields
        ]
    )


def texts(table: Table, rows: Sequence[int], column: int) -> list[str]:
    return [str(cell).strip() for cell in column_of(table.rows(rows), column)]


def center_numbers(table: Table, rows: Sequence[int]) -> list[str]:
    """Empty unless the table is a file of --centers."""
    ours = {"center", "nearest", "fixed"} <= set(table.names)
    return texts(table, rows, table.names.index("center")) if ours else []


def filled(table: Table, column: int) -> list[Cell]:
    """The column's cells in the sample, without the missing ones."""
    return [cell for cell in column_of(table.sample, column) if not is_missing(cell)]


def sampled_numbers(table: Table, column: int) -> list[float]:
    """The column's numbers in the sample, read as degrees would be: 1,234 is about one."""
    cells = filled(table, column)
    values = (
        number(cell, "," if str(cell).rfind(",") > str(cell).rfind(".") else ".") for cell in cells
    )
    return [value for value in values if math.isfinite(value)]


def most(facts: Iterable[bool]) -> bool:
    """Whether more than half are true."""
    return sum(1 if fact else -1 for fact in facts) > 0


def _is_renamed(field: Field) -> bool:
    """Whether the field is an angle although its name does not say so."""
    return field.axis is not None and not re.search("lat|lon|lng", _names.key(field.name))


def _names_groups(table: Table, column: int) -> bool:
    cells = filled(table, column)
    distinct = len(set(cells))
    return distinct < len(cells) and (distinct == 1 or bool(_AREAS & _words(table, column)))


def _split(names: str) -> list[str]:
    return next(csv.reader([" ".join(names.splitlines())], skipinitialspace=True), []) or [""]


def _words(table: Table, column: int) -> set[str]:
    return _names.words(table.names[column])


def _counts_up(table: Table, column: int) -> bool:
    values = [number(cell, ".") for cell in column_of(table.sample[:10], column)]
    return len(values) >= 4 and all(a.is_integer() and b == a + 1 for a, b in pairwise(values))
