"""The public functions. Each raises ValueError for a bad value, and names it."""

from collections.abc import Iterable
from itertools import islice

from numpy.typing import ArrayLike

from mwcore import _core
from mwcore._convert import Floats, Labels, as_int
from mwcore._frames import read_points
from mwcore._methods import Method
from mwcore._progress import ProgressOption, reporting
from mwcore._request import (
    Distance,
    make_options,
    make_problem,
    nearest_centers,
    set_centers,
    set_method,
    set_sites,
)
from mwcore._result import Result, Sweep, make_result, pass_on_warnings

_MOST_KS = 100_000


def solve(
    points: ArrayLike,
    k: int | None = None,
    *,
    weights: ArrayLike | None = None,
    distance: Distance = "l2",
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
) -> Result:
    """Places centers so that the weighted sum of distances to the nearest one is least.

    Args:
        points: An (m, n) array or table, or a GeoDataFrame of points. One dimension means one
            coordinate for each point. Other tables are matched to a table's columns by name;
            bare arrays and the result's centers have their order.
        k: The number of centers, fixed ones included. With neither `k` nor `penalty`, it is
            the number in `init`, or else chosen from the data.
        weights: One for each point, by position, none negative. By default all 1.
        distance: "l1", "l2", "linf" or SciPy's names for them; "great_circle" for kilometres
            between (latitude, longitude) pairs in degrees, or columns so named in either order;
            or one of `mwcore.gauges`.
        penalty: The cost of one center. Minimises ``objective + penalty * k``.
        max_k: An upper limit when k is chosen. The published methods start from it, by
            default 20.
        fixed: Centers that stay where they are. They come first in the result.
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
    array, columns = read_points(points, distance, weights)
    fixed = fixed if distance == "precomputed" else columns.centers(fixed, "fixed", array)
    init = init if distance == "precomputed" else columns.centers(init, "init", array)
    n = 1 if distance == "precomputed" else array.shape[1]
    problem = make_problem(array, distance, weights)
    set_centers(problem, n, k=k, penalty=penalty, max_k=max_k, fixed=fixed)
    set_sites(
        problem,
        n,
        sites if isinstance(sites, str) else columns.centers(sites, "sites", array),
        site_costs,
    )
    options = make_options(distance, threads)
    set_method(
        options, n, method=method, init=init, restarts=restarts, seed=seed, time_limit=time_limit
    )
    with reporting(progress, options):
        native = _core.solve(problem, options)
    pass_on_warnings([native])
    kept = _weights_of(problem)
    return make_result(native, native.take_assignment(), problem, distance, kept, columns)


def sweep(
    points: ArrayLike,
    ks: Iterable[int],
    *,
    weights: ArrayLike | None = None,
    distance: Distance = "l2",
    fixed: ArrayLike | None = None,
    method: str | Method = "search",
    restarts: int = 1,
    seed: int | None = 0,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: ProgressOption = None,
    sites: ArrayLike | str | None = None,
    site_costs: ArrayLike | None = None,
) -> Sweep:
    """Solves for each of `ks`. The other arguments are those of `solve`.

    Each solve starts from the next smaller one, so the objective never rises with k. They share
    the time limit.
    """
    if not isinstance(ks, Iterable):
        raise ValueError(f"ks must be a sequence of integers, such as range(1, 11), not {ks!r}")
    counts = [as_int(k, "each of ks") for k in islice(ks, _MOST_KS + 1)]
    if len(counts) > _MOST_KS:
        raise ValueError(f"ks has more than {_MOST_KS} values")
    array, columns = read_points(points, distance, weights)
    fixed = fixed if distance == "precomputed" else columns.centers(fixed, "fixed", array)
    n = 1 if distance == "precomputed" else array.shape[1]
    problem = make_problem(array, distance, weights)
    set_centers(problem, n, fixed=fixed)
    set_sites(
        problem,
        n,
        sites if isinstance(sites, str) else columns.centers(sites, "sites", array),
        site_costs,
    )
    options = make_options(distance, threads)
    set_method(options, n, method=method, restarts=restarts, seed=seed, time_limit=time_limit)
    with reporting(progress, options):
        natives = _core.sweep(problem, counts, options)
    pass_on_warnings(natives)
    kept = _weights_of(problem)
    return Sweep(
        tuple(
            make_result(r, r.take_assignment(), problem, distance, kept, columns) for r in natives
        )
    )


def assign(
    points: ArrayLike, centers: ArrayLike, *, distance: Distance = "l2", threads: int | None = None
) -> tuple[Labels, Floats]:
    """Each point's nearest center and its distance. A tie goes to the lowest index."""
    array, columns = read_points(points, distance)
    return nearest_centers(array, columns.centers(centers, "centers", array), distance, threads)


def median(
    points: ArrayLike, *, weights: ArrayLike | None = None, distance: Distance = "l2"
) -> Floats:
    """The one center with the least weighted sum of distances."""
    array, columns = read_points(points, distance, weights)
    center = _core.median(make_problem(array, distance, weights), make_options(distance, None))
    return columns.reordered(center)


def _weights_of(problem: _core.Problem) -> Floats | None:
    """A copy, which later changes to the caller's array do not reach."""
    return None if problem.weights is None else problem.weights.copy()
