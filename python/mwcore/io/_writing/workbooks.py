"""Workbooks in which text stays text."""

import math
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import date
from typing import Any, BinaryIO

from mwcore._extras import require
from mwcore.io._reading.cells import Cell, Typed
from mwcore.io._writing.sheets import Sheet

# Excel's limits.
_MOST_ROWS = 1_048_576
_MOST_COLUMNS = 16_384
_MOST_CHARACTERS = 32_767
_MOST_DIGITS = 15
_MOST_DIGITS_SHOWN = 11  # in the general format, which turns to 1.2E+11
_FIRST_YEAR = 1900
# XML has no way to hold these, or would make them line feeds. A workbook writes them as _x0001_.
_UNWRITABLE = re.compile("[\\x00-\\x08\\x0b-\\x1f\\ud800-\\udfff\\ufffe\\uffff]")


def check_size(rows: int, columns: int, advice: str = "end the name in .csv") -> None:
    if rows >= _MOST_ROWS or columns > _MOST_COLUMNS:
        raise ValueError(
            f"a workbook holds {_MOST_ROWS - 1:,} rows of {_MOST_COLUMNS:,} columns, not "
            f"{rows:,} of {columns:,}; {advice}"
        )


def _has_type_for(value: object) -> bool:
    too_early = isinstance(value, date) and value.year < _FIRST_YEAR
    return not too_early and getattr(value, "tzinfo", None) is None


class Page:
    """A sheet that is written row by row. Widths and frozen panes must be set before the first."""

    def __init__(self, book: Any, title: str) -> None:
        self.openpyxl = require("openpyxl", "excel", "writing .xlsx")
        self.sheet = book.create_sheet(title)

    def letter(self, column: int) -> str:
        """Of a column that is counted from 0."""
        return str(self.openpyxl.utils.get_column_letter(column + 1))

    def set_widths(self, widths: Iterable[float]) -> None:
        for column, width in enumerate(widths):
            self.sheet.column_dimensions[self.letter(column)].width = width

    def cell(self, value: Cell, **style: Any) -> Any:
        """What to append for a value. `style` has attributes of openpyxl's cells."""
        content: object = value
        is_long_id = isinstance(value, int) and abs(value) >= 10**_MOST_DIGITS
        is_text = isinstance(value, str) or is_long_id or not math.isfinite(value)
        if isinstance(value, Typed) and _has_type_for(value.value):
            content, is_text = value.value, False
        elif is_text:
            content = _writable(str(value)) or None
            if "\n" in str(value):  # or it shows as one line
                style.setdefault("alignment", self.openpyxl.styles.Alignment(wrap_text=True))
        elif isinstance(value, int) and abs(value) >= 10**_MOST_DIGITS_SHOWN:
            style.setdefault("number_format", "0")
        if not style and not (is_text and content):
            return content
        cell = self.openpyxl.cell.WriteOnlyCell(self.sheet, content)
        if is_text and content:
            cell.data_type = "s"  # or "=..." would be a formula, and "#N/A" an error
        for attribute, setting in style.items():
            setattr(cell, attribute, setting)
        return cell


def _writable(text: str) -> str:
    text = _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
    if len(text) > _MOST_CHARACTERS:
        raise ValueError(
            f"a cell of a workbook holds {_MOST_CHARACTERS:,} characters, but the one that "
            f"starts {text[:20]!r} has {len(text):,}; shorten it, or write a .csv file"
        )
    return text


@contextmanager
def new_workbook(stream: BinaryIO) -> Iterator[Any]:
    book = require("openpyxl", "excel", "writing .xlsx").Workbook(write_only=True)
    try:
        yield book
    finally:
        book.save(stream)  # also deletes its temporary files


def write_workbook(sheet: Sheet, stream: BinaryIO) -> None:
    check_size(len(sheet), len(sheet.header))
    with new_workbook(stream) as book:
        page = Page(book, sheet.title)
        page.set_widths(min(max(len(heading) + 3, 20), 50) for heading in sheet.header)
        if sheet.shows_header:
            page.sheet.freeze_panes = "A2"
            page.sheet.append(list(map(page.cell, sheet.header)))
        for part in sheet.batches():
            for row in sheet.typed_rows(part):
                page.sheet.append(list(map(page.cell, row)))
