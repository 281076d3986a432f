"""Where in a row a number stands, and how it is written there."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from mwcore.io._reading import angles
from mwcore.io._reading.cells import Cell, is_missing, number
from mwcore.io._reading.table import Row


@dataclass(frozen=True)
class Field:
    column: int
    name: str  # in the output, where it heads plain numbers
    role: str = "coordinate"  # which gives the range: also weight, latitude or longitude
    axis: str | None = None  # latitude or longitude, under any distance
    part: int | None = None  # the place among the values of a cell that holds a whole point
    sixtieths: tuple[int, ...] = ()  # the columns of the minutes and the seconds
    hemisphere: int | None = None  # the column of N and S, or of E and W
    signed: bool = False  # the numbers have signs too, so a row may lack the hemisphere
    negated: bool = False  # the heading counts degrees to the south or west
    o_means: str = ""  # E or W, if the file shows which
    form: str = ""  # of the points in the column
    is_gap: Callable[[Cell], bool] | None = None  # if the row may lack a value, which is then NaN

    @property
    def plain(self) -> bool:
        """Whether a cell that is a number is the value."""
        extras = self.sixtieths or self.negated or self.hemisphere is not None
        return self.part is None and not extras

    @property
    def columns(self) -> list[int]:
        return [self.column, *self.sixtieths, *[c for c in [self.hemisphere] if c is not None]]

    def read(self, row: Row, marks: Mapping[int, str]) -> float:
        """NaN if it cannot be read. `marks` has the decimal mark of each column."""
        cell = _cell(row, self.column)
        if self.part is not None:
            return self._part_of(cell, self.part)
        value = number(cell, marks[self.column])
        if self.axis is None:
            return value
        if math.isnan(value) and math.isnan(
            number(cell, "." if marks[self.column] == "," else ",")
        ):
            value = angles.angle(cell, self.axis, self.o_means)
        elif self.negated:
            value = -value
        if self.sixtieths:
            rest = (number(_cell(row, c), marks[c]) for c in self.sixtieths)
            value = angles.sexagesimal([value, *rest])
        if self.hemisphere is None:
            return value
        side = _cell(row, self.hemisphere)
        if is_missing(side) and (self.signed or value == 0):
            return value
        return angles.in_hemisphere(value, angles.hemisphere(side), self.axis, self.o_means)

    def _part_of(self, cell: Cell, part: int) -> float:
        point = angles.point(cell, self.o_means)
        if point is None or part >= len(point.values):
            return math.nan
        if point.form == self.form:
            return point.values[part]
        # A row in another form than the rest counts if that form tells the order.
        order = {"angles": [*angles.LIMITS], "geometry": [*angles.LIMITS][::-1]}.get(point.form)
        if order and self.axis:
            return point.values[order.index(self.axis)]
        return math.nan if order or self.form == "geometry" else point.values[part]


def _cell(row: Row, column: int) -> Cell:
    return row[column] if column < len(row) else ""
