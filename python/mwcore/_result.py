"""What a solve returns."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from os import PathLike
from typing import TYPE_CHECKING, Any, ClassVar, Literal, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mwcore._convert import Floats, Labels, Points, as_float
from mwcore._costs import is_precomputed, predict_from_costs
from mwcore._frames import Columns
from mwcore._infeasible import Infeasible
from mwcore._request import Distance, nearest_centers
from mwcore._sparse import is_large, is_sparse
from mwcore._state import Added, Stored, public
from mwcore._violation import Violation

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

    from mwcore._pictures.map import Map

FLOW = np.dtype([("point", np.int32), ("center", np.int32), ("share", np.float64)])

KINDS = ("transport", "handling", "sites", "penalty", "unserved")  # of cost


@public
@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result(Stored):
    """The centers that a solve found, and how they serve its points.

    Attributes:
        centers: One in each row, the fixed ones first. The columns are those of the points;
            precomputed costs give none.
        labels: Each point's nearest center; a tie goes to the lowest index. With `freight` or
            `handling_costs`, the cheapest. Under `capacity` or `min_load`, the center that serves
            it, or its greatest share. -1 if it is left out.
        distances: From each point to that center; for a point that is split, the mean by share;
            for one that is left out, to the nearest center.
        loads: The demand that each center serves.
        objective: The weighted sum of `distances`, over the points that are served.
        penalized_objective: The sum of `breakdown`. Without prices and a penalty, the objective.
        breakdown: The cost by kind: "transport", "handling", "sites" with the closing costs,
            "penalty" and "unserved".
        violations: From `evaluate`, each limit that the plan breaks. Empty from `solve`.
        status: Why the solve ended; "optimal" if `max_gap` was given and met; "evaluated" for a
            given plan. Only a sweep gives "infeasible", for a k without a solution: the centers
            are then NaN, the labels -1, and the distances and objectives infinite.
        iterations: Of the run that won.
        history: A record array of `iteration`, `objective` and `k` as that run went. Its last
            row is the result, and the only one where rates or handling costs differ.
        sites: Each center's index among the candidate sites, or None if there are none or the
            result is infeasible. A fixed center has -1, but a fixed column of costs its index.
        lower_bound: With `certify`, no solution has a lower `penalized_objective`. Where the data
            or the limits have chosen k, none with that k; under a goal, none that is as good in it.
        goal_value: What was made least first: `penalized_objective`; k, if only the limits set
            it; with the goal "worst" the greatest distance of a served point; with "covered" the
            weight left out.
        goal_bound: With `certify`, no solution has a lower `goal_value`.
        unserved: The share of the weight that is left out, from 0 to 1.
        k_candidates: If the data chose k, a record array of each `k` that was weighed, its
            `silhouette`, and the share of its clusters that a valley has `separated` from their
            nearest. Otherwise None.
        silhouette: In a sweep, the mean silhouette of the points that are served, on a sample if
            they are many. None for one cluster, and for costs that are not among the points.
        events: For a published method, a record array of the centers that it dropped, in order:
            `iteration`; `kind`, "deletion" or "merge"; `center`; and the center that it was merged
            `into`, or -1. Both go by their rows at the start. None for the search.
        center_history: With the method's `keep_centers`, the centers at the start and after each
            iteration, as (iterations + 1, k at the start, n). One that is dropped becomes NaN; the
            others are `centers` in the end, in that order.
    """

    centers: Floats
    labels: Labels
    distances: Floats
    loads: Floats
    objective: float
    penalized_objective: float
    status: Literal[
        "converged", "max_iter", "time_limit", "stopped", "infeasible", "optimal", "evaluated"
    ]
    iterations: int
    history: "np.recarray[Any, Any]"
    sites: Labels | None = None
    lower_bound: float | None = None
    goal_value: float = math.nan
    unserved: float = 0.0
    k_candidates: "np.recarray[Any, Any] | None" = None
    silhouette: float | None = None
    events: "np.recarray[Any, Any] | None" = None
    center_history: Floats | None = None
    goal_bound: float | None = None
    breakdown: Mapping[str, float] = field(default_factory=dict)
    violations: tuple[Violation, ...] = ()
    _distance: Distance
    _weights: Floats | None
    _fixed: int
    _names: tuple[str, ...] | None = None
    _longitude_first: bool = False
    _crs: str | None = None
    _candidates: Floats | None = None  # the places given as `sites`, in the core's order
    _cost_columns: int = 0
    _shares: "NDArray[np.void] | None" = None  # the flows of the points that are split
    _capacities: Floats | None = None  # for each center
    _max_distance: float | None = None
    _split_distances: Floats | None = None  # for each of `_shares`
    _goal: str = "sum"
    _money: bool = False  # whether rates, freight or handling costs were given
    _circuity: float = 1.0
    _demands: Floats | None = None  # unless they are the weights
    _transport_costs: Floats | None = None  # for each point, unless it is weight times distance
    _split_costs: Floats | None = None  # the same for each of `_shares`
    _handling_costs: Floats | None = None  # for each center, and so the next
    _site_costs: Floats | None = None
    _closing_cost: float = 0.0
    _index: Any = None  # of the points' frame, unless that counts from 0; an array in a pickle
    _index_names: tuple[Any, ...] = ()
    _site_labels: list[Any] | None = None  # for each center, from the sites' frame

    _ADDED: ClassVar[Added] = {
        2: {
            "sites": None,
            "lower_bound": None,
            "_names": None,
            "_longitude_first": False,
            "_crs": None,
            "_candidates": None,
            "_cost_columns": 0,
            "_shares": None,
            "_capacities": None,
            "_max_distance": None,
        },
        3: {
            "_split_distances": None,
            "_goal": "sum",
            "k_candidates": None,
            "silhouette": None,
            "events": None,
            "center_history": None,
        },
        4: {"goal_bound": None},
    }

    def __post_init__(self) -> None:
        """Without a breakdown, as before format 5, what is not transport cannot be told apart."""
        if not self.breakdown:
            rest = 0.0 if self.status == "infeasible" else self.penalized_objective - self.objective
            kind = "sites" if self.sites is not None else "unserved" if self.unserved else "penalty"
            costs = dict.fromkeys(KINDS, 0.0) | {"transport": self.objective, kind: rest}
            object.__setattr__(self, "breakdown", costs)

    def __getstate__(self) -> dict[str, Any]:
        index = None if self._index is None else np.asarray(self._index)
        return super().__getstate__() | {"_index": index}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Before format 3, a result served every point or none, and did not record its goal."""
        implied = {
            "goal_value": state.get("penalized_objective"),
            "unserved": float(state.get("status") == "infeasible"),
        }
        super().__setstate__(implied | state)

    @property
    def k(self) -> int:
        """The number of centers."""
        return len(self.centers)

    @property
    def gap(self) -> float | None:
        """The share of `penalized_objective` by which it lies above `lower_bound`."""
        if self.lower_bound is None:
            return None
        return (self.penalized_objective - self.lower_bound) / (self.penalized_objective or 1)

    @property
    def flows(self) -> "np.recarray[Any, Any]":
        """A record array of `point`, `center` and the `share` that it serves, by point.

        A point that is left out has no record.
        """
        labels = np.asarray(self.labels)
        served = np.flatnonzero(labels >= 0)
        flows = np.empty(len(served), FLOW)
        flows["point"], flows["center"], flows["share"] = served, labels[served], 1
        if self._shares is not None:
            flows = np.concatenate([flows[~np.isin(served, self._shares["point"])], self._shares])
            flows = flows[np.argsort(flows["point"], kind="stable")]
        return flows.view(np.recarray)

    def predict(self, points: ArrayLike) -> Labels:
        """The nearest center of each of these points. A table's columns are taken by name.

        After a solve on precomputed costs, they are rows of costs to the same sites. No point is
        left out, however far it lies.
        """
        self._require_centers()
        if self.sites is not None and is_precomputed(self._distance):
            return predict_from_costs(points, self.sites, self._names, self._cost_columns)
        if is_large(points):
            return nearest_centers(points, self.centers, self._distance, None)[0]
        if is_sparse(points):
            points = cast(Any, points).toarray()
        return nearest_centers(*self._for_core(points), self._distance, None)[0]

    def coverage(self, radius: float) -> float:
        """The share of the weight that lies within `radius` of its center, from 0 to 1.

        Each share of a point that is split counts at its own distance. A point that is left out
        is not covered.
        """
        if not as_float(radius, "radius") >= 0:
            raise ValueError(f"radius must be at least 0, not {radius}")
        near = (self.distances <= radius) & (self.distances < np.inf)
        if self.unserved:  # lazy labels may not line up with lazy distances
            near &= self.labels >= 0
        if self._shares is not None and self._split_distances is not None:
            points, shares = self._shares["point"], self._shares["share"]
            # A ratio, so that shares which add up to 1 only within rounding give exactly 1.
            within = np.bincount(points, shares * (self._split_distances <= radius))
            near = near.astype(float)
            near[points] = within[points] / np.bincount(points, shares)[points]
        if self._weights is None:
            return float(near.mean())
        return float((self._weights * near).sum() / self._weights.sum())

    def tables(self, bands: Sequence[float] | None = None) -> "dict[str, DataFrame]":
        """The data frames "summary", "centers", "assignments" and "coverage". Needs pandas.

        The assignments keep the index of the points. `bands` are the distances of the coverage; by
        default round ones that suit the result.
        """
        from mwcore._tables.frames import result_tables

        return result_tables(self, bands)

    def plot(self, points: ArrayLike, ax: "Axes | None" = None) -> "Axes":
        """Draws the points, coloured by center and sized by weight, and the unused sites.

        Those that the solve left out are grey crosses. Needs the extra `plot`.
        """
        from mwcore._pictures import plot, results

        return plot.draw_solution(results.view_of(self, points).scene, ax)

    def plot_k(self, ax: "Axes | None" = None) -> "Axes":
        """Draws the scores of `k_candidates`, and marks the choice. Needs the extra `plot`."""
        from mwcore._pictures import plot

        if self.k_candidates is None:
            raise ValueError("this result has no k_candidates, as the data did not choose its k")
        return plot.draw_candidates(self.k_candidates, self.k, ax)

    def plot_convergence(self, ax: "Axes | None" = None) -> "Axes":
        """Draws the objective by iteration, and marks each deletion and merge.

        A published method with a penalty also gets a curve with that. Needs the extra `plot`.
        """
        from mwcore._pictures.convergence import draw_convergence

        self._require_centers()
        return draw_convergence(self, ax)

    def map(
        self,
        points: ArrayLike,
        path: str | PathLike[str] | None = None,
        *,
        names: Iterable[object] | None = None,
        title: str | None = None,
        today: "Result | None" = None,
        center_names: Iterable[object] | None = None,
        site_names: Iterable[object] | None = None,
        sites: ArrayLike | None = None,
        distance: str | None = None,
        tiles: bool | str = False,
        attribution: str | None = None,
    ) -> "Map":
        """A page to pan, zoom and hover over, which needs no network. Needs the extra `map`.

        It is written to `path` if that is given. What is returned shows itself in a notebook, and
        has the page as `html`.

        Args:
            points: Those of the solve; after precomputed costs, the places of their rows.
            names: One for each point. So `center_names`, and `site_names` for all the candidates.
            title: By default it counts the centers and the points.
            today: A result for the same points and weights, as from `evaluate`, to switch to.
            sites: After precomputed costs, the places of their columns, or "points".
            distance: After precomputed costs, "great_circle" if those places are degrees.
            tiles: True for OpenStreetMap's, or an address with {z}, {x} and {y}. The page then
                fetches map tiles from there, and credits them as `attribution`.
        """
        from mwcore._pictures.atlases import Names, map_of

        named = Names(names, site_names, center_names)
        return map_of(self, points, path, named, title, today, sites, distance, tiles, attribution)

    def _flow_distances(self) -> Floats:
        """One for each record of `flows`."""
        return self._by_flow(self.distances, self._split_distances)

    def _flow_costs(self) -> Floats:
        """What transport costs, for each record of `flows`."""
        if self._transport_costs is not None:
            return self._by_flow(self._transport_costs, self._split_costs)
        flows = self.flows
        weights = flows.share * (1 if self._weights is None else self._weights[flows.point])
        return np.asarray(weights * np.where(weights > 0, self._flow_distances(), 0))

    def _by_flow(self, of_points: Floats, of_shares: Floats | None) -> Floats:
        points = self.flows.point
        values: Floats = of_points[points]
        if self._shares is not None and of_shares is not None:
            values[np.isin(points, self._shares["point"])] = of_shares
        return values

    def _center_costs(self) -> dict[str, Floats]:
        """By kind, a value for each center. NaN where an older pickle does not tell."""
        unknown = np.full(self.k, np.nan if self.breakdown["sites"] else 0.0)
        return {
            "transport": np.bincount(self.flows.center, self._flow_costs(), self.k).astype(float),
            "handling": np.zeros(self.k) if self._handling_costs is None else self._handling_costs,
            "sites": unknown if self._site_costs is None else self._site_costs,
        }

    def _with_site_cost(self, amount: float) -> "Result":
        """With a further cost of sites that every plan has."""
        if not amount or self.status == "infeasible":
            return self
        bound = None if self.lower_bound is None else self.lower_bound + amount
        total = self.penalized_objective + amount
        costs = {**self.breakdown, "sites": self.breakdown["sites"] + amount}
        result = replace(self, penalized_objective=total, lower_bound=bound, breakdown=costs)
        if self._goal != "sum":  # with costs of sites, "sum" is never the fewest centers
            return result
        return replace(result, goal_value=total, goal_bound=bound)

    def _with_closing_cost(self, amount: float) -> "Result":
        return replace(self._with_site_cost(amount), _closing_cost=self._closing_cost + amount)

    def _require_centers(self) -> None:
        if self.status == "infeasible":
            raise Infeasible(f"the sweep found no solution for k = {self.k}, so it has no centers")

    def _for_core(self, points: ArrayLike) -> tuple[Points, Floats]:
        """These points and the centers, with their columns in the core's order."""
        geographic = self._distance == "great_circle"
        columns = Columns(self._names, geographic, self._longitude_first, self._crs)
        centers = columns.reordered(self.centers)
        return columns.points(points, near=centers), centers

    def __str__(self) -> str:
        from mwcore._tables.summary import as_text

        return as_text(self)

    def _repr_pretty_(self, printer: Any, nested: bool) -> None:
        """What IPython shows. In a list or a table, it stays on one line."""
        printer.text(repr(self) if len(printer.stack) > 1 else str(self))

    def __repr__(self) -> str:
        facts = f"k={self.k}, objective={self.objective:.10g}"
        if self._goal != "sum":
            facts += f", goal_value={self.goal_value:.10g}"
        if self.unserved and self.status != "infeasible":
            facts += f", unserved={self.unserved:.4g}"
        return f"Result({facts}, status={self.status!r})"
