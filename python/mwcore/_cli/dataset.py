"""From the files and flags to the points that are solved."""

from argparse import Namespace
from functools import cached_property

import numpy as np

from mwcore._cli import columns
from mwcore._cli.coordinates import Chooser, on_the_globe
from mwcore._cli.places import Places
from mwcore._cli.reading.fields import Field
from mwcore._cli.reading.values import read_values
from mwcore._cli.sources import Source
from mwcore._cli.suspects import doubtful_rows, dropped_rows
from mwcore._convert import Floats
from mwcore._solve import assign

GREAT_CIRCLE = "great_circle"


class Dataset:
    """The rows that are kept. `points` and `fixed` are in the file's units."""

    def __init__(self, args: Namespace) -> None:
        source = Source(args)
        with source.errors():
            wanted = columns.asked_names(args.columns, args.weight, args.name)
            self.table = table = source.read(wanted)
            self.warnings = list(table.warnings)
            self._choose_columns(args)
            used = list(self.fields)
            if self.weight is not None:
                used.append(Field(self.weight, table.names[self.weight], "weight"))
            values = read_values(table, used, args.decimal, drop=args.drop_bad_rows)
        self.points = values.numbers[:, : len(self.fields)]
        self.weights = None if self.weight is None else values.numbers[:, -1]
        self.rows = np.flatnonzero(values.kept)
        self.dropped = [table.line(int(i)) for i in np.flatnonzero(~values.kept)]
        self.mark = values.mark
        self.notes = [*table.notes, self._account()]
        self.warnings += dropped_rows(table, values.kept)
        self.warnings += doubtful_rows(table, self.fields, self.rows, self.points, self.weights)

        self.fixed = np.empty((0, len(self.fields)))
        self.fixed_names: list[str] = []
        if args.fixed is not None:
            fixed = Places(Source(args, "fixed"), self.fields, self.points)
            self.fixed, self.fixed_names = fixed.points, fixed.names
            self.notes += [*fixed.notes, f"{len(fixed.points)} fixed, from columns {fixed.account}"]
            self.warnings += fixed.warnings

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
        return [field.name for field in self.fields]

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
        if self._name is not None and all(names := columns.texts(self.table, nearest, self._name)):
            return names
        names, points = self._named_rows
        if names:
            return [names[i] for i in assign(centers, points, distance=self.distance)[0]]
        return [f"{self.table.unit} {self.table.line(i)}" for i in nearest]

    @cached_property
    def _named_rows(self) -> tuple[list[str], Floats]:
        """The names that are not blank, and their scaled points."""
        names = (
            [] if self._name is None else columns.texts(self.table, self.rows.tolist(), self._name)
        )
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
        self._choose_coordinates(args, free, given)
        if self.distance == GREAT_CIRCLE and args.standardize:
            raise ValueError(
                "--standardize does not apply to great_circle; give another --distance"
            )

        used = [c for field in self.fields for c in field.columns]
        taken = used if self.weight is None else [*used, self.weight]
        self._name = columns.name_column(table, taken) if name is None else name
        unused = sorted(set(table.numeric).difference(taken)) if self.weight is None else []
        self.warnings += columns.doubts(table, used if self._guessed else [], unused)
        self._left_out = sorted(set(free).difference(table.numeric)) if self._guessed else []

    def _choose_coordinates(self, args: Namespace, free: list[int], given: list[int]) -> None:
        """And the distance, since each depends on the other."""
        declared = self.table.distance
        if declared == GREAT_CIRCLE and not set(given) <= set(self.table.coordinates):
            declared = None
        distance = args.distance or declared
        geographic = distance == GREAT_CIRCLE or args.axis_order is not None
        chooser = Chooser(
            self.table, free, args.axis_order, self.warnings, distance_is_given=bool(distance)
        )
        fields = chooser.choose(given, geographic=geographic)
        self._guessed = chooser.guessed
        angles = all(field.axis for field in fields)
        if geographic and not angles:
            needs = GREAT_CIRCLE if distance == GREAT_CIRCLE else "--axis-order"
            raise ValueError(f"{needs} needs two columns; give --columns LATITUDE,LONGITUDE")
        self.distance: str = distance or (GREAT_CIRCLE if angles else "l2")
        if self.distance == GREAT_CIRCLE:
            self.fields = on_the_globe(fields)
        else:
            order = given or range(self.table.width)
            self.fields = (
                sorted(fields, key=lambda f: (order.index(f.column), f.part)) if angles else fields
            )

    def _account(self) -> str:
        parts = [f"columns {columns.account(self.table, self.fields)}"]
        if self._left_out:
            parts[0] += f" (not numeric: {columns.listed(self.table, self._left_out)})"
        if self.weight is not None:
            parts.append(f"weight {self.table.names[self.weight]}")
        return f"using {'; '.join(parts)}; distance {self.distance}"
