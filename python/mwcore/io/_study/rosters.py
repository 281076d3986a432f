"""A file whose rows are matched to the names in --costs."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from mwcore import _names
from mwcore._joining import loose
from mwcore.io._costs.cost_table import as_name, refuse_repeats
from mwcore.io._meaning import columns
from mwcore.io._meaning.suspects import dropped_rows
from mwcore.io._reading.table import Table, column_of
from mwcore.io._reading.values import read_values
from mwcore.io._sources import Source
from mwcore.io._study.amounts import AskedColumns
from mwcore.io._study.doubts import closed_sites
from mwcore.io._study.order_lines import OrderLines


class Roster:
    """`names` and `amounts` belong to the table's `rows`.

    `known` are the names in --costs. `amounts` gives, by flag, columns of numbers to read, and
    `shared` some that the file may lack. With `by_position`, it need not have names.
    `are_points` if the rows may be order lines.
    """

    def __init__(
        self,
        source: Source,
        known: Collection[str],
        amounts: Mapping[str, str],
        shared: Mapping[str, str] | None = None,
        *,
        by_position: bool = False,
        are_points: bool = False,
    ) -> None:
        self.source = source
        label, keys = source.options.name, set(map(loose, known))
        with source.errors():
            table = None if amounts else _bare_list(source, keys, any_names=by_position)
            self.table = table = table or _read(source, amounts)
            asked = AskedColumns(table, amounts, shared)
            self.columns = asked.columns
            taken = _not_names(asked)
            self.key = key = (
                _key_column(table, keys, taken, by_position=by_position)
                if label is None
                else columns.find_column(table, label, "--name")
            )
            if key is None:
                every = [f"{table.unit} {table.line(i)}" for i in range(len(table))]
            else:
                every = [as_name(cell) for cell in column_of(table.rows(range(len(table))), key)]
                heading = loose(as_name(table.names[key]))
                if table.header and heading in keys.difference(map(loose, every)):
                    raise ValueError(
                        f"the header holds a name, {table.names[key]!r}; "
                        "if there is no header, give --no-header"
                    )
            kept, numbers = np.ones(len(table), dtype=bool), np.empty((len(table), 0))
            self.mark: str | None = None
            if asked.fields:
                drop = source.options.drop_bad_rows
                values = read_values(table, asked.fields, source.options.decimal, drop=drop)
                kept, numbers, self.mark = values.kept, values.numbers, values.mark
            self.rows = np.flatnonzero(kept)
            self.names = [every[i] for i in self.rows]
            if not all(self.names):
                line = table.line(int(self.rows[self.names.index("")]))
                raise ValueError(f"{table.unit} {line} has no name to look up in --costs")
            customers = asked.texts(self.rows, "--sum-by")
            if key is not None and customers is None:
                hint = "; if they are order lines, add them up with --sum-by" * are_points
                refuse_repeats(self.names, f"the column {table.names[key]!r}", hint)
            self.amounts = asked.amounts(self.rows, numbers)
            self.current = asked.texts(self.rows, "--current")
        self.every = every  # with the names of the dropped rows
        self.dropped = np.flatnonzero(~kept).tolist()
        self.notes = [source.remark(note) for note in table.notes]
        self.warnings = [source.remark(t) for t in (*table.warnings, *dropped_rows(table, kept))]
        self.order_lines: OrderLines | None = None
        if customers is not None:
            self._sum_lines(customers)

    def _sum_lines(self, customers: Sequence[str]) -> None:
        """A name in --costs is a line's place."""
        places = map(loose, self.names)
        lines = OrderLines(self.table, self.rows, customers, places, self.current, self.amounts)
        self.order_lines, self.rows, self.amounts = lines, self.rows[lines.first], lines.amounts
        self.names = [self.names[i] for i in lines.first]
        self.current = self.current and [self.current[i] for i in lines.first]
        self.every = [*self.names, *(self.every[i] for i in self.dropped)]
        self.notes += lines.notes
        self.warnings += lines.warnings

    def closed(self) -> list[str]:
        """Warnings, if these are sites."""
        doubts = closed_sites(
            self.table, self.rows, lambda some: [self.names[i] for i in some], self.columns
        )
        return list(map(self.source.remark, doubts))


def likely_names(source: Source, amounts: Mapping[str, str]) -> set[str]:
    """The cells that may be names, by which the shape of the costs is checked."""
    with source.errors():
        table = None if amounts else _bare_list(source, (), any_names=True)
        table = table or _read(source, amounts)
        if source.options.name is not None:
            likely = [columns.find_column(table, source.options.name, "--name")]
        else:
            taken = _not_names(AskedColumns(table, amounts))
            free = [c for c in range(table.width) if c not in taken]
            text = [c for c in free if c not in table.numeric]
            # Of the numbers, an id by its heading, or else a first column.
            first = free[:1] if not text and free[:1] == [0] else []
            named = columns.name_column(table, [*taken, *text])
            likely = text + (first if named is None else [named])
        rows = list(table.rows(range(len(table))))
    return {as_name(cell) for c in likely for cell in column_of(rows, c)} - {""}


def _not_names(asked: AskedColumns) -> list[int]:
    return [c for flag, c in asked.columns.items() if flag != "--sum-by"]


def _read(source: Source, amounts: Mapping[str, str]) -> Table:
    return source.read(columns.asked_names(None, source.options.name, *amounts.values()))


def _bare_list(source: Source, keys: Collection[str], *, any_names: bool) -> Table | None:
    """A name on each line, which would otherwise be cut at its spaces."""
    if source.options.delimiter is None and Path(source.path).is_file():
        with suppress(ValueError):
            table = source.read_as_list()
            if all(len(row) == 1 for row in table.sample) and table.width == 1:
                if any(loose(as_name(row[0])) in keys for row in table.sample):
                    return table
                cut = any(mark in str(row[0]) for row in table.sample for mark in ";|\t")
                words = len(table.names[0].split()) if table.header else 1
                return table if any_names and not cut and words == 1 else None
    return None


def _key_column(
    table: Table, keys: Collection[str], taken: Sequence[int], *, by_position: bool
) -> int | None:
    """The column with the most of the names in --costs, of which these are the `loose` keys."""
    if {"center", "nearest", "site"} <= set(table.names):  # a file of --centers
        return table.names.index("site")
    free = [c for c in range(table.width) if c not in taken]
    cells = {c: [as_name(cell) for cell in column_of(table.sample, c)] for c in free}
    hits = {c: len({name for name in cells[c] if loose(name) in keys}) for c in free}
    most = max(hits.values(), default=0)
    if by_position and not most:
        column = columns.name_column(table, taken)
        names = [] if column is None else columns.texts(table, range(len(table)), column)
        return column if len(set(names) - {""}) == len(table) else None
    best = [c for c in free if hits[c] == most]
    if not best:
        raise ValueError("no column is left for the names; see --name")
    if all(cells[c] == cells[best[0]] for c in best):
        return best[0]
    usual = columns.name_column(table, [c for c in range(table.width) if c not in best])
    if usual is None:
        either = _names.listed([table.names[c] for c in best])
        raise ValueError(f"any of {either} could hold the names in --costs; pick one with --name")
    return usual
