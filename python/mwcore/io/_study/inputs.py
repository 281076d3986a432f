"""What the files say, as the solver and the reports need it, with or without coordinates."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mwcore import _core, _names
from mwcore._convert import Floats
from mwcore._result import Result
from mwcore.io._display import shortened
from mwcore.io._options import StudyOptions
from mwcore.io._reading.fields import Field
from mwcore.io._reading.table import Table
from mwcore.io._study.amounts import LOAD_LIMITS, flag, load_limit
from mwcore.io._study.assumptions import stated

_MOST_NAMED_ROWS = 10


@dataclass(frozen=True)
class Candidates:
    """The sites to choose from."""

    points: Floats  # in the file's units; without columns if the places are unknown
    costs: Floats | None
    names: Callable[[Sequence[int]], list[str]]  # of these sites; a line stands in for a blank
    are_points: bool = False


class Inputs(ABC):
    """`points` and `weights` belong to the `rows` of `table`. Places are in the file's units."""

    table: Table
    rows: NDArray[np.intp]
    dropped: list[int]  # lines
    mark: str  # the decimal mark
    fields: list[Field]
    points: Floats
    weight: int | None  # the column
    weights: Floats | None
    distance: str
    geographic: bool
    fixed: Floats
    fixed_names: list[str]
    twins: NDArray[np.intp]  # for each fixed center, the candidate that it is, or -1
    fixed_costs: Floats | None = None  # for each fixed center, if sites have costs
    notes: list[str]
    warnings: list[str]
    limits: dict[str, Any]  # as arguments of `solve`
    candidates: Candidates | None = None
    standardized = False
    named = True  # whether a column names the rows
    cost_name: str | None = None  # the heading of the column of --costs

    def __init__(self, options: StudyOptions) -> None:
        self.options = options
        self.certified: bool = options.certify
        self.k_is_chosen = options.k_is_chosen

    @property
    def names(self) -> list[str]:
        """Of the coordinates."""
        return [field.name for field in self.fields]

    @abstractmethod
    def problem(self) -> dict[str, Any]:
        """The arguments of `solve` and `sweep` that come from the files."""

    @abstractmethod
    def row_names(self, points: Sequence[int]) -> list[str]:
        """Empty for a point without a name."""

    @abstractmethod
    def nearest_rows(self, result: Result) -> tuple[list[str], Floats]:
        """For each center, the nearest row that has a name, or else its line; and how far."""

    @abstractmethod
    def centers(self, result: Result) -> Floats:
        """In the file's units."""

    @abstractmethod
    def _for_each_center(
        self, options: StudyOptions, fixed: Floats | float | None, others: Floats | float
    ) -> Floats:
        """A limit in the order that `solve` takes."""

    def assumptions(self) -> list[tuple[str, str | float]]:
        """The files, columns, rates and limits, each under a label, for a report."""
        return list(stated(self.options, self.names, self.cost_name or self.distance))

    def _share(
        self, flag: str, own: Floats | None, of_sites: Floats, *, own_counts: bool = False
    ) -> Floats:
        """One figure for each fixed center, from its `own` file or its site; NaN from neither."""
        theirs = np.where(self.twins >= 0, of_sites[self.twins], np.nan)
        if own is None:
            return theirs
        if differing := np.flatnonzero(np.abs(own - theirs) > 0).tolist():
            self.warnings.append(
                f"the files differ in the {flag} of {self._listed_fixed(differing)}; "
                f"took that of {'--fixed' if own_counts else '--sites'}"
            )
        first, second = (own, theirs) if own_counts else (theirs, own)
        return np.where(np.isnan(first), second, first)

    def _listed_fixed(self, centers: Sequence[int]) -> str:
        names = self.fixed_names or [""] * len(self.twins)
        return _names.listed([names[f] or f"fixed center {f}" for f in centers])

    def _set_limits(
        self,
        options: StudyOptions,
        points: Mapping[str, Floats],
        sites: Mapping[str, Floats],
        fixed: Mapping[str, Floats],
    ) -> None:
        """From the columns that were read from each file, by flag."""
        fixed = dict(fixed)
        if "--site-cost" in sites:
            paid = self._share("--site-cost", fixed.get("--site-cost"), sites["--site-cost"])
            self.fixed_costs = np.nan_to_num(paid)
        for name in LOAD_LIMITS:
            if (key := flag(name)) in sites and getattr(options, f"fixed_{name}") is None:
                # With --costs, the file of --fixed only picks among the sites.
                fixed[key] = self._share(
                    key, fixed.get(key), sites[key], own_counts=not options.costs
                )
                if lacking := np.flatnonzero(np.isnan(fixed[key])).tolist():
                    raise ValueError(
                        f"there is no limit for {self._listed_fixed(lacking)} in a column "
                        f"{getattr(options, name)!r} of --sites or --fixed; add it, or give "
                        + flag(f"fixed_{name}")
                    )
        self.limits = {
            "demands": points.get("--demand"),
            "split": options.split,
            "max_distance": options.max_distance,
            "goal": options.goal,
            "max_unserved": options.max_unserved,
            "unserved_cost": points.get("--unserved-cost", options.unserved_cost),
        }
        for name in LOAD_LIMITS:
            own, others = load_limit(options, name, sites, fixed)
            if own is None and isinstance(others, float):
                self.limits[name] = getattr(options, name)
                continue
            self.limits[name] = self._for_each_center(options, own, others)
            if isinstance(others, float) and not isinstance(getattr(options, name), float):
                self.notes.append(
                    f"only the fixed centers have a {name}; for the new ones too, give "
                    f"{flag(name)} N beside {flag('fixed_' + name)}"
                )

    def sites(self, result: Result) -> NDArray[np.intp]:
        """Each center's index among the candidates, or -1."""
        sites = np.full(result.k, -1) if result.sites is None else result.sites.astype(np.intp)
        sites[: len(self.twins)] = self.twins
        return sites

    def scaled(self, points: Floats) -> Floats:
        """In the units that the solver sees."""
        return points

    def unscaled(self, points: Floats) -> Floats:
        return points

    def names_or_lines(self, points: Sequence[int]) -> list[str]:
        return [
            name or f"{self.table.unit} {self.table.line(int(self.rows[i]))}"
            for i, name in zip(points, self.row_names(points), strict=True)
        ]

    def with_row_names(self, fault: BaseException | str) -> str:
        """An error or a warning as text, with names and lines for the rows that it carries."""
        points = list(getattr(fault, "rows", ()))
        if not points:
            return str(fault)
        shown = points[:_MOST_NAMED_ROWS]
        lines = [f"{self.table.unit} {self.table.line(int(self.rows[i]))}" for i in shown]
        named = zip(self.row_names(shown), lines, strict=True)
        parts = [f"{shortened(name)} ({line})" if name else line for name, line in named]
        parts += [f"{len(points) - len(shown)} more"] * (len(points) > len(shown))
        listed = " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))
        return str(fault).replace(_core.listed_rows(points), listed)
