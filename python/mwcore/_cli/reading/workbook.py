"""One sheet of an Excel workbook."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from mwcore._cli.reading.cells import Cell
from mwcore._cli.reading.layout import HEAD_ROWS, find_layout
from mwcore._cli.reading.table import Hints, ListTable, Row, Table
from mwcore._extras import require

MOST_UNPACKED_BYTES = 1_000_000_000
MOST_CELLS = 50_000_000
_MOST_ROWS = 1_048_576  # Excel's own limit


class _Refusal(ValueError):
    """Ours, as opposed to the many kinds of error that a damaged workbook causes."""


def read_workbook(data: bytes, hints: Hints) -> Table:
    openpyxl = require("openpyxl", "excel", "reading a workbook")
    try:
        _check_size(data)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and other parts that we do not read
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            title, rows = _first_filled_sheet(book, hints)
    except (_Refusal, MemoryError):
        raise
    except Exception as error:
        raise ValueError(f"this is not a readable .xlsx workbook ({error})") from error

    width = max(len(row) for _, row in rows[:HEAD_ROWS])
    head = [[*row, *[""] * (width - len(row))] for _, row in rows[:HEAD_ROWS]]
    layout = find_layout(head, hints.header)
    notes = layout.notes("row", [line for line, _ in rows[:HEAD_ROWS]])
    if len(book.worksheets) > 1 and hints.sheet is None:
        notes.append(f"read the sheet {title!r}; --sheet picks another")
    table = ListTable(layout.header, max(len(row) for _, row in rows), rows[layout.first :], notes)
    table.unit = "row"
    table.wants_bom = not all(str(cell).isascii() for _, row in rows for cell in row)
    return table


def _check_size(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(part.file_size for part in archive.infolist())
    if size > MOST_UNPACKED_BYTES:
        raise _Refusal(
            f"the workbook unpacks to {size:,} bytes; the limit is {MOST_UNPACKED_BYTES:,}"
        )


def _first_filled_sheet(book: Any, hints: Hints) -> tuple[str, list[tuple[int, Row]]]:
    sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    if hints.sheet is not None:
        wanted = hints.sheet.strip().casefold()
        sheets = [sheet for sheet in book.worksheets if sheet.title.strip().casefold() == wanted]
        if not sheets:
            raise _Refusal(f"there is no sheet {hints.sheet!r}, only {', '.join(book.sheetnames)}")
    for sheet in sheets:
        if rows := list(_filled_rows(sheet, hints.skip_lines)):
            return sheet.title, rows
    raise _Refusal("there are no rows")


def _filled_rows(sheet: Any, skip: int) -> Iterator[tuple[int, Row]]:
    sheet.reset_dimensions()  # some programs write a size that hides rows
    count = 0
    for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
        count += len(values)
        if count > MOST_CELLS or line > _MOST_ROWS:
            raise _Refusal(f"the sheet spans more than {MOST_CELLS:,} cells or {_MOST_ROWS:,} rows")
        cells = [_cell(value) for value in values]
        while cells and not str(cells[-1]).strip():
            cells.pop()
        if cells and line > skip:
            yield line, cells


def _cell(value: Any) -> Cell:
    if type(value) is float or (type(value) is int and abs(value) < 1e300):
        return value
    return "" if value is None else str(value)
