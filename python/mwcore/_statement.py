"""A problem as the caller states it: read once for the core, and kept to explain its results."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mwcore import _core
from mwcore._columns import column_names, is_pandas
from mwcore._convert import Floats, Points, as_flag, as_float, as_vector
from mwcore._costs import (
    as_costs,
    column_indices,
    is_precomputed,
    read_costs,
    warn_of_similarities,
)
from mwcore._fixed_sites import FixedSites
from mwcore._frames import (
    check_order_of_index,
    check_row_order,
    permuted,
    read_points,
    stated_distance,
    warn,
)
from mwcore._joining import JoinedSites
from mwcore._named_columns import OF_SITES, with_columns_read
from mwcore._native_results import make_result, pass_on_warnings
from mwcore._request import Distance, make_problem, set_centers
from mwcore._result import Result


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

    def __init__(self, arguments: Mapping[str, Any]) -> None:
        """From those of a public function, by name. `median` has only the first three."""
        given = with_columns_read(arguments)
        self._given = points = given["points"]
        self.distance: Distance = stated_distance(points, given["distance"])
        self._precomputed = is_precomputed(self.distance)
        self._sites: Any = None
        self._candidates: Floats | None = None
        self._joined: JoinedSites | None = None
        self._lists: dict[str, Floats] = {}  # the arguments with a value for each site
        self._freight: Points | None = None
        self.array: Points
        self.array, self.columns = (
            read_costs(points, given["weights"])
            if self._precomputed
            else read_points(points, self.distance, given["weights"])
        )
        if self._precomputed:
            warn_of_similarities(self.array)
        self.problem = make_problem(self.array, self.distance, given["weights"])
        self.fixed_sites = FixedSites(self.problem)
        if "sites" not in given:
            return
        counts = {name: given.get(name) for name in ("k", "penalty", "max_k")}
        fixed = self.centers(given["fixed"], "fixed")
        set_centers(self.problem, self.center_width, fixed=fixed, **counts)
        self._set_sites(given)
        self._set_goal(given["goal"], given["max_unserved"], given["unserved_cost"])
        self._set_limits(given)
        self._set_money(given)
        if self.places is not None:
            self.fixed_sites.merge(self.places, self._joined, self._lists, self._freight)

    @property
    def center_width(self) -> int:
        """The number of values that give one center to the core."""
        return 1 if self._precomputed else int(self.array.shape[1])

    @property
    def places(self) -> Points | None:
        """Of the candidate sites, if they have any."""
        are_points = isinstance(self._sites, str) and not self._precomputed
        return self.array if are_points else self._candidates

    def centers(self, value: Any, name: str) -> Any:
        """`fixed`, `init` and the like in the core's terms, or None."""
        if self._precomputed:
            return column_indices(value, name, self.columns.names)
        return self.columns.centers(value, name, self.array)

    def check_row_order(self, values: Any, name: str) -> None:
        check_row_order(self._given, values, name)

    def _set_sites(self, given: Mapping[str, Any]) -> None:
        sites = given["sites"]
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
        for name in OF_SITES:
            if given[name] is not None:
                setattr(self.problem, name, self._for_each_site(given[name], name))

    def _set_goal(self, goal: object, max_unserved: object, unserved_cost: Any) -> None:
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

    def _set_limits(self, given: Mapping[str, Any]) -> None:
        problem = self.problem
        problem.capacity = _one_or_each(given["capacity"], "capacity", self._for_each_site)
        problem.min_load = _one_or_each(given["min_load"], "min_load", self._for_each_site)
        if given["demands"] is not None:
            problem.demands = self._for_each_point(given["demands"], "demands")
        problem.split = as_flag(given["split"], "split")
        if given["max_distance"] is not None:
            problem.max_distance = as_float(given["max_distance"], "max_distance")

    def _set_money(self, given: Mapping[str, Any]) -> None:
        problem, freight = self.problem, given["freight"]
        problem.circuity = as_float(given["circuity"], "circuity")
        if (rate := _one_or_each(given["rate"], "rate", self._for_each_point)) is not None:
            problem.rate = rate
        problem.handling_costs = _one_or_each(
            given["handling_costs"], "handling_costs", self._for_each_site
        )
        if freight is not None:
            self._check_freight_order(freight)
            self._freight = as_costs(freight, "freight")
            problem.set_freight(self._freight)

    def _check_freight_order(self, freight: Any) -> None:
        """It is paired by position, so its labels must not say otherwise."""
        own = self.columns.names if self._precomputed else self._site_index()
        ours = [] if own is None else [str(label) for label in own]
        theirs = (column_names(freight) or [])[-len(ours) :]
        if theirs != ours and sorted(theirs) == sorted(ours):
            warn(
                "freight has the sites in another order, but is paired with them by position; "
                "reorder its columns"
            )
        both = is_pandas(freight, "DataFrame") and is_pandas(self._given, "DataFrame", "Series")
        if both and permuted(self._given.index, freight.index):
            self.check_row_order(freight.iloc[:, 0], "freight")

    def _for_each_point(self, values: ArrayLike, name: str) -> Floats:
        self.check_row_order(values, name)
        return as_vector(values, name)

    def _site_index(self) -> Any:
        """The labels that pandas has for the sites, or None."""
        if self._precomputed:
            return self._given.columns if is_pandas(self._given, "DataFrame") else None
        table = self._given if isinstance(self._sites, str) else self._sites
        return table.index if is_pandas(table, "DataFrame", "Series") else None

    def _for_each_site(self, values: ArrayLike, name: str) -> Floats:
        """By position, with a warning if pandas would pair them with the sites otherwise."""
        if (index := self._site_index()) is not None:
            owner = "points" if isinstance(self._sites, str) else "sites"
            source = "costs.columns" if self._precomputed else f"{owner}.index"
            check_order_of_index(index, values, name, owner, source)
        self._lists[name] = as_vector(values, name)
        return self._lists[name]

    def results(self, natives: list[_core.Result]) -> list[Result]:
        """Passes their warnings on. Later changes to the caller's arrays do not reach them."""
        pass_on_warnings(natives)
        problem = self.problem
        weights = None if problem.weights is None else problem.weights.copy()
        index = self._given.index if is_pandas(self._given, "DataFrame", "Series") else None
        known: dict[str, Any] = {
            "_candidates": self._candidates,
            "_cost_columns": self.array.shape[1] if self._precomputed else 0,
            "_demands": None if problem.demands is None else problem.demands.copy(),
            "_index": None if _is_default(index) else index,
            "_index_names": () if index is None else tuple(index.names),
            "_money": self._freight is not None
            or problem.handling_costs is not None
            or bool((problem.rate.values != 1).any()),
        }
        results = [
            make_result(
                native,
                native.take_assignment(),
                problem,
                self.distance,
                weights,
                self.columns,
                **known,
            )
            for native in natives
        ]
        return [self._with_site_labels(self.fixed_sites.restore(result)) for result in results]

    def _with_site_labels(self, result: Result) -> Result:
        labels = self.columns.names if self._precomputed else self._site_index()
        if labels is None or result.sites is None or _is_default(labels):
            return result
        sites = result.sites.copy()
        sites[: len(self.fixed_sites.twins)] = self.fixed_sites.twins
        named: Any = np.asarray(labels, dtype=object) if self._precomputed else labels
        found = zip(named[np.maximum(sites, 0)].tolist(), sites >= 0, strict=True)
        return replace(result, _site_labels=[label if known else None for label, known in found])


def _is_default(index: Any) -> bool:
    """Whether a pandas index only counts the rows from 0."""
    return is_pandas(index, "RangeIndex") and (index.start, index.step, index.name) == (0, 1, None)
