"""Opens a file or standard input, and tells the formats apart by their content."""

import io
import sys
from pathlib import Path
from typing import BinaryIO

from mwcore.io._options import STANDARD_INPUT
from mwcore.io._reading import signatures
from mwcore.io._reading.arff import is_arff, read_arff
from mwcore.io._reading.arrays import read_array
from mwcore.io._reading.arrow import read_arrow
from mwcore.io._reading.decoding import evident_encoding, to_utf8
from mwcore.io._reading.delimited import TextTable
from mwcore.io._reading.json_tables import parse_json, read_json
from mwcore.io._reading.layers import read_layer
from mwcore.io._reading.table import Hints, Table
from mwcore.io._reading.tsplib import is_tsplib, read_tsplib
from mwcore.io._reading.workbook import read_other_workbook, read_xlsx

_DIALECT = ("delimiter", "quote")
_LAYOUT = ("header", "skip_lines")


def read_table(path: str, hints: Hints) -> Table:
    if path == STANDARD_INPUT:
        if sys.stdin is None:
            raise ValueError("it is closed")
        table = _read(sys.stdin.buffer, None, hints)
    else:
        with Path(path).open("rb") as stream:
            table = _read(stream, Path(path), hints)
    if len(table) == 0:
        lone_name = table.width == 1 and table.header is not None
        hint = "; if its one line is no header, give --no-header" * lone_name
        raise ValueError(f"there are no rows of numbers{hint}")
    return table


def _read(stream: BinaryIO, path: Path | None, hints: Hints) -> Table:
    start = stream.read(65536)
    if start.startswith(b"PK\3\4"):
        data = _whole(start, stream)
        return _read_binary(data, path, signatures.zip_format(data), hints)
    if kind := signatures.binary_format(start):
        return _read_binary(_whole(start, stream), path, kind, hints)

    encoding = hints.encoding or evident_encoding(start)
    data, used = to_utf8(_whole(start, stream), encoding)
    signatures.refuse_foreign_text(data, skipping=hints.skip_lines > 0)
    _refuse_hints(hints, "a text file", "sheet")
    table = _read_structured(data, hints)
    if table is None:
        table = TextTable(data, hints)
        table.wants_bom = used != "utf-8" and not data.isascii()
    if used == "windows-1252" and encoding is None:
        table.notes.append("read the text as Windows-1252; --encoding picks another")
    return table


def _read_binary(data: bytes, path: Path | None, kind: str, hints: Hints) -> Table:
    if kind == signatures.NPY:
        _refuse_hints(hints, "an array", *_DIALECT, *_LAYOUT, "sheet")
        return read_array(data)
    if kind in (signatures.PARQUET, signatures.FEATHER):
        _refuse_hints(hints, f"a {kind}", *_DIALECT, *_LAYOUT, "sheet")
        return read_arrow(data, kind, hints)
    if kind in (signatures.SHAPEFILE, signatures.ZIPPED_SHAPEFILE, signatures.GEOPACKAGE):
        _refuse_hints(hints, f"a {kind}", *_DIALECT, *_LAYOUT)
        return read_layer(data, path, kind, hints)
    _refuse_hints(hints, "a workbook", *_DIALECT)
    if kind == signatures.XLSX:
        return read_xlsx(data, hints)
    return read_other_workbook(data, kind, hints)


def _read_structured(data: bytes, hints: Hints) -> Table | None:
    """None if the text has none of the formats that describe themselves."""
    if is_arff(data):
        _refuse_hints(hints, "an ARFF file", *_DIALECT, *_LAYOUT)
        return read_arff(data.decode())
    if is_tsplib(data):
        _refuse_hints(hints, "a TSPLIB file", *_DIALECT, *_LAYOUT)
        return read_tsplib(data.decode())
    try:
        values = parse_json(data, lenient=bool(hints.delimiter or hints.skip_lines))
        if values is None:
            return None
        _refuse_hints(hints, "JSON", *_DIALECT, "skip_lines")
        return read_json(values, hints)
    except RecursionError:
        raise ValueError("this JSON is nested too deeply") from None


def _whole(start: bytes, stream: BinaryIO) -> bytes:
    if not stream.seekable():
        return start + stream.read()
    stream.seek(-len(start), io.SEEK_CUR)  # which saves a copy
    return stream.read()


def _refuse_hints(hints: Hints, kind: str, *names: str) -> None:
    for name in names:
        if getattr(hints, name) != getattr(Hints, name):
            flag = "no-header" if name == "header" and not hints.header else name.replace("_", "-")
            raise ValueError(f"--{flag} does not apply to {kind}")
