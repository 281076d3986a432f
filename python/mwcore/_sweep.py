"""What a sweep returns."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from os import PathLike
from typing import TYPE_CHECKING, overload

import numpy as np
from numpy.typing import ArrayLike

from mwcore._convert import Floats
from mwcore._result import Result
from mwcore._state import Stored, public

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

    from mwcore._pictures.map import Map


@public
@dataclass(frozen=True, eq=False, repr=False)
class Sweep(Stored, Sequence[Result]):
    """One `Result` for each k of a sweep, in the order asked for."""

    _results: tuple[Result, ...]

    def __len__(self) -> int:
        return len(self._results)

    @overload
    def __getitem__(self, index: int) -> Result: ...
    @overload
    def __getitem__(self, index: slice) -> "Sweep": ...
    def __getitem__(self, index: int | slice) -> "Result | Sweep":
        return Sweep(self._results[index]) if isinstance(index, slice) else self._results[index]

    @property
    def served(self) -> Floats:
        """The curve of coverage: for each k, the share of the weight that is not left out."""
        return np.array([1 - result.unserved for result in self])

    @property
    def silhouettes(self) -> Floats:
        """The `silhouette` of each result, with NaN where it has none."""
        return np.array([result.silhouette for result in self], dtype=float)

    def table(self) -> "DataFrame":
        """A data frame with a row for each k: its cost by kind and its distances. Needs pandas."""
        from mwcore._tables.frames import sweep_table

        return sweep_table(self)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draws the objective against k, and marks each infeasible k. Needs the extra `plot`.

        Where there are rates, freight or handling costs, it is the total cost.
        The goal "worst" draws the greatest distance instead, and "covered" the weight served.
        Otherwise that gets a second axis, if points are left out. So do the silhouettes.
        """
        from mwcore._pictures import plot

        if any(result._money for result in self):
            totals = [result.penalized_objective for result in self]
            return plot.draw_sweep(self, totals, "total cost", ax)
        return plot.draw_sweep(self, [result.objective for result in self], "objective", ax)

    def map(
        self,
        points: ArrayLike,
        path: str | PathLike[str] | None = None,
        *,
        names: Iterable[object] | None = None,
        title: str | None = None,
        today: Result | None = None,
        site_names: Iterable[object] | None = None,
        sites: ArrayLike | None = None,
        distance: str | None = None,
        tiles: bool | str = False,
        attribution: str | None = None,
    ) -> "Map":
        """As `Result.map`, with a button for each k."""
        from mwcore._pictures.atlases import Names, map_of

        named = Names(names, site_names)
        return map_of(self, points, path, named, title, today, sites, distance, tiles, attribution)

    def __repr__(self) -> str:
        return f"Sweep({list(self)})"
