"""CSV and its relatives. A line is cut into cells only when they are asked for."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice

import numpy as np

from mwcore._cli.reading.delimiters import SPACES, cell_reader, find_delimiter
from mwcore._cli.reading.layout import HEAD_ROWS, find_layout
from mwcore._cli.reading.table import Hints, Row, Table
from mwcore._convert import Floats

MOST_LINE_CHARACTERS = 10_000_000
_HEAD_CHARACTERS = 100_000


class TextTable(Table):
    def __init__(self, text: str, hints: Hints) -> None:
        csv.field_size_limit(2**31 - 1)
        self._lines = lines = text.split("\n")
        _check_lengths(lines, len(text))
        declared = _clear_preamble(lines, hints.skip_lines)
        self.delimiter = hints.delimiter or declared or find_delimiter(_head(lines))
        self._quoted = '"' in text
        self._padded = self._quoted and f'{self.delimiter} "' in text
        if self._quoted:
            self._join_quoted_lines()

        self._blank = f' \t\u00a0"{self.delimiter}'
        self._records = [line for line in lines if line.strip(self._blank)]
        head = list(self.rows(range(len(_head(self._records)))))
        layout = find_layout(head, hints.header, exact_width=self.delimiter == SPACES)
        self._first = layout.first
        del self._records[: layout.first]
        notes = layout.notes(self.unit, list(islice(self._filled_lines(), layout.titles)))
        super().__init__(layout.header, layout.width, notes)

    def __len__(self) -> int:
        return len(self._records)

    def rows(self, indices: Iterable[int]) -> Iterator[Row]:
        records = map(self._records.__getitem__, indices)
        reader: Iterator[Row] = cell_reader(records, self.delimiter, padded=self._padded)
        return reader

    def line(self, index: int) -> int:
        return self._line_numbers[self._first + index]

    def quick_numbers(self, columns: Sequence[int], mark: str) -> Floats | None:
        if self._padded or mark == self.delimiter or self.delimiter == ".":
            return None
        records: Iterable[str] = self._records
        if mark == ",":  # a point then groups thousands, and must not pass for a decimal mark
            records = "\0".join(records).replace(".", "?").replace(",", ".").split("\0")
        # A field for every column, so that a row of another length is noticed.
        fields = [(str(c), "f8" if c in columns else "U1") for c in range(self.width)]
        delimiter = None if self.delimiter == SPACES else self.delimiter
        try:
            table = np.loadtxt(records, fields, None, delimiter, quotechar='"', ndmin=1)
        except ValueError:
            return None
        return (
            np.column_stack([table[str(c)] for c in columns]) if len(table) == len(self) else None
        )

    def marked_rows(self) -> Iterable[int]:
        marks = "." if self.delimiter == "," and not self._quoted else ".,"
        text = "".join(self._records)
        if not any(mark in text for mark in marks):
            return ()
        marked = re.compile(rf"[{marks}]\d").search
        return (i for i, record in enumerate(self._records) if marked(record))

    @cached_property
    def _line_numbers(self) -> list[int]:
        return list(self._filled_lines())

    def _filled_lines(self) -> Iterator[int]:
        return (i for i, line in enumerate(self._lines, 1) if line.strip(self._blank))

    def _join_quoted_lines(self) -> None:
        """Gives each row one entry of the list, and leaves the lines that it took in empty."""
        lines = self._lines
        if self._all_quotes_close():
            return
        for i, line in enumerate(lines):
            if '"' not in line or self._closes(line):
                continue
            rest = map(lines.__getitem__, range(i, len(lines)))
            reader = cell_reader(rest, self.delimiter, padded=self._padded, strict=True)
            try:
                next(reader)
            except csv.Error:
                raise ValueError(f"line {i + 1} opens a quote that is not closed") from None
            end = i + reader.line_num
            lines[i:end] = ["\n".join(lines[i:end])] + [""] * (reader.line_num - 1)

    def _all_quotes_close(self) -> bool:
        try:
            rows = cell_reader(self._lines, self.delimiter, padded=self._padded, strict=True)
            return sum(1 for _ in rows) == len(self._lines)
        except csv.Error:
            return False

    def _closes(self, line: str) -> bool:
        reader = cell_reader([line, ""], self.delimiter, padded=self._padded)
        next(reader)
        return bool(reader.line_num == 1)


def _check_lengths(lines: Sequence[str], total: int) -> None:
    if total > MOST_LINE_CHARACTERS and max(map(len, lines)) > MOST_LINE_CHARACTERS:
        line = next(i for i, text in enumerate(lines, 1) if len(text) > MOST_LINE_CHARACTERS)
        raise ValueError(f"line {line} is longer than {MOST_LINE_CHARACTERS:,} characters")


def _clear_preamble(lines: list[str], skip: int) -> str | None:
    """Empties the lines that are skipped. Returns the delimiter of Excel's `sep=` line."""
    declared = re.fullmatch(r'"?sep=([^"])"?[\s,;]*', lines[0], re.IGNORECASE)
    skip = min(max(skip, declared is not None), len(lines))
    lines[:skip] = [""] * skip
    for i in range(skip, len(lines)):
        if not lines[i].startswith("# "):  # how NumPy writes a header
            break
        lines[i] = lines[i][2:]
    return declared[1] if declared else None


def _head(lines: Iterable[str]) -> list[str]:
    head: list[str] = []
    characters = 0
    for line in islice(filter(str.strip, lines), HEAD_ROWS):
        head.append(line)
        characters += len(line)
        if characters > _HEAD_CHARACTERS and len(head) >= 5:
            break
    if not head:
        raise ValueError("there are no rows")
    return head
