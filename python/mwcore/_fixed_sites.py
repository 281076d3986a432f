"""A fixed center that is also a site pays that site's cost, and the core is not offered it."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from mwcore import _core
from mwcore._convert import Floats, Points
from mwcore._frames import warn
from mwcore._joining import JoinedSites, twin_sites
from mwcore._named_columns import OF_CENTERS, OF_SITES
from mwcore._result import Result


class FixedSites:
    """Changes a complete problem, and then its results back."""

    def __init__(self, problem: _core.Problem) -> None:
        self._problem = problem
        self.twins = np.empty(0, np.intp)  # for each fixed center, the site that it is or -1
        self.offered: NDArray[np.intp] | None = None  # the sites left, if there are twins
        self._costs: Floats | None = None  # for each fixed center
        self._counts_fixed = False  # only limits set k, and no site is left to choose

    def merge(
        self,
        places: Points,
        joined: JoinedSites | None,
        lists: Mapping[str, Floats],
        freight: Points | None,
    ) -> None:
        """`lists` are the arguments that have a value for each site."""
        problem, fixed = self._problem, self._problem.fixed
        if fixed is None or not _are_sound(fixed, places, lists, freight):
            return
        self.twins = twins = twin_sites(fixed, places) if joined is None else joined.twins
        both = np.flatnonzero(twins >= 0)
        if joined is not None and joined.fixed_costs is not None:
            self._costs = joined.fixed_costs
        elif "site_costs" in lists:
            self._costs = np.where(twins >= 0, lists["site_costs"][twins], 0)
        if not len(both):
            return
        self.offered = offered = np.delete(np.arange(len(places)), twins[both])
        self._check_count(problem.k or 0)
        # Without a site to offer, a stand-in takes the first one's column.
        kept = np.append(np.arange(len(fixed)), len(fixed) + (offered if len(offered) else 0))
        if freight is not None:
            problem.set_freight(freight[:, kept])
        for name in filter(lists.__contains__, OF_SITES):
            setattr(problem, name, lists[name][offered])
        for name in filter(lists.__contains__, OF_CENTERS):
            setattr(problem, name, _core.LoadLimit.each(lists[name][kept]))
            own, theirs = lists[name][both], lists[name][len(fixed) + twins[both]]
            for at in np.flatnonzero(own != theirs)[:1]:
                warn(
                    f"fixed center {both[at]} is also site {twins[both[at]]}, and has one {name}: "
                    f"its own {own[at]:g}, not the site's {theirs[at]:g}"
                )
        if len(offered):
            problem.set_sites(np.asarray(places[offered], dtype=np.float64))
        else:
            self._offer_a_useless_site(fixed, freight)

    def restore(self, result: Result) -> Result:
        self._check_count(result.k)
        if self.offered is not None and result.sites is not None:
            chosen = result.sites >= 0
            result.sites[chosen] = self.offered[result.sites[chosen]]
        solved = result.status not in ("infeasible", "evaluated")
        if self._counts_fixed and result._goal == "sum" and solved:
            fewest = None if result.goal_bound is None else float(result.k)
            result = replace(result, goal_value=float(result.k), goal_bound=fewest)
        if self._costs is None or result._site_costs is None:
            return result
        result._site_costs[: len(self._costs)] = self._costs
        return result._with_site_cost(float(self._costs.sum()))

    def _offer_a_useless_site(self, fixed: Floats, freight: Points | None) -> None:
        """The core needs a site. This one has a cost and no room, and copies a fixed center."""
        problem = self._problem
        sets_k = (problem.k, problem.penalty, problem.site_costs, problem.closing_costs)
        limited = problem.capacity is not None or problem.max_distance is not None
        self._counts_fixed = limited and all(value is None for value in sets_k)
        problem.set_sites(fixed[:1].copy())
        problem.site_costs, problem.closing_costs = np.ones(1), None
        if freight is not None:
            problem.set_freight(freight[:, [*range(len(fixed)), 0]])
        for name in OF_CENTERS:
            if (limit := getattr(problem, name)) is not None:
                own = np.resize(limit.values, len(fixed))
                last = own[0] if name == "handling_costs" else 0
                setattr(problem, name, _core.LoadLimit.each(np.append(own, last)))

    def _check_count(self, k: int) -> None:
        if self.offered is not None and k > (most := len(self.twins) + len(self.offered)):
            raise ValueError(
                f"k is {k}, but the fixed centers and the other sites are only {most}; "
                "a fixed center that is also a site counts once"
            )


def _are_sound(
    fixed: Floats, places: Points, lists: Mapping[str, Floats], freight: Points | None
) -> bool:
    """If not, the core names the fault, by the caller's own positions."""
    for name, values in lists.items():
        count = len(places) + len(fixed) * (name in OF_CENTERS)
        valid = (values >= 0) & (np.isfinite(values) | (name == "capacity"))
        if len(values) != count or not valid.all():
            return False
    if freight is not None and (
        freight.shape[1] != len(fixed) + len(places) or not (freight >= 0).all()
    ):
        return False
    alike = fixed.size > 0 and fixed.shape[1] == places.shape[1]
    return alike and bool(np.isfinite(places).all())
