"""The public functions. Each raises ValueError for a bad value, and names it."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from itertools import islice
from typing import Any, Literal, TypeVar, cast

from numpy.typing import ArrayLike

from mwcore import _core
from mwcore._convert import Floats, Labels, as_int
from mwcore._costs import cheapest_columns, column_indices, is_precomputed, read_costs
from mwcore._frames import UNSTATED_L2, read_points, stated_distance
from mwcore._given_plan import read_plan
from mwcore._highs import outside_solver
from mwcore._methods import Method
from mwcore._progress import ProgressOption, reporting
from mwcore._request import (
    Distance,
    make_options,
    nearest_centers,
    set_method,
    set_proof,
)
from mwcore._result import Result
from mwcore._sparse import is_sparse
from mwcore._statement import Statement
from mwcore._sweep import Sweep

_MOST_KS = 100_000

_Function = TypeVar("_Function", bound=Callable[..., Any])


def _without_types(function: _Function) -> _Function:
    """Keeps a screen of types out of `help`. Editors and `typing.get_type_hints` still see them."""
    parameters = inspect.signature(function).parameters.values()
    plain = inspect.Signature([p.replace(annotation=p.empty) for p in parameters])
    cast(Any, function).__signature__ = plain
    return function


@_without_types
def solve(
    points: ArrayLike,
    k: int | None = None,
    *,
    weights: ArrayLike | None = None,
    distance: Distance = UNSTATED_L2,
    penalty: float | None = None,
    max_k: int | None = None,
    fixed: ArrayLike | None = None,
    method: str | Method = "search",
    init: ArrayLike | None = None,
    restarts: int = 1,
    seed: int | None = 0,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: ProgressOption = None,
    sites: ArrayLike | str | None = None,
    site_costs: ArrayLike | None = None,
    capacity: ArrayLike | None = None,
    min_load: ArrayLike | None = None,
    demands: ArrayLike | None = None,
    split: bool = False,
    max_distance: float | None = None,
    certify: bool = False,
    goal: Literal["sum", "worst", "covered"] = "sum",
    max_unserved: float | Literal["auto"] = 0,
    unserved_cost: ArrayLike | None = None,
    max_gap: float | None = None,
    circuity: float = 1,
    rate: ArrayLike = 1,
    freight: ArrayLike | None = None,
    handling_costs: ArrayLike | None = None,
    closing_costs: ArrayLike | None = None,
) -> Result:
    """Places centers so that the weighted sum of distances to the nearest one is least.

        solve(points, 5)                                   # five centers, anywhere
        solve(points)                                      # as many as the data has clusters
        solve(towns, 5, weights="tons", distance="great_circle")
        solve(towns, weights="tons", sites=plots, site_costs="rent", rate=0.12)
        solve(minutes, distance="precomputed", max_distance=45)    # the fewest that reach all

    It returns a `Result`, and raises `Infeasible` if no plan meets the limits or none was found.
    Values for each point or site go by position. With a table of points or sites, the name of a
    column may stand for them; that column is then no coordinate.

    The points
        points: An (m, n) array or table, or a GeoDataFrame of points. One dimension means one
            coordinate for each point. Other tables are matched to a table's columns by name;
            bare arrays and the result's centers have their order. With "precomputed", an (m, s)
            matrix of the costs from each point to each site, where inf forbids a pair.
        weights: One for each point, none negative. By default all 1.
        distance: "l1", "l2", "linf" or SciPy's names for them; "great_circle" for kilometres
            between (latitude, longitude) pairs in degrees, or columns so named in either order;
            "cosine" for 1 - cos, under which free centers have length 1; one of
            `mwcore.gauges`; or "precomputed".

    How many centers
        k: Their number, fixed ones included. With neither `k` nor `penalty`, it is the number
            in `init`, or else chosen by the sites' costs, by the limits or from the data.
        penalty: The cost of one center.
        max_k: An upper limit when k is chosen. The published methods start from it, by
            default 20.

    Where they may stand
        fixed: Centers that stay where they are. They come first in the result. With
            "precomputed", these and `init` are the indices or the names of columns.
        sites: The places where a center may stand, one in each row; or "points" for the rows of
            the data, as in k-medoids. By default anywhere.

    Limits
        capacity: The most demand that a center serves: one number, or one for each fixed center
            and then for each site or other center. With this or `max_distance`, and nothing else
            to set k, the result has the fewest centers that were found to be enough.
        min_load: The least demand that a center serves, given in the same way.
        demands: One for each point: what fills a capacity. By default the weights.
        split: Several centers may share a point; see `Result.flows`.
        max_distance: No point of positive weight or demand is served from farther away.

    Money, which chooses the plan while distances stay distances; see `Result.breakdown`
        circuity: Road distance over straight distance. It scales every distance.
        rate: For a unit of weight over a unit of distance: one number, or one for each point.
        freight: For a unit of weight, in the place of rate times distance. It has a row for each
            point, and a column for each fixed center and site, as `capacity`; inf forbids a pair.
        handling_costs: For a unit of a center's load, given as `capacity` is.
        site_costs: One for each site, paid if it is used.
        closing_costs: One for each site, paid if it is not used.

    Other goals, and points left out, which get the label -1
        goal: What is least first, before the cost: with "worst" the greatest distance of a served
            point, and with "covered" the weight that is not served within `max_distance`.
        max_unserved: Whole points up to this share of the weight may be left out; "auto" leaves
            out far outliers only.
        unserved_cost: The price of leaving a unit of weight out: one number, or one for each
            point. Without `max_unserved`, any number of points may be left out.

    A proof
        certify: Also prove `Result.lower_bound` and `goal_bound`. It takes sites, or free centers
            in up to three dimensions. The search then gets at most half of a time limit.
        max_gap: Certify, and go on until the proven gap is at most this share; 0 proves the
            optimum. The status is then "optimal". That can take very long, so give a `time_limit`
            too; the extra "exact" helps with hard cases.

    The run
        method: "search", "moreau", "dca", "abdca", or an object such as ``Search(effort=10)``.
        init: Starting centers, without the fixed ones or after them.
        restarts: Independent runs, of which the best is returned.
        seed: The same seed gives the same result. None draws a new one.
        threads: At most this many. By default the processors available, up to OMP_NUM_THREADS.
            The number does not change the result.
        time_limit: In seconds. Labelling the points for the result comes after it.
        progress: True for a bar, or a callable that gets a `Progress` after each iteration and
            may return True to stop.
    """
    stated = Statement(arguments := locals())
    options = _options(stated, arguments)
    with reporting(progress, options):
        native = _core.solve(stated.problem, options, outside_solver(options))
    return stated.results([native])[0]


@_without_types
def sweep(
    points: ArrayLike,
    ks: Iterable[int],
    *,
    weights: ArrayLike | None = None,
    distance: Distance = UNSTATED_L2,
    fixed: ArrayLike | None = None,
    method: str | Method = "search",
    restarts: int = 1,
    seed: int | None = 0,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: ProgressOption = None,
    sites: ArrayLike | str | None = None,
    site_costs: ArrayLike | None = None,
    capacity: ArrayLike | None = None,
    min_load: ArrayLike | None = None,
    demands: ArrayLike | None = None,
    split: bool = False,
    max_distance: float | None = None,
    certify: bool = False,
    goal: Literal["sum", "worst", "covered"] = "sum",
    max_unserved: float | Literal["auto"] = 0,
    unserved_cost: ArrayLike | None = None,
    max_gap: float | None = None,
    circuity: float = 1,
    rate: ArrayLike = 1,
    freight: ArrayLike | None = None,
    handling_costs: ArrayLike | None = None,
    closing_costs: ArrayLike | None = None,
) -> Sweep:
    """Solves for each of `ks`. The other arguments are those of `solve`.

    Each solve starts from the next smaller one, so without costs of sites or limits the cost
    never rises with k. They share the time limit. A k without a solution gives a warning, and a
    result whose status is "infeasible".
    """
    if not isinstance(ks, Iterable):
        raise ValueError(f"ks must be a sequence of integers, such as range(1, 11), not {ks!r}")
    counts = [as_int(k, "each of ks") for k in islice(ks, _MOST_KS + 1)]
    if len(counts) > _MOST_KS:
        raise ValueError(f"ks has more than {_MOST_KS} values")
    stated = Statement(arguments := locals())
    options = _options(stated, arguments)
    with reporting(progress, options):
        natives = _core.sweep(stated.problem, counts, options, outside_solver(options))
    return Sweep(tuple(stated.results(natives)))


@_without_types
def evaluate(
    points: ArrayLike,
    centers: ArrayLike,
    labels: ArrayLike | None = None,
    *,
    weights: ArrayLike | None = None,
    distance: Distance = UNSTATED_L2,
    k: int | None = None,
    penalty: float | None = None,
    max_k: int | None = None,
    fixed: ArrayLike | None = None,
    sites: ArrayLike | str | None = None,
    site_costs: ArrayLike | None = None,
    capacity: ArrayLike | None = None,
    min_load: ArrayLike | None = None,
    demands: ArrayLike | None = None,
    split: bool = False,
    max_distance: float | None = None,
    goal: Literal["sum", "worst", "covered"] = "sum",
    max_unserved: float | Literal["auto"] = 0,
    unserved_cost: ArrayLike | None = None,
    circuity: float = 1,
    rate: ArrayLike = 1,
    freight: ArrayLike | None = None,
    handling_costs: ArrayLike | None = None,
    closing_costs: ArrayLike | None = None,
    threads: int | None = None,
) -> Result:
    """The figures of a given plan, such as today's network, and the limits that it breaks.

        evaluate(towns, depots, weights="tons", rate=0.12, capacity=9000).violations

    The result's status is "evaluated". The other arguments are those of `solve`.

    The plan
        centers: Their places. Among sites also their indices, where a fixed center has -1; with
            "precomputed", the indices or names of columns. It holds all the fixed centers or none.
            The result has those first, and the others in the order given.
        labels: Each point's center, or -1 to leave it out; or a result's `flows`, for points that
            are split. They count in `centers`, after any fixed ones that it leaves out. By default
            each point goes to its nearest center, or with `freight` or `handling_costs` to its
            cheapest, whatever the loads; it is left out where that is allowed and pays.
    """
    stated = Statement(locals())
    plan = read_plan(stated, centers, labels)
    native = _core.evaluate(stated.problem, *plan, make_options(stated.distance, threads))
    return stated.results([native])[0]


@_without_types
def assign(
    points: ArrayLike,
    centers: ArrayLike,
    *,
    distance: Distance = UNSTATED_L2,
    threads: int | None = None,
) -> tuple[Labels, Floats]:
    """Each point's nearest center and its distance. A tie goes to the lowest index.

    With "precomputed", `points` are rows of costs and `centers` the indices or names of columns.
    Other `points` may be a sparse matrix, which is taken by blocks.
    """
    distance = stated_distance(points, distance)
    if is_precomputed(distance):
        costs, columns = read_costs(points)
        return cheapest_columns(costs, column_indices(centers, "centers", columns.names), threads)
    if is_sparse(centers):
        centers = cast(Any, centers).toarray()
    if is_sparse(points):
        return nearest_centers(points, centers, distance, threads)
    array, columns = read_points(points, distance)
    return nearest_centers(array, columns.centers(centers, "centers", array), distance, threads)


@_without_types
def median(
    points: ArrayLike, *, weights: ArrayLike | None = None, distance: Distance = UNSTATED_L2
) -> Floats:
    """The one center with the least weighted sum of distances."""
    stated = Statement(locals())
    options = make_options(stated.distance, None)
    return stated.columns.reordered(_core.median(stated.problem, options))


def _options(stated: Statement, given: Mapping[str, Any]) -> _core.Options:
    init = stated.centers(given.get("init"), "init")
    options = make_options(stated.distance, given["threads"])
    run = {name: given[name] for name in ("method", "restarts", "seed", "time_limit")}
    set_method(options, stated.center_width, init=init, **run)
    set_proof(options, given["certify"], given["max_gap"])
    return options
