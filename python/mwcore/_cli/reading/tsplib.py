"""The node coordinates of a TSPLIB file."""

import math
import re

from mwcore._cli.reading.cells import Cell, number
from mwcore._cli.reading.table import ListTable, Row, Table

_SECTION = re.compile(r"^[ \t]*(NODE_COORD|EDGE_WEIGHT)_SECTION[ \t:]*$", re.MULTILINE)
_END = re.compile(r"EOF|[A-Z_]+_SECTION:?")


def is_tsplib(data: bytes) -> bool:
    return _SECTION.search(data[:65536].decode(errors="ignore")) is not None


def read_tsplib(text: str) -> Table:
    section = _SECTION.search(text)
    if section is None or section[1] != "NODE_COORD":
        raise ValueError("this TSPLIB file lists distances, not coordinates")
    top = text[: section.start()]
    facts = dict(re.findall(r"^\s*(\w+)[ \t]*:[ \t]*(\S+)", top, re.MULTILINE))
    rows: list[tuple[int, Row]] = []
    for line, record in enumerate(text[section.end() :].split("\n"), top.count("\n") + 1):
        cells = record.split()
        if cells and _END.fullmatch(cells[0]):
            break
        if cells:
            rows.append((line, cells))
    if facts.get("DIMENSION", str(len(rows))).lstrip("0") != str(len(rows)).lstrip("0"):
        raise ValueError(f"DIMENSION is {facts['DIMENSION']}, but {len(rows)} nodes follow")

    kind = facts.get("EDGE_WEIGHT_TYPE", "")
    solid = kind.endswith("3D") or facts.get("NODE_COORD_TYPE") == "THREED_COORDS"
    header = ["node", "x", "y", "z"] if solid else ["node", "x", "y"]
    if kind in ("GEO", "GEOM"):
        header = ["node", "latitude", "longitude"]
    if kind == "GEO":
        rows = [(line, [row[0], *map(_degrees, row[1:])]) for line, row in rows]
    table = ListTable(header, len(header), rows)
    table.coordinates = range(1, len(header))
    return table


def _degrees(cell: Cell) -> Cell:
    """GEO writes 38 degrees and 24 minutes as 38.24."""
    value = number(cell, ".")
    if not math.isfinite(value):
        return cell
    return math.trunc(value) + (value - math.trunc(value)) / 0.6
