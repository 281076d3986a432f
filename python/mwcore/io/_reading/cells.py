"""Cells, and numbers as people write them."""

import json
import math
import re
from collections import Counter
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from typing import Any

# A workbook or an array knows its numbers. In a text file every cell is a string.
Cell = str | int | float

_SPACES = " \u00a0\u2009\u202f'\u2019"
_MISSING = {"", "-", "--", "?", "na", "n/a", "#n/a", "nan", "null", "none", "inf", "-inf"}


class Typed(str):
    """The text of a date, a time or a truth value, which a workbook gets back as what it was."""

    value: bool | date | time | timedelta


def typed(text: str, value: bool | date | time | timedelta) -> Typed:
    cell = Typed(text)
    cell.value = value
    return cell


def as_cell(value: Any) -> Cell:
    """Of a value that a library has read."""
    if value is None or (type(value) is float and math.isnan(value)):
        return ""
    if type(value) in (str, float) or (type(value) is int and abs(value) < 1e300):
        return value  # type: ignore[no-any-return]
    if isinstance(value, bool):
        return typed(str(value).upper(), value)
    if isinstance(value, timedelta):
        hours, rest = divmod(abs(value), timedelta(hours=1))
        return typed(f"{'-' * (value.days < 0)}{hours}{str(rest)[1:]}", value)
    if isinstance(value, datetime) and value.tzinfo is None and value.time() == time():
        value = value.date()  # neither a workbook nor pandas has a type for a day
    if isinstance(value, date | time):
        return typed(str(value), value)
    if isinstance(value, list | dict):
        return json.dumps(value, ensure_ascii=False, default=str)
    return value.hex() if isinstance(value, bytes) else str(value)


def _grammar(mark: str, separators: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{separators}]\d{{3}})+"
    lakhs = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if mark == "." else ""
    digits = rf"(?:\d+|{grouped}{lakhs})(?:[{mark}]\d*)?|[{mark}]\d+"
    return re.compile(rf"[-+\u2212]?(?:{digits})(?:[eE][-+]?\d+)?", re.ASCII)


_GRAMMARS = {".": _grammar(".", "," + _SPACES), ",": _grammar(",", "." + _SPACES)}
_PLAIN = {
    mark: str.maketrans({mark: ".", "\u2212": "-", **dict.fromkeys(other + _SPACES)})
    for mark, other in (".,", ",.")
}


def number(cell: Cell, mark: str) -> float:
    """The cell's value if `mark` is the decimal mark, or NaN."""
    if not isinstance(cell, str):
        return float(cell)
    text = cell.strip()
    return float(text.translate(_PLAIN[mark])) if _GRAMMARS[mark].fullmatch(text) else math.nan


def is_number(cell: Cell) -> bool:
    return not (math.isnan(number(cell, ".")) and math.isnan(number(cell, ",")))


def is_missing(cell: Cell) -> bool:
    return str(cell).strip().lower() in _MISSING


def is_blank(cell: Cell) -> bool:
    """Whether it says that there is no value, as opposed to one that is unknown or infinite."""
    return is_missing(cell) and str(cell).strip().lower() not in ("?", "#n/a", "inf", "-inf")


def is_text(cell: Cell) -> bool:
    return not is_missing(cell) and not is_number(cell)


def mostly_numbers(cells: Iterable[Cell]) -> bool:
    kinds = Counter(is_number(cell) for cell in cells if not is_missing(cell))
    return kinds[True] >= max(kinds[False], 1)


def mark_votes(cells: Iterable[Cell]) -> tuple[Counter[str], list[str]]:
    """How many cells only one decimal mark can read, and those that each reads in its own way."""
    votes: Counter[str] = Counter()
    unclear = []
    for cell in cells:
        point, comma = number(cell, "."), number(cell, ",")
        if math.isnan(point) != math.isnan(comma):
            votes["." if math.isnan(comma) else ","] += 1
        elif point != comma and not math.isnan(point):
            unclear.append(str(cell).strip())
    return votes, unclear
