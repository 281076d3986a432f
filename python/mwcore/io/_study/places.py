"""A further file of places, in the coordinates of the main one."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from mwcore import _names
from mwcore._convert import Floats
from mwcore.io._meaning import columns
from mwcore.io._meaning.angle_columns import angle_fields
from mwcore.io._meaning.coordinates import Chooser, on_the_globe
from mwcore.io._meaning.suspects import doubtful_rows, dropped_rows
from mwcore.io._reading.angles import LATITUDE, LIMITS, LONGITUDE
from mwcore.io._reading.fields import Field
from mwcore.io._reading.values import read_values
from mwcore.io._sources import Source
from mwcore.io._study import systems
from mwcore.io._study.amounts import AskedColumns
from mwcore.io._study.doubts import closed_sites


class Places:
    """`points` has a row for each of the table's `rows`, and a column for each of `like`.

    `like` are the fields of the main file, and `main_points` their values. `amounts` gives, by
    flag, further columns to read. They are not negative, and go into `self.amounts`. So do
    the `shared` ones that the file has, with NaN for a gap. `system` is that of the main file.
    """

    def __init__(
        self,
        source: Source,
        like: Sequence[Field],
        main_points: Floats,
        system: str | None,
        amounts: dict[str, str] | None = None,
        shared: dict[str, str] | None = None,
    ) -> None:
        self.source = source
        self._like = like
        self._main_points = main_points
        self._doubts: list[str] = []
        amounts = amounts or {}
        asked, label = source.options.columns, source.options.name
        with source.errors():
            wanted = columns.asked_names(asked, label, *amounts.values())
            if asked is None and not self._main_is_unnamed():
                wanted += [field.name for field in like]
            self.table = table = source.read(wanted)
            self._asked = extra = AskedColumns(table, amounts, shared)
            taken = list(extra.columns.values())
            name = None if label is None else columns.find_column(table, label, "--name")
            free = [c for c in range(table.width) if c not in (*taken, name)]
            chooser = Chooser(table, free, source.options.axis_order, self._doubts)
            given = [] if asked is None else columns.find_columns(table, asked)
            fields, own_system = self._fields(chooser, given, free, system)
            drop = source.options.drop_bad_rows
            values = read_values(table, [*fields, *extra.fields], source.options.decimal, drop=drop)
            self.rows = np.flatnonzero(values.kept)
            self.points = as_read = values.numbers[:, : len(fields)]
            self.amounts = extra.amounts(self.rows, values.numbers)
            notes, warnings = list(table.notes), list(table.warnings)
            if own_system and system:
                self.points = systems.transformed(as_read, fields, own_system, like, system)
                # What the reader said of distances in the file's own crs no longer holds.
                notes, warnings = (
                    [t for t in said if "the crs " not in t] for said in (notes, warnings)
                )
                notes.append(
                    f"converted from {systems.shown(own_system)} to {systems.shown(system)}"
                )
        self.system = system or systems.system_of(table, fields)
        self.account = columns.account(table, fields)
        if name is None:
            name = columns.name_column(table, [*(c for f in fields for c in f.columns), *taken])
        self.names = [] if name is None else columns.texts(table, self.rows.tolist(), name)
        self.numbers = columns.center_numbers(table, self.rows.tolist())
        # In a file of --centers, `nearest` names a row and not the center.
        by_nearest = label is None and name is not None and table.names[name] == "nearest"
        self.named_by_rows = by_nearest and bool(self.numbers)
        if table.names[0] == "k" and self.numbers.count("0") > 1:
            self._doubts.append("these are a sweep's centers for several k, and all are used")
        self._doubts += dropped_rows(table, values.kept)
        self._doubts += doubtful_rows(table, fields, self.rows, as_read, None)
        self.notes = [source.remark(note) for note in notes]
        self.warnings = [source.remark(text) for text in (*warnings, *self._doubts)]

    def names_or_lines(self, places: Sequence[int]) -> list[str]:
        table = self.table
        return [
            (self.names and self.names[i]) or f"{table.unit} {table.line(int(self.rows[i]))}"
            for i in places
        ]

    def closed(self) -> list[str]:
        """Warnings, if these are sites."""
        doubts = closed_sites(self.table, self.rows, self.names_or_lines, self._asked.columns)
        return list(map(self.source.remark, doubts))

    def _fields(
        self, chooser: Chooser, given: Sequence[int], free: Sequence[int], system: str | None
    ) -> tuple[list[Field], str | None]:
        """With their reference system, if that is known to differ from the main file's."""
        ordered, fault = bool(self.source.options.axis_order), None
        if system and self.table.crs and self.table.distance == "l2":
            own = chooser.at(given or self.table.coordinates, geographic=False)
            if not ordered and (theirs := systems.system_of(self.table, own)) not in (None, system):
                return own, theirs
        try:
            found = self._match(chooser, given, free, ordered=ordered)
        except ValueError as error:
            found, fault = [], error
        if system and systems.system_of(self.table, found) != system:
            own = []
            with suppress(ValueError):
                own = chooser.choose(given, geographic=False)
            theirs = systems.system_of(self.table, own)
            # Plain columns under the main file's names are in its system, whatever is beside them.
            if theirs and theirs != system and (fault or systems.system_of(self.table, found)):
                return (on_the_globe(own) if own[0].axis else own), theirs
        if fault:
            raise fault
        return [replace(own, role=f.role) for own, f in zip(found, self._like, strict=True)], None

    def _match(
        self, chooser: Chooser, given: Sequence[int], free: Sequence[int], *, ordered: bool
    ) -> list[Field]:
        """By name, else by meaning. By position only if the user says so or a file has no names."""
        table, like = self.table, self._like
        geographic = all(field.axis for field in like)
        if not (ordered and geographic) and (same := self._same_names(given or free)):
            return same
        found = chooser.named(given, geographic=geographic) if len(like) == 2 else []
        if found and found[0].axis and not (geographic or given):
            found = found if self._main_may_be_degrees() else []
        elif not found:
            used = given or self._unnamed(free)
            backwards = like[0].axis == LONGITUDE and not ordered
            found = chooser.at(used[::-1] if backwards else used, geographic=geographic)
        if len(found) != len(like):
            raise ValueError(
                f"the places need the columns {_names.listed([f.name for f in like])}, but the "
                f"file has {columns.listed(table, given or range(table.width))}; "
                "--columns picks them, in that order"
            )
        if not found[0].axis:
            return found
        by_axis = {field.axis: field for field in found}
        if geographic:
            return [by_axis[field.axis] for field in like]
        if plane := self._main_x_and_y():
            return [by_axis[LONGITUDE if i == plane[0] else LATITUDE] for i in range(2)]
        return sorted(found, key=lambda f: (given.index(f.column) if given else f.column, f.part))

    def _same_names(self, among: Sequence[int]) -> list[Field]:
        table, like = self.table, self._like
        if table.header is None:
            return []
        offered = [table.names[c] for c in among]
        if not like[0].axis:
            same = _names.match_columns([f.name for f in like], offered, geographic=False)
            return [Field(among[at], offered[at]) for at in same or ()]
        # Other names for degrees are left to the search that also finds their minutes.
        matches = {field.axis: _names.matching(offered, field.name) for field in like}
        if any(len(found) != 1 for found in matches.values()):
            return []
        by_axis = {axis: among[found[0]] for axis, found in matches.items()}
        pair = angle_fields(table, [by_axis[axis] for axis in LIMITS], self._doubts)
        return pair if like[0].axis == LATITUDE else pair[::-1]

    def _unnamed(self, free: Sequence[int]) -> list[int]:
        """The columns of a file whose names are not those of the main file, or none."""
        table, like = self.table, self._like
        numeric = [c for c in table.coordinates or table.numeric if c in free]
        if table.header is None:
            return numeric
        if self._main_is_unnamed():
            return [c for c in numeric if columns.may_be_coordinate(table, c)]
        # As depot_x for x.
        within = [
            [c for c in numeric if set() < _names.words(f.name) < _names.words(table.names[c])]
            for f in like
        ]
        if all(len(found) == 1 for found in within) and len({c for (c,) in within}) == len(like):
            return [] if like[0].axis else [c for (c,) in within]
        own = _plane([field.name for field in like], range(len(like)))
        theirs = _plane(table.names, numeric)
        if own and theirs and len(like) == 2 and not like[0].axis:
            return theirs if own == [0, 1] else theirs[::-1]
        return []

    def _main_is_unnamed(self) -> bool:
        return all(field.name == f"column {field.column + 1}" for field in self._like)

    def _main_x_and_y(self) -> list[int]:
        return _plane([field.name for field in self._like], range(len(self._like)))

    def _main_may_be_degrees(self) -> bool:
        plane = self._main_x_and_y()
        sizes = np.abs(self._main_points).max(axis=0)
        if plane:
            return bool(
                sizes[plane[0]] <= LIMITS[LONGITUDE] and sizes[plane[1]] <= LIMITS[LATITUDE]
            )
        return self._main_is_unnamed() and bool(sizes.max() <= LIMITS[LONGITUDE])


def _plane(names: Sequence[str], among: Sequence[int]) -> list[int]:
    """X and Y, which a map's grid calls easting and northing, or none."""
    grid = {"easting": "x", "northing": "y", "rechtswert": "x", "hochwert": "y"}
    return _names.x_and_y([grid.get(_names.key(name), name) for name in names], among)
