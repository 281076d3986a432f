"""CSV and its relatives. A line is cut into cells only when they are asked for."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from mwcore import _core
from mwcore._cli.reading.delimiters import SPACES, cell_reader, find_delimiter
from mwcore._cli.reading.layout import HEAD_ROWS, find_layout
from mwcore._cli.reading.table import Hints, Row, Table
from mwcore._convert import Floats

_HEAD_CHARACTERS = 100_000
_SEP_LINE = re.compile(rb'"?sep=([\t -!#-~])"?[ \t,;]*\n', re.IGNORECASE)  # Excel's


class TextTable(Table):
    def __init__(self, data: bytes, hints: Hints) -> None:
        """`data` is UTF-8."""
        csv.field_size_limit(2**31 - 1)
        declared = _SEP_LINE.match(data)
        skip = min(max(hints.skip_lines, declared is not None), len(data))
        lines = _head(line.decode().rstrip("\n") for line in islice(io.BytesIO(data), skip, None))
        known = hints.delimiter or (declared[1].decode() if declared else None)
        self.delimiter = known or find_delimiter([line[:_HEAD_CHARACTERS] for line in lines])
        self._data = data
        self._padded = b'"' in data and f'{self.delimiter} "'.encode() in data
        self._records = records = _core.Records(data, skip, self.delimiter, self._padded)

        head = list(self._cells(_head(map(records.text, range(len(records))))))
        layout = find_layout(head, hints.header, exact_width=self.delimiter == SPACES)
        self._first = layout.first
        notes = layout.notes(self.unit, [records.line(i) for i in range(layout.titles)])
        super().__init__(layout.header, layout.width, notes)

    def __len__(self) -> int:
        return len(self._records) - self._first

    def rows(self, indices: Iterable[int]) -> Iterator[Row]:
        return self._cells(self._records.text(self._first + i) for i in indices)

    def line(self, index: int) -> int:
        return self._records.line(self._first + index)

    def plain_numbers(self, columns: Sequence[int], marks: Sequence[str]) -> Floats:
        return self._records.numbers(self._first, self.width, columns, "".join(marks))

    def marked_rows(self) -> Iterable[int]:
        if self.delimiter == "," and b'"' not in self._data:
            return ()  # only a point can be the mark
        marked = re.compile(r"[.,]\d").search
        texts = map(self._records.text, range(self._first, len(self._records)))
        anywhere = b"." in self._data or b"," in self._data
        return (i for i, text in enumerate(texts) if marked(text)) if anywhere else ()

    def _cells(self, texts: Iterable[str]) -> Iterator[Row]:
        return cell_reader(texts, self.delimiter, padded=self._padded)


def _head(lines: Iterable[str]) -> list[str]:
    """The first lines that hold anything, without the "# " that NumPy puts before a header."""
    head: list[str] = []
    characters = 0
    for line in lines:
        if line.strip():
            head.append(line.removeprefix("# ") if line[2:].strip() else line)
        characters += len(line)
        if len(head) >= (HEAD_ROWS if characters < _HEAD_CHARACTERS else 5):
            break
    if not head:
        raise ValueError("there are no rows")
    return head
