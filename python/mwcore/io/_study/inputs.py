"""What the files say, as the solver and the reports need it, with or without coordinates."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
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
from mwcore.io._study.amounts import CENTER_AMOUNTS
from mwcore.io._study.assumptions import stated
from mwcore.io._study.order_lines import OrderLines
from mwcore.io._study.statuses import BARRED

_MOST_NAMED_ROWS = 10


@dataclass(frozen=True)
class Candidates:
    """All the sites that are listed, whether or not a plan may use them."""

    points: Floats  # in the file's units; without columns if the places are unknown
    costs: Floats | None
    names: Callable[[Sequence[int]], list[str]]  # of these sites; a line stands in for a blank
    are_points: bool = False
    status: NDArray[np.intp] | None = None  # a `Status` for each, if it is known which exist
    closing_costs: Floats | None = None

    @property
    def offered(self) -> NDArray[np.intp]:
        """Those that a plan may use."""
        if self.status is None:
            return np.arange(len(self.points))
        return np.flatnonzero(~np.isin(self.status, BARRED))


@dataclass(frozen=True)
class Network:
    """The centers that are given: the fixed ones, and then those at these `sites`."""

    sites: NDArray[np.intp]
    labels: NDArray[np.intp] | None  # each point's center by --current, or -1 for a blank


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
    fixed_numbers: Sequence[str] = ()  # in a file of --centers
    twins: NDArray[np.intp]  # for each fixed center, the candidate that it is, or -1
    fixed_costs: Floats | None = None  # for each fixed center, if sites have costs
    notes: list[str]
    warnings: list[str]
    limits: dict[str, Any]  # and prices, as arguments of `solve`
    network: Network | None = None
    order_lines: OrderLines | None = None  # with --sum-by; `rows` then has the first of each point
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

    @property
    def baseline(self) -> "Inputs":
        """The inputs that have today's `network`."""
        return self

    @property
    def may_leave_out(self) -> bool:
        priced = self.limits["unserved_cost"] is not None
        return priced or bool(self.limits["max_unserved"]) or self.limits["goal"] == "covered"

    @property
    def members(self) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """All the table's rows that are used, and the point of each."""
        if self.order_lines is None:
            return self.rows, np.arange(len(self.rows))
        return self.order_lines.rows, self.order_lines.owns

    def lines_of(self, points: NDArray[np.intp]) -> list[int]:
        rows, owners = self.members
        return list(map(self.table.line, rows[np.isin(owners, points)].tolist()))

    def problem(self, *, every_site: bool = False) -> dict[str, Any]:
        """The arguments of `solve` and `sweep` that come from the files.

        With `every_site` they are those of `evaluate`: no site is excluded, and no center is free.
        """
        sites, problem = self.candidates, {"weights": self.weights, "distance": self.distance}
        count = 0 if sites is None else len(sites.points)
        offered = np.arange(count) if sites is None or every_site else sites.offered
        problem |= self.limits | self._places(offered)
        if sites is not None:
            paid = {"site_costs": sites.costs, "closing_costs": sites.closing_costs}
            problem |= {name: costs[offered] for name, costs in paid.items() if costs is not None}
        if sites is not None or every_site:
            leading = 0 if self.distance == "precomputed" else len(self.fixed)
            centers = np.concatenate([np.arange(leading), leading + offered])
            for name, _ in CENTER_AMOUNTS.values():
                if isinstance(problem[name], np.ndarray):
                    problem[name] = self.limits[name][centers]
        return {name: value for name, value in problem.items() if value is not None}

    @abstractmethod
    def _places(self, offered: NDArray[np.intp]) -> dict[str, Any]:
        """The arguments for the points, the fixed centers and these sites."""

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
    def for_each_center(self, fixed: Floats, others: Floats | float) -> Floats:
        """A limit or a price in the order that `solve` takes."""

    def assumptions(self) -> list[tuple[str, str | float]]:
        """The files, columns, rates and limits, each under a label, for a report."""
        return list(stated(self.options, self.names, self.cost_name or self.distance))

    def listed_fixed(self, centers: Iterable[int]) -> str:
        names = self.fixed_names or [""] * len(self.twins)
        return _names.listed([names[f] or f"fixed center {f}" for f in centers])

    def listed_sites(self, sites: NDArray[np.intp]) -> str:
        return (
            "" if self.candidates is None else _names.listed(self.candidates.names(sites.tolist()))
        )

    def sites(self, result: Result) -> NDArray[np.intp]:
        """Each center's index among the candidates, or -1."""
        sites = np.full(result.k, -1) if result.sites is None else result.sites.astype(np.intp)
        if self.candidates is not None and result.status != "evaluated":
            sites = self.candidates.offered[sites]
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
