"""From the files and flags to the points that are solved."""

from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields
from functools import cached_property

import numpy as np

from mwcore._cli import columns
from mwcore._cli.reading.files import STANDARD_INPUT, read_table
from mwcore._cli.reading.table import Hints, Table, column_of
from mwcore._cli.reading.values import read_values
from mwcore._convert import Floats
from mwcore._solve import assign

GREAT_CIRCLE = "great_circle"


class Dataset:
    """The rows that are kept. `points` and `fixed` are in the file's units."""

    def __init__(self, args: Namespace) -> None:
        self.warnings: list[str] = []
        hints = Hints(**{f.name: getattr(args, f.name) for f in fields(Hints) if f.name in args})
        with _errors_in(args.file):
            self.table = table = read_table(args.file, hints)
            self._choose_columns(args)
            used, roles = list(self.columns), self._roles()
            if self.weight is not None:
                used, roles = [*used, self.weight], [*roles, "weight"]
            values = read_values(table, used, roles, args.decimal, drop=args.drop_bad_rows)
        self.points = values.numbers[:, : len(self.columns)]
        self.weights = None if self.weight is None else values.numbers[:, -1]
        self.rows = np.flatnonzero(values.kept)
        self.dropped = [table.line(int(i)) for i in np.flatnonzero(~values.kept)]
        self.mark = values.mark
        self.notes = [*table.notes, self._account()]
        if self.dropped:
            shown = ", ".join(map(str, self.dropped[:10])) + ", ..." * (len(self.dropped) > 10)
            self.warnings.append(f"dropped {len(self.dropped)} of the rows: {table.unit} {shown}")
        last = int(self.rows[-1])
        if columns.looks_like_total(next(table.rows([last]))):
            place = f"{table.unit} {table.line(last)}"
            self.warnings.append(f"{place} looks like a total but is used as a point; delete it")

        self.fixed = np.empty((0, len(self.columns)))
        self.fixed_names: list[str] = []
        if args.fixed is not None:
            with _errors_in(args.fixed):
                self._read_fixed(args.fixed, Hints(decimal=args.decimal, encoding=args.encoding))

        self.standardized: bool = args.standardize
        if self.standardized:
            self._mean = self.points.mean(axis=0)
            spans = np.ptp(self.points, axis=0)
            # In units of the span, since the squares of tiny values would underflow.
            shares = (self.points - self._mean) / np.where(spans > 0, spans, 1)
            deviation = spans * shares.std(axis=0, ddof=min(1, len(self.points) - 1))
            self._deviation = np.where(deviation > 0, deviation, 1)

    @property
    def names(self) -> list[str]:
        return [self.table.names[c] for c in self.columns]

    @property
    def named(self) -> bool:
        """Whether a column names the rows."""
        return self._name is not None

    def scaled(self, points: Floats) -> Floats:
        """In the units that the solver sees."""
        return (points - self._mean) / self._deviation if self.standardized else points

    @cached_property
    def scaled_points(self) -> Floats:
        return self.scaled(self.points)

    def unscaled(self, centers: Floats) -> Floats:
        if not self.standardized:
            return centers
        return np.vstack([self.fixed, centers[len(self.fixed) :] * self._deviation + self._mean])

    def nearest_names(self, centers: Floats) -> list[str]:
        """For each of the solver's centers, the nearest row that has a name, or else its line."""
        nearest = self.rows[assign(centers, self.scaled_points, distance=self.distance)[0]].tolist()
        if self._name is not None and all(names := _texts(self.table, nearest, self._name)):
            return names
        names, points = self._named_rows
        if names:
            return [names[i] for i in assign(centers, points, distance=self.distance)[0]]
        return [f"{self.table.unit} {self.table.line(i)}" for i in nearest]

    @cached_property
    def _named_rows(self) -> tuple[list[str], Floats]:
        """The names that are not blank, and their scaled points."""
        names = [] if self._name is None else _texts(self.table, self.rows.tolist(), self._name)
        named = [i for i, name in enumerate(names) if name]
        return [names[i] for i in named], self.scaled_points[named]

    def _choose_columns(self, args: Namespace) -> None:
        table = self.table
        self.weight, name = (
            None if given is None else columns.find_column(table, given, flag)
            for given, flag in ((args.weight, "--weight"), (args.name, "--name"))
        )
        free = [c for c in range(table.width) if c not in (self.weight, name)]
        given = [] if args.columns is None else columns.find_columns(table, args.columns)
        if self.weight in given:
            raise ValueError("--weight names one of --columns")
        globe = columns.latitude_and_longitude(table, given or free) if len(given) in (0, 2) else []
        self.distance: str = args.distance or (GREAT_CIRCLE if globe else "l2")
        known = (
            (self.distance == GREAT_CIRCLE and globe) or given or sorted(globe) or table.coordinates
        )
        self.columns = list(known or [c for c in table.numeric if c in free])
        if not self.columns:
            raise ValueError(
                f"no column of numbers is left among {columns.listed(table, range(table.width))}; "
                "see --columns, --delimiter and --skip-lines"
            )
        if self.distance == GREAT_CIRCLE and len(self.columns) != 2:
            raise ValueError("great_circle needs two columns; give --columns LATITUDE,LONGITUDE")
        if self.distance == GREAT_CIRCLE and args.standardize:
            raise ValueError(
                "--standardize does not apply to great_circle; give another --distance"
            )

        taken = self.columns if self.weight is None else [*self.columns, self.weight]
        self._name = columns.name_column(table, taken) if name is None else name
        unused = [c for c in table.numeric if c not in taken] if self.weight is None else []
        self.warnings += columns.doubts(table, [] if known else self.columns, unused)
        self._left_out = [] if known else [c for c in free if c not in self.columns]

    def _roles(self) -> list[str]:
        on_globe = self.distance == GREAT_CIRCLE
        return ["latitude", "longitude"] if on_globe else ["coordinate"] * len(self.columns)

    def _account(self) -> str:
        parts = [f"columns {columns.listed(self.table, self.columns)}"]
        if self._left_out:
            parts[0] += f" (not numeric: {columns.listed(self.table, self._left_out)})"
        if self.weight is not None:
            parts.append(f"weight {self.table.names[self.weight]}")
        return f"using {'; '.join(parts)}; distance {self.distance}"

    def _read_fixed(self, path: str, hints: Hints) -> None:
        table = read_table(path, hints)
        matches = [columns.matching(table, name) if table.header else [] for name in self.names]
        used = [found[0] for found in matches if len(found) == 1]
        if len(used) < len(self.columns):
            globe = columns.latitude_and_longitude(table, range(table.width))
            own_globe = columns.latitude_and_longitude(self.table, self.columns)
            if globe and len(self.columns) == 2 and (own_globe or self.distance == GREAT_CIRCLE):
                used = globe[::-1] if own_globe == self.columns[::-1] else globe
            elif not used:
                used = list(table.coordinates or table.numeric)
        if len(used) != len(self.columns):
            raise ValueError(
                f"the fixed centers need the columns {columns.listed(self.table, self.columns)}, "
                f"but the file has {columns.listed(table, range(table.width))}"
            )
        self.fixed = read_values(table, used, self._roles(), hints.decimal, drop=None).numbers
        if (name := columns.name_column(table, used)) is not None:
            self.fixed_names = _texts(table, range(len(table)), name)
        self.notes += [f"{path}: {note}" for note in table.notes]
        self.notes.append(f"{len(table)} fixed, from columns {columns.listed(table, used)}")


def _texts(table: Table, rows: Sequence[int], column: int) -> list[str]:
    return [str(cell).strip() for cell in column_of(table.rows(rows), column)]


@contextmanager
def _errors_in(path: str) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise ValueError(
            f"{'standard input' if path == STANDARD_INPUT else path}: {error}"
        ) from error
