"""The public functions. Each raises ValueError for a bad value, and names it."""

from collections.abc import Iterable
from itertools import islice
from typing import Any, Literal, cast

from numpy.typing import ArrayLike

from mwcore import _core
from mwcore._convert import Floats, Labels, as_int
from mwcore._costs import cheapest_columns, column_indices, is_precomputed, read_costs
from mwcore._frames import UNSTATED_L2, read_points, stated_distance
from mwcore._highs import outside_solver
from mwcore._methods import Method
from mwcore._progress import ProgressOption, reporting
from mwcore._request import (
    Distance,
    make_options,
    nearest_centers,
    set_centers,
    set_method,
    set_proof,
)
from mwcore._result import Result
from mwcore._sparse import is_sparse
from mwcore._statement import Statement
from mwcore._sweep import Sweep

_MOST_KS = 100_000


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
) -> Result:
    """Places centers so that the weighted sum of distances to the nearest one is least.

    Args:
        points: An (m, n) array or table, or a GeoDataFrame of points. One dimension means one
            coordinate for each point. Other tables are matched to a table's columns by name;
            bare arrays and the result's centers have their order. With "precomputed", an (m, s)
            matrix of the costs from each point to each site, where inf forbids a pair.
        k: The number of centers, fixed ones included. With neither `k` nor `penalty`, it is
            the number in `init`, or else chosen by `site_costs` or from the data.
        weights: One for each point, by position, none negative. By default all 1.
        distance: "l1", "l2", "linf" or SciPy's names for them; "great_circle" for kilometres
            between (latitude, longitude) pairs in degrees, or columns so named in either order;
            "cosine" for 1 - cos, under which free centers have length 1; one of
            `mwcore.gauges`; or "precomputed".
        penalty: The cost of one center. Minimises ``objective + penalty * k``.
        max_k: An upper limit when k is chosen. The published methods start from it, by
            default 20.
        fixed: Centers that stay where they are. They come first in the result. With
            "precomputed", these and `init` are the indices or the names of columns.
        method: "search", "moreau", "dca", "abdca", or an object such as ``Search(effort=10)``.
        init: Starting centers, without the fixed ones or after them.
        restarts: Independent runs, of which the best is returned.
        seed: The same seed gives the same result. None draws a new one.
        threads: At most this many. By default the processors available, up to OMP_NUM_THREADS.
            The number does not change the result.
        time_limit: In seconds. Labelling the points for the result comes after it.
        progress: True for a bar, or a callable that gets a `Progress` after each iteration and
            may return True to stop.
        sites: The places where a center may stand, one in each row; or "points" for the rows of
            the data, as in k-medoids. By default anywhere.
        site_costs: One for each site, by position, paid if it is used.
        capacity: The most demand that a center serves: one number, or one for each fixed center
            and then for each site or other center. With this or `max_distance`, and nothing else
            to set k, the result has the fewest centers that were found to be enough.
        min_load: The least demand that a center serves, given in the same way.
        demands: One for each point: what fills a capacity. By default the weights.
        split: Several centers may share a point; see `Result.flows`.
        max_distance: No point of positive weight or demand is served from farther away.
        certify: Also prove `Result.lower_bound` and `goal_bound`. It takes sites, or free centers
            in up to three dimensions. The search then gets at most half of a time limit.
        goal: What is least first, before the cost: with "worst" the greatest distance of a served
            point, and with "covered" the weight that is not served within `max_distance`.
        max_unserved: Whole points up to this share of the weight may be left out; "auto" leaves
            out far outliers only. They get the label -1.
        unserved_cost: The price of leaving a unit of weight out: one number, or one for each
            point. Without `max_unserved`, any number of points may be left out.
        max_gap: Certify, and go on until the proven gap is at most this share; 0 proves the
            optimum. The status is then "optimal". That can take very long, so give a `time_limit`
            too; the extra "exact" helps with hard cases.

    Raises:
        Infeasible: If no solution serves every point within the limits, or none was found.
    """
    distance = stated_distance(points, distance)
    stated = Statement(points, distance, weights)
    n, fixed = stated.center_width, stated.centers(fixed, "fixed")
    set_centers(stated.problem, n, k=k, penalty=penalty, max_k=max_k, fixed=fixed)
    stated.set_sites(sites, site_costs)
    stated.set_goal(goal, max_unserved, unserved_cost)
    stated.set_limits(capacity, min_load, demands, split, max_distance)
    init = stated.centers(init, "init")
    options = make_options(distance, threads)
    set_method(
        options, n, method=method, init=init, restarts=restarts, seed=seed, time_limit=time_limit
    )
    set_proof(options, certify, max_gap)
    with reporting(progress, options):
        native = _core.solve(stated.problem, options, outside_solver(options))
    return stated.results([native])[0]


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
) -> Sweep:
    """Solves for each of `ks`. The other arguments are those of `solve`.

    Each solve starts from the next smaller one, so without `site_costs` or limits the objective
    never rises with k. They share the time limit. A k without a solution gives a warning, and a
    result whose status is "infeasible".
    """
    if not isinstance(ks, Iterable):
        raise ValueError(f"ks must be a sequence of integers, such as range(1, 11), not {ks!r}")
    counts = [as_int(k, "each of ks") for k in islice(ks, _MOST_KS + 1)]
    if len(counts) > _MOST_KS:
        raise ValueError(f"ks has more than {_MOST_KS} values")
    distance = stated_distance(points, distance)
    stated = Statement(points, distance, weights)
    n = stated.center_width
    set_centers(stated.problem, n, fixed=stated.centers(fixed, "fixed"))
    stated.set_sites(sites, site_costs)
    stated.set_goal(goal, max_unserved, unserved_cost)
    stated.set_limits(capacity, min_load, demands, split, max_distance)
    options = make_options(distance, threads)
    set_method(options, n, method=method, restarts=restarts, seed=seed, time_limit=time_limit)
    set_proof(options, certify, max_gap)
    with reporting(progress, options):
        natives = _core.sweep(stated.problem, counts, options, outside_solver(options))
    return Sweep(tuple(stated.results(natives)))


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


def median(
    points: ArrayLike, *, weights: ArrayLike | None = None, distance: Distance = UNSTATED_L2
) -> Floats:
    """The one center with the least weighted sum of distances."""
    distance = stated_distance(points, distance)
    stated = Statement(points, distance, weights)
    return stated.columns.reordered(_core.median(stated.problem, make_options(distance, None)))
