"""A result in the user's terms."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from mwcore._changes import Changes, changes_between
from mwcore._convert import Floats
from mwcore._figures import located
from mwcore._joining import twin_sites
from mwcore._result import Result
from mwcore._tables.columns import centers_table
from mwcore._tables.service import Service
from mwcore.io._study.inputs import Inputs


class Plan:
    """A result's centers in the file's units, and what each of them serves.

    Only `data` and `result` have a meaning unless it is `feasible`. `today` is the baseline.
    """

    def __init__(self, data: Inputs, result: Result, today: "Plan | None" = None) -> None:
        self.data = data
        self.today = today
        self.changes: Changes | None = None
        self.result = result
        self.feasible = result.status != "infeasible"
        if not self.feasible:
            return
        self.centers = data.centers(result)
        self.sites = data.sites(result)
        self.fixed = np.arange(result.k) < len(data.fixed)
        self.capacities = result._capacities
        service = Service(result)
        self.flows, self.flow_distances = service.flows, service.distances
        self.mean_distance = service.mean_distance
        served = centers_table(service)
        self.mean_distances, self.max_distances = (
            np.where(np.isnan(distances), 0, distances)  # for a center that serves nobody
            for distances in (served["mean_distance"], served["max_distance"])
        )
        priced = data.candidates is not None and data.candidates.costs is not None
        self.site_costs: Floats | None = served["site_cost"] if priced else None
        self.left_out = np.flatnonzero(result.labels < 0)
        if today is not None:
            kept = self._kept(today)
            self.changes = changes_between(today.result, result, kept, today.labels, self.labels)

    def _kept(self, today: "Plan") -> NDArray[np.intp]:
        """For each of today's centers the one here at its site, or else at its place; or -1."""
        if self.data.candidates is None:
            kept = twin_sites(today.centers, self.centers)
        else:
            at_site = {site: j for j, site in enumerate(self.sites.tolist())}
            kept = np.array([at_site.get(site, -1) for site in today.sites.tolist()])
        kept[today.fixed] = np.flatnonzero(self.fixed)
        return kept

    @property
    def unserved_cost(self) -> float:
        """What is paid for the points that are left out."""
        return self.result.breakdown["unserved"]

    @cached_property
    def _nearest_rows(self) -> tuple[list[str], Floats]:
        return self.data.nearest_rows(self.result)

    @property
    def nearest(self) -> list[str]:
        """For each center, the name of the nearest row."""
        return self._nearest_rows[0]

    @cached_property
    def whereabouts(self) -> list[str]:
        """For each center "X" if it stands at that row, or else "36 km from X"."""
        unit = "km" * (self.data.distance == "great_circle")
        scale = self.mean_distance / (self.data.limits["circuity"] or 1)
        rows = zip(*self._nearest_rows, strict=True)
        return [located(name, float(gap), unit, scale) for name, gap in rows]

    @cached_property
    def labels(self) -> list[str]:
        """For each center its own name, or else its whereabouts."""
        return [name or self.whereabouts[j] for j, name in enumerate(self.names)]

    @cached_property
    def names(self) -> list[str]:
        """One for each center: of its site or of the fixed center, or empty."""
        names = self.data.fixed_names or [""] * len(self.data.fixed)
        if self.data.candidates is None:
            return names + [""] * (self.result.k - len(names))
        sites = self.data.candidates.names(np.maximum(self.sites, 0).tolist())
        own = names + [""] * (self.result.k - len(names))
        every = zip(own, sites, self.sites >= 0, strict=True)
        return [name or site * bool(is_site) for name, site, is_site in every]

    @cached_property
    def unused(self) -> NDArray[np.intp]:
        """The candidates without a center."""
        count = 0 if self.data.candidates is None else len(self.data.candidates.points)
        return np.setdiff1d(np.arange(count), self.sites)
