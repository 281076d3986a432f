"""From --costs and the files that go with it to the matrix that is solved."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mwcore import _names
from mwcore._convert import Floats
from mwcore._joining import same_places
from mwcore._result import Result
from mwcore.io._costs.cost_table import CostTable, refuse_repeats
from mwcore.io._costs.freight import read_freight
from mwcore.io._meaning import columns
from mwcore.io._meaning.coordinates import Chooser, on_the_globe
from mwcore.io._options import SIDES, StudyOptions
from mwcore.io._reading.table import ListTable
from mwcore.io._reading.values import read_values
from mwcore.io._sources import Source
from mwcore.io._study.amounts import column_flags
from mwcore.io._study.doubts import shared_sheets
from mwcore.io._study.inputs import Candidates, Inputs
from mwcore.io._study.limits import set_limits
from mwcore.io._study.matching import matched, point_side
from mwcore.io._study.network import take_stock
from mwcore.io._study.places import Places
from mwcore.io._study.rosters import Roster, likely_names
from mwcore.io._study.systems import system_of


class CostDataset(Inputs):
    """The files are joined by name. Coordinates, if there are any, only show where things are."""

    distance = "precomputed"
    candidates: Candidates

    def __init__(self, options: StudyOptions) -> None:
        super().__init__(options)
        assert options.costs is not None
        source = Source(options.costs, "costs")
        self._path = source.path
        costs, self._freight, (main, sites, fixed) = _read(options, source)
        of_sites = [roster for roster in (sites, fixed) if roster]
        side = point_side(options, costs, main, of_sites)
        if options.sum_by is not None and not costs.named[side]:
            raise ValueError(f"--sum-by needs names for the points in {source.path}")
        self.notes, self.warnings, self.cost_name = costs.notes, costs.warnings, costs.name
        files = {"--": main, "--sites-": None if sites is main else sites, "--fixed-": fixed}
        read = {flag: (roster.source, roster.table) for flag, roster in files.items() if roster}
        doubts = list(shared_sheets(read | {"--costs-": (source, costs.table)}))
        try:
            names = self._join(costs, side, main, sites, fixed)
        except ValueError as error:
            raise ValueError(
                f"{error}. {source.path} was read as "
                f"{costs.account}, with the {SIDES[side]} as the points (see --points-are)"
                + "".join(f". {doubt}" for doubt in doubts)
            ) from None
        for roster in filter(None, files.values()):
            self.notes += roster.notes
            self.warnings += roster.warnings
        for roster in of_sites:
            self.warnings += roster.closed()
        self.warnings += doubts
        self._take_rows(main, costs, side)
        same = same_places(self._point_names, names, self._matrix)
        if sites and sites is main:
            same = {j: j for j in range(len(sites.names))}
        self._describe(costs, side, names, same)
        self.fields = []
        try:
            places = self._locate(main, sites, fixed, names, same)
        except (ValueError, ImportError) as error:
            if options.needs_places:
                raise ValueError(f"{options.needs_places} needs coordinates: {error}") from error
            if main and main.source.options.columns is not None:
                raise
            if self.fields:
                self.notes.append(f"the coordinates are left out: {error}")
            self.fields, self.geographic = [], False
            self.points, places = np.empty((len(self.rows), 0)), np.empty((len(names), 0))
        self.fixed = places[self.twins]
        of_points, own, of_fixed = (r.amounts if r else {} for r in (main, sites, fixed))
        extra = len(names) - len(sites.names) if sites else 0  # fixed, and not in that file
        own = {f: np.pad(x, (0, extra), constant_values=np.nan) for f, x in own.items()}
        site_costs = own.get("--site-cost")
        self.candidates = Candidates(places, site_costs, lambda some: [names[i] for i in some])
        if fixed:
            self.fixed_numbers = columns.center_numbers(fixed.table, fixed.rows.tolist())
        set_limits(self, of_points, own, of_fixed, self.twins < len(names) - extra)
        if site_costs is not None:
            site_costs[self.twins] = self.fixed_costs
        take_stock(self, main.current if main else None, own.get("--closing-cost"))

    def _places(self, offered: NDArray[np.intp]) -> dict[str, Any]:
        used = slice(None) if len(offered) == self._matrix.shape[1] else offered  # spares a copy
        return {
            "points": self._matrix[:, used],
            "freight": None if self._freight is None else self._freight[:, used],
            "fixed": np.searchsorted(offered, self.twins).tolist() or None,
        }

    def for_each_center(self, fixed: Floats, others: Floats | float) -> Floats:
        limits = np.full(self._matrix.shape[1], others)
        limits[self.twins] = fixed
        return limits

    def row_names(self, points: Sequence[int]) -> list[str]:
        return [self._point_names[i] for i in points]

    def nearest_rows(self, result: Result) -> tuple[list[str], Floats]:
        costs = self._matrix[:, self.sites(result)]
        gaps = costs.min(axis=0)
        named = zip(self.row_names(costs.argmin(axis=0).tolist()), gaps, strict=True)
        return [name if gap < np.inf else "" for name, gap in named], gaps

    def centers(self, result: Result) -> Floats:
        return self.candidates.points[self.sites(result)]

    def _join(
        self,
        costs: CostTable,
        side: int,
        main: Roster | None,
        sites: Roster | None,
        fixed: Roster | None,
    ) -> list[str]:
        """Sets the matrix and the fixed centers, and returns the names of its columns."""
        matrix = costs.matrix.T if side else costs.matrix
        points, offered = costs.sides[side], costs.sides[1 - side]
        if main and not costs.named[side]:
            points = self._by_position(main, len(points), "points")
        if not costs.named[1 - side]:
            if sites:
                offered = self._by_position(sites, len(offered), "sites")
            elif len(points) == len(offered) and not matrix.diagonal().any():
                offered = points
        rows = matched(main, points, f"points of {self._path}") if main else range(len(points))
        kind = f"sites of {self._path}"
        chosen = matched(sites, offered, kind, fixed) if sites else range(len(offered))
        kept = matched(fixed, offered, kind, complete=False) if fixed else []
        used = {column: j for j, column in enumerate(dict.fromkeys([*chosen, *kept]))}
        pairs = np.ix_(rows, list(used))
        self._matrix = matrix[pairs]
        if self._freight is not None:
            self._freight = (self._freight.T if side else self._freight)[pairs]
        self._point_names = main.names if main else points
        self.twins = np.array([used[column] for column in kept], dtype=np.intp)
        names = [offered[column] for column in used]
        if sites:
            names[: len(sites.names)] = sites.names
        self.fixed_names = [names[j] for j in self.twins]
        return names

    def _by_position(self, roster: Roster, count: int, kind: str) -> list[str]:
        """The names for a side of the costs that has none."""
        path = roster.source.path
        if len(roster.every) != count:
            raise ValueError(
                f"{self._path} has {count:,} {kind} without names, but {path} has "
                f"{len(roster.every):,} rows, so they cannot be joined by position"
            )
        self.notes.append(f"the {kind} of --costs have no names; took the rows of {path} in order")
        return roster.every

    def _take_rows(self, main: Roster | None, costs: CostTable, side: int) -> None:
        self.mark = (main and main.mark) or costs.mark
        self.weight = main.columns.get("--weight") if main else None
        self.weights = main.amounts.get("--weight") if main else None
        if main is None:
            named = zip(costs.lines[side], self._point_names, strict=True)
            self.table = ListTable(["name"], 1, [(line, [name]) for line, name in named])
            self.table.unit, self.table.delimiter = costs.table.unit, costs.table.delimiter
            self.table.wants_bom = costs.table.wants_bom
            self.rows, self.dropped = np.arange(len(self.table)), []
            return
        self.table, self.rows, self.order_lines = main.table, main.rows, main.order_lines
        self.dropped = [main.table.line(i) for i in main.dropped]
        if self.weight is None:
            unused = set(main.table.numeric).difference([main.key, *main.columns.values()])
            self.warnings += columns.doubts(main.table, [], sorted(unused))

    def _describe(
        self, costs: CostTable, side: int, names: Sequence[str], same: dict[int, int]
    ) -> None:
        account = (
            f"using costs from {costs.account}; the {SIDES[side]} are the points; "
            f"points: {len(self._matrix):,}, sites: {len(names):,}"
        )
        if self.weight is not None:
            account += f"; weight {self.table.names[self.weight]}"
        if missing := int(np.isinf(self._matrix).sum()):
            account += f"; no cost for {missing:,} of the {self._matrix.size:,} pairs"
        self.notes.append(account)
        if apart := [names[j] for j, i in same.items() if np.isinf(self._matrix[i, j])]:
            self.warnings.append(
                "these have no cost to the site of their own name, so it cannot serve them; "
                f"add a cost of 0 if it can: {_names.listed(apart)}"
            )

    def _locate(
        self,
        main: Roster | None,
        sites: Roster | None,
        fixed: Roster | None,
        names: Sequence[str],
        same: dict[int, int],
    ) -> Floats:
        """Reads the places of the points, and returns those of the sites."""
        if main is None:
            raise ValueError("give a FILE with the places of the points")
        table = main.table
        with main.source.errors():
            free = [c for c in range(table.width) if c not in (main.key, *main.columns.values())]
            given = (
                []
                if main.source.options.columns is None
                else columns.find_columns(table, main.source.options.columns)
            )
            chooser = Chooser(table, free, main.source.options.axis_order, [])
            degrees = main.source.options.axis_order is not None
            fields = chooser.named(given, geographic=degrees) or chooser.at(
                given or table.coordinates or _names.x_and_y(table.names, free), geographic=degrees
            )
            if not fields:
                raise ValueError("no columns look like them; see --columns")
            self.geographic = all(field.axis for field in fields)
            self.fields = on_the_globe(fields) if self.geographic else fields
            values = read_values(
                table,
                self.fields,
                main.source.options.decimal,
                drop=main.source.options.drop_bad_rows,
            )
            if not values.kept[self.members[0]].all():
                raise ValueError("some rows have none")
        positions = np.cumsum(values.kept) - 1
        self.points = values.numbers[positions[self.rows]]
        if (lines := self.order_lines) is not None:
            self.warnings += lines.doubt_places(values.numbers[positions[lines.rows]])

        # A site without coordinates of its own stands at the point that it is.
        places = {j: self.points[i] for j, i in same.items()}
        cause, system = "give them in the file of --sites", system_of(table, self.fields)
        for roster, indices in ((fixed, self.twins.tolist()), (sites, range(len(names)))):
            if roster is None or roster is main:
                continue
            try:
                own = Places(roster.source, self.fields, self.points, system)
            except ValueError as error:
                cause = str(error)
                continue
            by_row = dict(zip(own.rows.tolist(), own.points, strict=True))
            listed = zip(roster.rows.tolist(), indices, strict=False)
            places.update((j, by_row[row]) for row, j in listed if row in by_row)
        if unplaced := [name for j, name in enumerate(names) if j not in places]:
            raise ValueError(f"there are none for the sites {_names.listed(unplaced)}; {cause}")
        return np.array([places[j] for j in range(len(names))])


def _read(
    options: StudyOptions, source: Source
) -> tuple[CostTable, Floats | None, list[Roster | None]]:
    """The costs, any freight, and the rosters of the points, the sites and the fixed centers."""
    flags = column_flags(options)
    files = (options.file, None), (options.sites, "sites"), (options.fixed, "fixed")
    sources = [Source(file, flag) if file else None for file, flag in files]
    given = list(zip(sources, flags[:3], strict=True))
    listed = {name for own, amounts in given if own for name in likely_names(own, amounts)}
    costs = CostTable(source, options.cost, options.costs_layout, listed)
    freight = None
    if options.freight is not None:
        freight = read_freight(source, options.freight, costs, options.costs_layout, listed)
    known = {name for side in (0, 1) if costs.named[side] for name in costs.sides[side]}
    main, sites = (
        Roster(own, known, amounts, by_position=not all(costs.named), are_points=own is sources[0])
        if own
        else None
        for own, amounts in given[:2]
    )
    if main and options.sites_are_points:
        refuse_repeats(
            main.names, "--sites points needs one row for each name, but even summed, FILE"
        )
    if not all(costs.named):
        known = known.union(*costs.sides, *(roster.names for roster in (main, sites) if roster))
    fixed = Roster(sources[2], known, flags.fixed, flags.shared) if sources[2] else None
    return costs, freight, [main, main if options.sites_are_points else sites, fixed]
