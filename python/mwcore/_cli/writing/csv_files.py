"""CSV files, with the delimiter and decimal mark of the input."""

import re
from collections.abc import Iterable
from typing import BinaryIO

import numpy as np

from mwcore._cli.inputs import Inputs
from mwcore._cli.reading.cells import Cell, is_number
from mwcore._cli.reading.delimiters import SPACES
from mwcore._cli.reading.table import Row
from mwcore._cli.writing.assignments import Assignments
from mwcore._cli.writing.sheets import Sheet
from mwcore._convert import Floats

_FORMULA_STARTS = frozenset("=+-@\uff1d\uff0b\uff0d\uff20")


def write_csv(sheet: Sheet, stream: BinaryIO) -> None:
    style = _Style(sheet.data)
    stream.write("\ufeff".encode() * sheet.data.table.wants_bom)

    def write(lines: Iterable[str]) -> None:
        stream.write(("\n".join(lines) + "\n").encode(errors="replace"))

    if sheet.shows_header:
        write([style.line(sheet.header)])
    for part in sheet.batches():
        if isinstance(sheet, Assignments):
            write(_assigned_lines(sheet, part, style))
        else:
            write(map(style.line, sheet.rows(part)))


class _Style:
    def __init__(self, data: Inputs) -> None:
        self.delimiter, self._mark = data.table.delimiter, data.mark
        if self.delimiter == SPACES:
            self.delimiter = ";" if data.mark == "," else ","
        self._needs_quotes = re.compile(f'["\r\n{re.escape(self.delimiter)}]').search
        self._numbers_are_plain = data.mark == "." and self.delimiter not in ".+-"

    def cell(self, cell: Cell) -> str:
        if not isinstance(cell, str):
            if self._numbers_are_plain:
                return repr(cell)
            cell = repr(cell).replace(".", self._mark)
        else:
            # A spreadsheet would run such a cell. A leading apostrophe keeps it text.
            live = cell.lstrip()[:1] in _FORMULA_STARTS or cell.startswith(("\t", "\r"))
            if live and cell != "-" and not is_number(cell):
                cell = "'" + cell
        return '"' + cell.replace('"', '""') + '"' if self._needs_quotes(cell) else cell

    def line(self, row: Row) -> str:
        return self.delimiter.join(map(self.cell, row))

    def numbers(self, values: Floats) -> Iterable[str]:
        return map(repr if self._numbers_are_plain else self.cell, values.tolist())


def _assigned_lines(sheet: Assignments, part: slice, style: _Style) -> list[str]:
    """Most rows of a text file are copied as they are, and need no cutting into cells."""
    centers = sheet.centers[part]
    copies = sheet.data.table.copyable(sheet.sources[part].tolist())
    others = np.flatnonzero(np.array([copy is None for copy in copies]) | (centers < 0))
    rewritten = map(style.line, sheet.rows((part.start + others).tolist()))
    if len(others) == len(copies):
        return list(rewritten)
    columns: list[Iterable[str]] = [
        (copy or "" for copy in copies),
        map(str, centers.tolist()),
        style.numbers(sheet.distances[part]),
    ]
    if sheet.site_names is not None:
        columns.append(np.array([*map(style.cell, sheet.site_names)], dtype=object)[centers])
    if sheet.shares is not None:
        columns.append(style.numbers(sheet.shares[part]))
    lines = list(map(style.delimiter.join, zip(*columns, strict=True)))
    for at, line in zip(others.tolist(), rewritten, strict=True):
        lines[at] = line
    return lines
