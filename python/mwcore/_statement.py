"""A problem as the caller states it: read once for the core, and kept to explain its results."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mwcore import _core
from mwcore._columns import is_pandas
from mwcore._convert import Floats, Points, as_flag, as_float, as_vector
from mwcore._costs import column_indices, is_precomputed, read_costs, warn_of_similarities
from mwcore._frames import check_order_of_index, check_row_order, read_points, warn
from mwcore._joining import JoinedSites, twin_sites
from mwcore._request import Distance, make_problem
from mwcore._result import Result, make_result, pass_on_warnings


def _one_or_each(
    value: ArrayLike | None, name: str, each: Callable[[ArrayLike, str], Floats]
) -> _core.LoadLimit | None:
    if value is None:
        return None
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if np.isscalar(value):
        return _core.LoadLimit.common(as_float(value, name))
    return _core.LoadLimit.each(each(value, name))


class Statement:
    """The points or costs of one call, to which its other tables are matched."""

    def __init__(self, points: Any, distance: Distance, weights: ArrayLike | None = None) -> None:
        self._given = points
        self._distance = distance
        self._precomputed = is_precomputed(distance)
        self._sites: Any = None
        self._candidates: Floats | None = None
        self._joined: JoinedSites | None = None
        self._lists: dict[str, Floats] = {}  # the arguments with a value for each site
        self._offered: NDArray[np.intp] | None = None  # the sites left, if some are fixed centers
        self._fixed_cost = 0.0
        self._counts_fixed = False  # only limits set k, and no site is left to choose
        self.array: Points
        self.array, self.columns = (
            read_costs(points, weights)
            if self._precomputed
            else read_points(points, distance, weights)
        )
        if self._precomputed:
            warn_of_similarities(self.array)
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
        if isinstance(sites, JoinedSites):
            self._joined, sites = sites, sites.sites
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

    def set_goal(self, goal: object, max_unserved: object, unserved_cost: Any) -> None:
        goals = _core.Goal.__members__
        if not isinstance(goal, str) or goal not in goals:
            raise ValueError(f"goal must be 'sum', 'worst' or 'covered', not {goal!r}")
        self.problem.goal = goals[goal]
        if isinstance(max_unserved, str):
            self.problem.set_max_unserved(max_unserved.encode(errors="replace").decode())
        else:
            self.problem.set_max_unserved(as_float(max_unserved, "max_unserved"))
        self.problem.unserved_cost = _one_or_each(
            unserved_cost, "unserved_cost", self._for_each_point
        )

    def set_limits(
        self,
        capacity: ArrayLike | None,
        min_load: ArrayLike | None,
        demands: ArrayLike | None,
        split: bool,
        max_distance: float | None,
    ) -> None:
        """Comes after the centers and the sites, and completes the problem."""
        problem = self.problem
        problem.capacity = _one_or_each(capacity, "capacity", self._for_each_site)
        problem.min_load = _one_or_each(min_load, "min_load", self._for_each_site)
        if demands is not None:
            problem.demands = self._for_each_point(demands, "demands")
        problem.split = as_flag(split, "split")
        if max_distance is not None:
            problem.max_distance = as_float(max_distance, "max_distance")
        self._merge_fixed_sites()

    def _merge_fixed_sites(self) -> None:
        """A fixed center that is a site pays that site's cost, and the core is not offered it."""
        problem, fixed = self.problem, self.problem.fixed
        are_points = isinstance(self._sites, str) and not self._precomputed
        places = self.array if are_points else self._candidates
        if places is None or fixed is None or not self._are_sound(fixed, places):
            return
        twins = twin_sites(fixed, places) if self._joined is None else self._joined.twins
        both = np.flatnonzero(twins >= 0)
        costs = self._lists.get("site_costs")
        if self._joined is not None and self._joined.fixed_costs is not None:
            self._fixed_cost = float(self._joined.fixed_costs.sum())
        elif costs is not None:
            self._fixed_cost = float(costs[twins[both]].sum())
        if not len(both):
            return
        self._offered = offered = np.delete(np.arange(len(places)), twins[both])
        self._check_count(problem.k or 0)
        if len(offered):
            problem.set_sites(np.asarray(places[offered], dtype=np.float64))
            problem.site_costs = None if costs is None else costs[offered]
        for name in sorted(self._lists.keys() - {"site_costs"}):
            own, others = np.split(self._lists[name], [len(fixed)])
            setattr(problem, name, _core.LoadLimit.each(np.concatenate([own, others[offered]])))
            for f in both[own[both] != others[twins[both]]][:1]:
                warn(
                    f"fixed center {f} is also site {twins[f]}, and has one {name}: its own "
                    f"{own[f]:g}, not the site's {others[twins[f]]:g}"
                )
        if not len(offered):
            self._offer_a_useless_site(fixed)

    def _offer_a_useless_site(self, fixed: Floats) -> None:
        """The core needs a site. This one has a cost, no room, and a center there already."""
        problem = self.problem
        sets_k = (problem.k, problem.penalty, problem.site_costs)
        limited = problem.capacity is not None or problem.max_distance is not None
        self._counts_fixed = limited and all(value is None for value in sets_k)
        problem.set_sites(fixed[:1].copy())
        problem.site_costs = np.ones(1)
        for name in ("capacity", "min_load"):
            if (limit := getattr(problem, name)) is not None:
                values = np.append(np.resize(limit.values, len(fixed)), 0)
                setattr(problem, name, _core.LoadLimit.each(values))

    def _are_sound(self, fixed: Floats, places: Points) -> bool:
        """If not, the core names the fault, by the caller's own positions."""
        for name, values in self._lists.items():
            count = len(places) + len(fixed) * (name != "site_costs")
            valid = (values >= 0) & (np.isfinite(values) | (name == "capacity"))
            if len(values) != count or not valid.all():
                return False
        alike = fixed.size > 0 and fixed.shape[1] == places.shape[1]
        return alike and bool(np.isfinite(places).all())

    def _check_count(self, k: int) -> None:
        if self._offered is None or self.problem.fixed is None:
            return
        if k > (most := len(self.problem.fixed) + len(self._offered)):
            raise ValueError(
                f"k is {k}, but the fixed centers and the other sites are only {most}; "
                "a fixed center that is also a site counts once"
            )

    def _for_each_point(self, values: ArrayLike, name: str) -> Floats:
        check_row_order(self._given, values, name)
        return as_vector(values, name)

    def _for_each_site(self, values: ArrayLike, name: str) -> Floats:
        """By position, with a warning if pandas would pair them with the sites otherwise."""
        sites = self._sites
        owner, table = ("points", self._given) if isinstance(sites, str) else ("sites", sites)
        if self._precomputed and is_pandas(self._given, "DataFrame"):
            check_order_of_index(self._given.columns, values, name, "sites", "costs.columns")
        elif is_pandas(table, "DataFrame", "Series"):
            check_order_of_index(table.index, values, name, owner, f"{owner}.index")
        self._lists[name] = as_vector(values, name)
        return self._lists[name]

    def results(self, natives: list[_core.Result]) -> list[Result]:
        """Passes their warnings on. Later changes to the caller's arrays do not reach them."""
        pass_on_warnings(natives)
        weights = None if self.problem.weights is None else self.problem.weights.copy()
        results = [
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
        return [self._with_fixed_sites(result) for result in results]

    def _with_fixed_sites(self, result: Result) -> Result:
        """Undoes `_merge_fixed_sites`."""
        self._check_count(result.k)
        if self._offered is not None and result.sites is not None:
            chosen = result.sites >= 0
            result.sites[chosen] = self._offered[result.sites[chosen]]
        if self._counts_fixed and result._goal == "sum" and result.status != "infeasible":
            fewest = None if result.goal_bound is None else float(result.k)
            result = replace(result, goal_value=float(result.k), goal_bound=fewest)
        if not (paid := self._fixed_cost):
            return result
        bound = None if result.lower_bound is None else result.lower_bound + paid
        total = result.penalized_objective + paid
        result = replace(result, penalized_objective=total, lower_bound=bound)
        if result._goal != "sum":  # with site costs, "sum" is never the fewest centers
            return result
        return replace(result, goal_value=total, goal_bound=bound)
