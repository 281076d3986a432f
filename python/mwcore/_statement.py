"""A problem as the caller states it: read once for the core, and kept to explain its results."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mwcore import _core
from mwcore._convert import Floats, Points, as_flag, as_float, as_vector
from mwcore._costs import column_indices, is_precomputed, read_costs
from mwcore._frames import check_order_of_index, read_points
from mwcore._request import Distance, make_problem
from mwcore._result import Result, make_result, pass_on_warnings
from mwcore._tables import is_pandas


class Statement:
    """The points or costs of one call, to which its other tables are matched."""

    def __init__(self, points: Any, distance: Distance, weights: ArrayLike | None = None) -> None:
        self._given = points
        self._distance = distance
        self._precomputed = is_precomputed(distance)
        self._sites: Any = None
        self._candidates: Floats | None = None
        self.array: Points
        self.array, self.columns = (
            read_costs(points, weights)
            if self._precomputed
            else read_points(points, distance, weights)
        )
        self.problem = make_problem(self.array, distance, weights)

    @property
    def center_width(self) -> int:
        """The number of values that give one center to the core."""
        return 1 if self._precomputed else int(self.array.shape[1])

    def centers(self, value: Any, name: str) -> Any:
        """`fixed`, `init` and the like in the core's terms, or None."""
        if self._precomputed:
            return column_indices(value, name, self.columns.names)
        return self.columns.centers(value, name, self.array)

    def set_sites(self, sites: Any, site_costs: ArrayLike | None) -> None:
        self._sites = sites
        if isinstance(sites, str):
            self.problem.set_sites(sites.encode(errors="replace").decode())
        elif sites is not None:
            if self._precomputed:
                raise ValueError("with precomputed costs the columns are the sites; omit sites")
            self._candidates = self.centers(sites, "sites").copy()
            self.problem.set_sites(self._candidates)
        if site_costs is not None:
            self.problem.site_costs = self._for_each_site(site_costs, "site_costs")

    def set_limits(
        self,
        capacity: ArrayLike | None,
        min_load: ArrayLike | None,
        demands: ArrayLike | None,
        split: bool,
        max_distance: float | None,
    ) -> None:
        problem = self.problem
        problem.capacity = self._load_limit(capacity, "capacity")
        problem.min_load = self._load_limit(min_load, "min_load")
        if demands is not None:
            if is_pandas(self._given, "DataFrame", "Series"):
                check_order_of_index(
                    self._given.index, demands, "demands", "points", "points.index"
                )
            problem.demands = as_vector(demands, "demands")
        problem.split = as_flag(split, "split")
        if max_distance is not None:
            problem.max_distance = as_float(max_distance, "max_distance")

    def _load_limit(self, value: ArrayLike | None, name: str) -> _core.LoadLimit | None:
        if value is None:
            return None
        if isinstance(value, np.ndarray) and value.ndim == 0:
            value = value.item()
        if np.isscalar(value):
            return _core.LoadLimit.common(as_float(value, name))
        return _core.LoadLimit.each(self._for_each_site(value, name))

    def _for_each_site(self, values: ArrayLike, name: str) -> Floats:
        """By position, with a warning if pandas would pair them with the sites otherwise."""
        sites = self._sites
        owner, table = ("points", self._given) if isinstance(sites, str) else ("sites", sites)
        if self._precomputed and is_pandas(self._given, "DataFrame"):
            check_order_of_index(self._given.columns, values, name, "sites", "costs.columns")
        elif is_pandas(table, "DataFrame", "Series"):
            check_order_of_index(table.index, values, name, owner, f"{owner}.index")
        return as_vector(values, name)

    def results(self, natives: list[_core.Result]) -> list[Result]:
        """Passes their warnings on. Later changes to the caller's arrays do not reach them."""
        pass_on_warnings(natives)
        weights = None if self.problem.weights is None else self.problem.weights.copy()
        return [
            make_result(
                native,
                native.take_assignment(),
                self.problem,
                self._distance,
                weights,
                self.columns,
                candidates=self._candidates,
                cost_columns=self.array.shape[1] if self._precomputed else 0,
            )
            for native in natives
        ]
