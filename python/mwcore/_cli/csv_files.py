"""The CSV files that we write, with the delimiter and decimal mark of the input."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import BinaryIO

from mwcore._cli.dataset import Dataset
from mwcore._cli.reading.cells import Cell, is_number
from mwcore._cli.reading.delimiters import SPACES
from mwcore._cli.reading.table import Row
from mwcore._cli.report import Sites

_FORMULA_STARTS = frozenset("=+-@\uff1d\uff0b\uff0d\uff20")


def write_centers(solutions: Sequence[Sites], stream: BinaryIO, *, sweep: bool) -> None:
    data = solutions[0].data
    before = _unused(["k", "center"] if sweep else ["center"], data.names)
    after = _unused(["load", "mean_distance", "max_distance", "nearest", "fixed"], data.names)
    rows = (
        [
            *([sites.result.k, j] if sweep else [j]),
            *sites.centers[j].tolist(),
            *(float(x[j]) for x in (sites.result.loads, sites.mean_distances, sites.max_distances)),
            sites.nearest[j],
            "yes" if sites.fixed[j] else "no",
        ]
        for sites in solutions
        for j in range(sites.result.k)
    )
    _write(data, chain([[*before, *data.names, *after]], rows), stream)


def write_assignments(sites: Sites, stream: BinaryIO) -> None:
    _write(sites.data, _assigned_rows(sites), stream)


def _assigned_rows(sites: Sites) -> Iterator[Row]:
    """Every row of the input. One that was dropped has no center, and any surplus cells last."""
    table, result = sites.data.table, sites.result
    blank = [""] * table.width
    if table.header is not None:
        yield [
            *(table.header + blank)[: table.width],
            *_unused(["center", "distance"], table.names),
        ]
    added: list[Row] = [("", "")] * len(table)
    for i, label, distance in zip(
        sites.data.rows, result.labels.tolist(), result.distances.tolist(), strict=True
    ):
        added[i] = (label, distance)
    for row, pair in zip(table.rows(range(len(table))), added, strict=True):
        surplus = row[table.width :] if pair[0] == "" else ()
        yield [*row[: table.width], *blank[len(row) :], *pair, *surplus]


def _unused(names: Sequence[str], taken: Sequence[str]) -> list[str]:
    keys = {name.casefold() for name in taken}
    suffixes = ["", *(f"_{i}" for i in range(2, len(keys) + 2))]
    return [next(name + s for s in suffixes if name + s not in keys) for name in names]


def _write(data: Dataset, rows: Iterable[Row], stream: BinaryIO) -> None:
    def as_text(cell: Cell) -> str:
        if not isinstance(cell, str):
            return repr(cell).replace(".", data.mark)
        # A spreadsheet would run such a cell. A leading apostrophe keeps it text.
        live = cell.lstrip()[:1] in _FORMULA_STARTS or cell.startswith(("\t", "\r"))
        return "'" + cell if live and cell != "-" and not is_number(cell) else cell

    delimiter = data.table.delimiter
    if delimiter == SPACES:
        delimiter = ";" if data.mark == "," else ","
    text = io.TextIOWrapper(stream, "utf-8-sig" if data.table.wants_bom else "utf-8", "replace", "")
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(
        map(as_text, row) for row in rows
    )
    text.detach()
