"""From the files and flags to the points that are solved."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mwcore import _names
from mwcore._convert import Floats
from mwcore._joining import JoinedSites, namesakes, twin_sites
from mwcore._result import Result
from mwcore._solve import assign
from mwcore.io._meaning import columns
from mwcore.io._meaning.coordinates import Chooser, on_the_globe
from mwcore.io._meaning.suspects import doubtful_rows, dropped_rows
from mwcore.io._options import StudyOptions
from mwcore.io._reading.table import Table
from mwcore.io._reading.values import read_values
from mwcore.io._sources import Source
from mwcore.io._study.amounts import AskedColumns, column_flags
from mwcore.io._study.doubts import closed_sites, shared_sheets
from mwcore.io._study.inputs import Candidates, Inputs
from mwcore.io._study.limits import set_limits
from mwcore.io._study.network import take_stock
from mwcore.io._study.order_lines import OrderLines
from mwcore.io._study.places import Places
from mwcore.io._study.statuses import Status
from mwcore.io._study.systems import system_of

GREAT_CIRCLE = "great_circle"


def _refuse_zeros(table: Table, points: Floats, kept: NDArray[np.bool_]) -> None:
    for row in np.flatnonzero(kept)[~points.any(axis=1)][:1]:
        raise ValueError(
            f"{table.unit} {table.line(int(row))} holds only zeros, which have no direction and so "
            "no cosine"
        )


class Dataset(Inputs):
    """Points with coordinates, from which the distances follow."""

    _today: "Dataset | None" = None

    def __init__(self, options: StudyOptions) -> None:
        super().__init__(options)
        assert options.file is not None
        self._file = options.file
        source = Source(options.file)
        of_today = replace(options, sites=options.existing) if options.existing else options
        flags = column_flags(of_today if options.evaluating else options)
        amounts, current = self._read_points(source, flags.points)
        self._set_scale()
        read = {"--": (source, self.table)}
        like = self.fields, self.points, system_of(self.table, self.fields)

        self.fixed = np.empty((0, len(self.fields)))
        self.fixed_names: list[str] = []
        fixed = sites = None
        if options.fixed is not None:
            fixed = Places(Source(options.fixed, "fixed"), *like, flags.fixed, flags.shared)
            read["--fixed-"] = fixed.source, fixed.table
            self._read_fixed(fixed)
        if of_today.sites is not None:
            role = "existing" if options.existing else "sites"
            sites = Places(Source(of_today.sites, role), *like, column_flags(of_today).sites)
            read[f"--{role}-"] = sites.source, sites.table
            if fixed is not None and len({sites.system, fixed.system} - {None}) > 1:
                raise ValueError(
                    f"--{role} and --fixed are in different reference systems, and "
                    f"{source.path} does not say which is its own; export all in one"
                )
        if options.existing is not None and not options.evaluating:
            # Today's centers are the sites of a problem of their own. The plan's are free.
            self._today = copy(self)
            self._today._join(amounts, sites, fixed)
            take_stock(self._today, current, None)
            self._join(amounts, None, fixed)
        else:
            self._join(amounts, sites, fixed)
            take_stock(self, current, (sites.amounts if sites else amounts).get("--closing-cost"))
        self.warnings += shared_sheets(read)

    @property
    def baseline(self) -> Inputs:
        return self._today or self

    def _read_points(
        self, source: Source, flags: dict[str, str]
    ) -> tuple[dict[str, Floats], list[str] | None]:
        """Returns their amounts by flag, and the names in --current."""
        with source.errors():
            wanted = columns.asked_names(self._file.columns, self._file.name, *flags.values())
            self.table = table = source.read(wanted)
            self.warnings = list(table.warnings)
            asked = AskedColumns(table, flags)
            self._choose_columns(self.options, asked.columns)
            used = [*self.fields, *asked.fields]
            values = read_values(table, used, self._file.decimal, drop=self._file.drop_bad_rows)
            self.rows = rows = np.flatnonzero(values.kept)
            self.points = values.numbers[:, : len(self.fields)]
            if self.distance == "cosine":
                _refuse_zeros(table, self.points, values.kept)
            amounts = asked.amounts(rows, values.numbers)
            current, customers = asked.texts(rows, "--current"), asked.texts(rows, "--sum-by")
        self.dropped = [table.line(int(i)) for i in np.flatnonzero(~values.kept)]
        self.mark = values.mark
        self.notes = [*table.notes, self._account()]
        self.warnings += dropped_rows(table, values.kept)
        self.warnings += doubtful_rows(
            table, self.fields, rows, self.points, amounts.get("--weight")
        )
        if customers is not None:
            places = map(tuple, self.points.tolist())
            self.order_lines = lines = OrderLines(table, rows, customers, places, current, amounts)
            self.rows, self.points = rows[lines.first], self.points[lines.first]
            amounts, current = lines.amounts, current and [current[i] for i in lines.first]
            self.notes += lines.notes
            self.warnings += lines.warnings
        self.weights = amounts.get("--weight")
        if self.options.sites_are_points:
            self.warnings += closed_sites(table, self.rows, self.names_or_lines, asked.columns)
        return amounts, current

    def _read_fixed(self, fixed: Places) -> None:
        self.fixed, self.fixed_numbers = fixed.points, fixed.numbers
        self.fixed_names = [] if fixed.named_by_rows and self.options.evaluating else fixed.names
        self.notes += [*fixed.notes, f"{len(fixed.points)} fixed, from columns {fixed.account}"]
        self.warnings += [*fixed.warnings, *fixed.closed()]

    def _join(self, amounts: dict[str, Floats], sites: Places | None, fixed: Places | None) -> None:
        """Sets the candidates, the fixed centers among them, and the limits."""
        of_sites = amounts if self.options.sites_are_points else {}
        if self.options.sites_are_points:
            costs = amounts.get("--site-cost")
            self.candidates = Candidates(self.points, costs, self.names_or_lines, are_points=True)
        elif sites is not None:
            self._read_sites(sites)
            of_sites = dict(sites.amounts)
            if self.options.existing is not None:
                of_sites["--site-status"] = np.full(len(sites.points), float(Status.EXISTS))
        self._find_twins()
        set_limits(self, amounts, of_sites, fixed.amounts if fixed else {}, self.twins >= 0)

    def _set_scale(self) -> None:
        self.standardized = self.options.standardize
        if self.standardized:
            self._mean = self.points.mean(axis=0)
            spans = np.ptp(self.points, axis=0)
            # In units of the span, since the squares of tiny values would underflow.
            shares = (self.points - self._mean) / np.where(spans > 0, spans, 1)
            deviation = spans * shares.std(axis=0, ddof=min(1, len(self.points) - 1))
            self._deviation = np.where(deviation > 0, deviation, 1)

    def _places(self, offered: NDArray[np.intp]) -> dict[str, Any]:
        problem = {"points": self.scaled_points, "fixed": self.scaled(self.fixed)}
        if (sites := self.candidates) is None:
            return problem
        every_point = sites.are_points and len(offered) == len(self.points)
        places = "points" if every_point else self.scaled(sites.points[offered])
        twins = np.where(self.twins >= 0, np.searchsorted(offered, self.twins), -1)
        return {**problem, "sites": JoinedSites(places, twins, self.fixed_costs)}

    def for_each_center(self, fixed: Floats, others: Floats | float) -> Floats:
        if self.candidates is not None:
            count = len(self.candidates.points)
        else:
            count = 1 if self.options.k is None else max(self.options.k - len(self.fixed), 0)
        of_others, both = np.full(count, others), self.twins >= 0
        of_others[self.twins[both]] = fixed[both]
        return np.concatenate([fixed, of_others])

    def _find_twins(self) -> None:
        self.twins = np.full(len(self.fixed), -1)
        if (sites := self.candidates) is None or not len(self.fixed):
            return
        same = namesakes(self.fixed_names, sites.names(range(len(sites.points))))
        extent = np.linalg.norm(np.ptp(np.vstack([self.points, sites.points, self.fixed]), axis=0))
        self.twins = twin_sites(self.fixed, sites.points, same, float(extent))
        if both := np.flatnonzero(self.twins >= 0).tolist():
            pairs = zip(both, sites.names(self.twins[both].tolist()), strict=True)
            names = [(self.listed_fixed([f]), site) for f, site in pairs]
            self.notes.append(
                "fixed and also a site, so counted once: "
                + _names.listed([a if a == b else f"{a} as {b}" for a, b in names])
            )
        if moved := [
            f for f in both if not np.allclose(self.fixed[f], sites.points[self.twins[f]])
        ]:
            self.warnings.append(
                f"the files differ in the place of {self.listed_fixed(moved)}; took that of --fixed"
            )
        if apart := [f for f, found in enumerate(same) if found and self.twins[f] < 0]:
            self.warnings.append(
                f"a site elsewhere has the name of the fixed {self.listed_fixed(apart)}, and is "
                "taken as another place; if it is the same, give both the same coordinates"
            )

    def scaled(self, points: Floats) -> Floats:
        return (points - self._mean) / self._deviation if self.standardized else points

    def unscaled(self, points: Floats) -> Floats:
        return points * self._deviation + self._mean if self.standardized else points

    @cached_property
    def scaled_points(self) -> Floats:
        return self.scaled(self.points)

    def centers(self, result: Result) -> Floats:
        new = slice(len(self.fixed), None)
        if self.candidates is not None:
            return np.vstack([self.fixed, self.candidates.points[self.sites(result)[new]]])
        if not self.standardized:
            return result.centers
        return np.vstack([self.fixed, self.unscaled(result.centers[new])])

    def row_names(self, points: Sequence[int]) -> list[str]:
        if self._name is None:
            return [""] * len(points)
        return columns.texts(self.table, self.rows[list(points)].tolist(), self._name)

    def nearest_rows(self, result: Result) -> tuple[list[str], Floats]:
        closest, gaps = assign(result.centers, self.scaled_points, distance=self.distance)
        nearest = self.rows[closest].tolist()
        if self._name is not None and all(names := columns.texts(self.table, nearest, self._name)):
            return names, gaps
        names, points = self._named_rows
        if names:
            closest, gaps = assign(result.centers, points, distance=self.distance)
            return [names[i] for i in closest], gaps
        return [f"{self.table.unit} {self.table.line(i)}" for i in nearest], gaps

    @cached_property
    def _named_rows(self) -> tuple[list[str], Floats]:
        """The names that are not blank, and their scaled points."""
        names = (
            [] if self._name is None else columns.texts(self.table, self.rows.tolist(), self._name)
        )
        named = [i for i, name in enumerate(names) if name]
        return [names[i] for i in named], self.scaled_points[named]

    def _read_sites(self, sites: Places) -> None:
        costs = sites.amounts.get("--site-cost")
        self.candidates = Candidates(sites.points, costs, sites.names_or_lines)
        self.notes += [*sites.notes, f"{len(sites.points):,} sites, from columns {sites.account}"]
        self.warnings += sites.warnings
        self.warnings += sites.closed()

    def _choose_columns(self, options: StudyOptions, amounts: dict[str, int]) -> None:
        """`amounts` are the columns that other flags have taken."""
        table = self.table
        self.weight = amounts.get("--weight")
        name = (
            amounts.get("--sum-by")
            if self._file.name is None
            else columns.find_column(table, self._file.name, "--name")
        )
        free = [c for c in range(table.width) if c not in (*amounts.values(), name)]
        given = (
            [] if self._file.columns is None else columns.find_columns(table, self._file.columns)
        )
        for flag, column in amounts.items():
            if column in given:
                raise ValueError(f"{flag} names one of --columns")
        self._choose_coordinates(options, free, given)
        self.geographic = self.distance == GREAT_CIRCLE
        if self.distance in (GREAT_CIRCLE, "cosine") and options.standardize:
            raise ValueError(
                f"--standardize does not apply to {self.distance}; give another --distance"
            )

        used = [c for field in self.fields for c in field.columns]
        taken = [*used, *amounts.values()]
        self._name = columns.name_column(table, taken) if name is None else name
        self.named = self._name is not None
        unused = sorted(set(table.numeric).difference(taken)) if self.weight is None else []
        self.warnings += columns.doubts(table, used if self._guessed else [], unused)
        self._left_out = sorted(set(free).difference(table.numeric)) if self._guessed else []

    def _choose_coordinates(self, options: StudyOptions, free: list[int], given: list[int]) -> None:
        """And the distance, since each depends on the other."""
        declared = self.table.distance
        if declared == GREAT_CIRCLE and not set(given) <= set(self.table.coordinates):
            declared = None
        distance = options.distance or declared
        geographic = distance == GREAT_CIRCLE or self._file.axis_order is not None
        chooser = Chooser(
            self.table, free, self._file.axis_order, self.warnings, distance_is_given=bool(distance)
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
