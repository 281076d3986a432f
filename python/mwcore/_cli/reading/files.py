"""Opens a file or standard input, and tells the formats apart by their content."""

import io
import sys
from pathlib import Path
from typing import BinaryIO

from mwcore._cli.reading.arrays import ArrayTable
from mwcore._cli.reading.decoding import evident_encoding, to_utf8
from mwcore._cli.reading.delimited import TextTable
from mwcore._cli.reading.table import Hints, Table
from mwcore._cli.reading.tsplib import is_tsplib, read_tsplib
from mwcore._cli.reading.workbook import read_workbook

STANDARD_INPUT = "-"


def read_table(path: str, hints: Hints) -> Table:
    if path == STANDARD_INPUT:
        if sys.stdin is None:
            raise ValueError("it is closed")
        table = _read(sys.stdin.buffer, hints)
    else:
        with Path(path).open("rb") as stream:
            table = _read(stream, hints)
    if len(table) == 0:
        raise ValueError("there are no rows of numbers")
    return table


def _read(stream: BinaryIO, hints: Hints) -> Table:
    start = stream.read(65536)
    if start.startswith(b"PK\3\4"):
        _refuse_hints(hints, "a workbook", "delimiter")
        return read_workbook(_whole(start, stream), hints)
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("this is an old or encrypted Excel file; save it as .xlsx or CSV")
    if start.startswith(b"\x93NUMPY"):
        _refuse_hints(hints, "an array", "delimiter", "header", "skip_lines", "sheet")
        return ArrayTable(_whole(start, stream))

    _refuse_hints(hints, "a text file", "sheet")
    encoding = hints.encoding or evident_encoding(start)
    data, used = to_utf8(_whole(start, stream), encoding)
    if is_tsplib(data):
        _refuse_hints(hints, "a TSPLIB file", "delimiter", "header", "skip_lines")
        return read_tsplib(data.decode())
    table = TextTable(data, hints)
    table.wants_bom = used != "utf-8" and not data.isascii()
    if used == "windows-1252" and encoding is None:
        table.notes.append("read the text as Windows-1252; --encoding picks another")
    return table


def _whole(start: bytes, stream: BinaryIO) -> bytes:
    if not stream.seekable():
        return start + stream.read()
    stream.seek(-len(start), io.SEEK_CUR)  # which saves a copy
    return stream.read()


def _refuse_hints(hints: Hints, kind: str, *names: str) -> None:
    for name in names:
        if getattr(hints, name) != getattr(Hints, name):
            raise ValueError(f"--{name.replace('_', '-')} does not apply to {kind}")
