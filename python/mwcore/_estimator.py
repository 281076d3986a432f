"""The scikit-learn estimator."""

import numbers
import time
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from mwcore import _core, _haversine
from mwcore import _kmeans_arguments as kmeans
from mwcore._convert import Floats, Labels, Points, as_float
from mwcore._extras import require
from mwcore._frames import Columns, check_row_order, read_points
from mwcore._methods import Method
from mwcore._request import Distance, make_options, make_problem, nearest_centers
from mwcore._result import Result
from mwcore._solve import solve
from mwcore._state import Added, public, stamped, unstamped

require("sklearn", "sklearn", "mwcore.KMedians")

from sklearn import base  # noqa: E402
from sklearn.utils import check_random_state, validation  # noqa: E402

_ADDED: Added = {
    2: {"max_iter": None, "tol": None, "verbose": 0, "copy_x": True, "algorithm": "lloyd"}
}


@public
class KMedians(
    base.ClassNamePrefixFeaturesOutMixin,  # type: ignore[misc]
    base.TransformerMixin,  # type: ignore[misc]
    base.ClusterMixin,  # type: ignore[misc]
    base.BaseEstimator,  # type: ignore[misc]
):
    """K-medians clustering: like KMeans, but it sums distances instead of their squares.

    Parameters
    ----------
    n_clusters : int or "auto", default=8
        "auto" chooses the number from the data, or by `penalty` if that is given.
    metric : str or mwcore.gauges.Gauge, default="euclidean"
        Any `distance` of `mwcore.solve`, or "haversine": "great_circle" with places and
        distances in radians. Both take the latitude first, unless the columns' names differ.
    penalty : float, optional
        The cost of one cluster. Needs ``n_clusters="auto"``.
    max_clusters : int, optional
        An upper limit for ``n_clusters="auto"``.
    method : str or a method object, default="search"
        For example ``mwcore.Search(effort=10)``.
    init : "k-means++", "random", callable or array of shape (n_clusters, n_features), optional
        Starting centers. "k-means++" is the method's own seeding, as is None. "random" draws rows
        by weight, and ``init(X, n_clusters, random_state)`` is called, once for each run.
    n_init : int or "auto", default="auto"
        Independent runs. "auto" is one, since the search leaves poor optima by itself.
    threads : int, optional
        By default the processors available, up to OMP_NUM_THREADS.
    time_limit : float, optional
        In seconds, for `fit`.
    random_state : int, RandomState or None, default=None
        An integer is the `seed` of `mwcore.solve`.
    max_iter : int, optional
    tol : float, optional
        Replace those of a published method. The search has neither; its effort ends it.
    verbose : int, default=0
        Above 0, `fit` shows a progress bar.
    copy_x : bool, default=True
    algorithm : "lloyd" or "elkan", default="lloyd"
        For code written for KMeans. They change nothing, and X is never modified.

    Attributes
    ----------
    cluster_centers_ : ndarray of shape (n_clusters_, n_features)
    labels_ : ndarray of shape (n_samples,)
    inertia_ : float
        The weighted sum of distances to the nearest center.
    n_clusters_ : int
    n_iter_ : int
    n_features_in_ : int
    feature_names_in_ : ndarray of shape (n_features_in_,)
        Only if X has column names.
    """

    _longitude_first = False

    def __init__(
        self,
        n_clusters: int | Literal["auto"] = 8,
        *,
        metric: Distance = "euclidean",
        penalty: float | None = None,
        max_clusters: int | None = None,
        method: str | Method = "search",
        init: kmeans.Init = None,
        n_init: int | Literal["auto"] = "auto",
        threads: int | None = None,
        time_limit: float | None = None,
        random_state: int | np.random.RandomState | None = None,
        max_iter: int | None = None,
        tol: float | None = None,
        verbose: int = 0,
        copy_x: bool = True,
        algorithm: str = "lloyd",
    ) -> None:
        self.n_clusters = n_clusters
        self.metric = metric
        self.penalty = penalty
        self.max_clusters = max_clusters
        self.method = method
        self.init = init
        self.n_init = n_init
        self.threads = threads
        self.time_limit = time_limit
        self.random_state = random_state
        self.max_iter = max_iter
        self.tol = tol
        self.verbose = verbose
        self.copy_x = copy_x
        self.algorithm = algorithm

    def fit(
        self, X: ArrayLike, y: object = None, sample_weight: ArrayLike | None = None
    ) -> "KMedians":
        """Finds the centers. `y` is ignored."""
        kmeans.check_switches(self.verbose, self.copy_x, self.algorithm)
        array = self._validated(X, reset=True)
        k = kmeans.count_or_auto(self.n_clusters, "n_clusters")
        if k is not None and (self.penalty is not None or self.max_clusters is not None):
            raise ValueError("penalty and max_clusters need n_clusters='auto'")
        if k is not None and k > len(array):
            raise ValueError(f"n_clusters={k} is more than n_samples={len(array)}")
        weights = kmeans.checked_weights(sample_weight, len(array))
        check_row_order(X, sample_weight, "sample_weight")
        columns = self._columns_of(X)
        result = self._best_run(array, columns, k, weights)
        centers = np.radians(result.centers) if self._in_radians else result.centers
        self._longitude_first = columns.longitude_first
        self.cluster_centers_ = columns.reordered(centers)
        self.labels_ = result.labels
        self.inertia_ = result.objective / self._unit
        self.n_clusters_ = result.k
        self.n_iter_ = result.iterations
        return self

    def fit_predict(
        self, X: ArrayLike, y: object = None, sample_weight: ArrayLike | None = None
    ) -> Labels:
        """Finds the centers, and gives each sample's nearest. `y` is ignored."""
        return self.fit(X, sample_weight=sample_weight).labels_

    def fit_transform(
        self, X: ArrayLike, y: object = None, sample_weight: ArrayLike | None = None
    ) -> Floats:
        """Finds the centers, and gives each sample's distance to each. `y` is ignored."""
        return self.fit(X, sample_weight=sample_weight).transform(X)

    def predict(self, X: ArrayLike) -> Labels:
        """The nearest center of each sample."""
        return self._assign(X)[0]

    def transform(self, X: ArrayLike) -> Floats:
        """The distance from each sample to each center."""
        points, centers = self._with_centers(X)
        options = make_options(self._distance, self.threads)
        table = _core.distance_table(make_problem(points, self._distance), centers, options)
        table /= self._unit
        return table

    def score(
        self, X: ArrayLike, y: object = None, sample_weight: ArrayLike | None = None
    ) -> float:
        """Minus the weighted sum of distances to the nearest center. `y` is ignored."""
        distances = self._assign(X)[1]
        weights = kmeans.checked_weights(sample_weight, len(distances))
        check_row_order(X, sample_weight, "sample_weight")
        return -float(distances.sum() if weights is None else distances @ weights)

    @property
    def _n_features_out(self) -> int:
        return self.n_clusters_

    @property
    def _in_radians(self) -> bool:
        return isinstance(self.metric, str) and self.metric == "haversine"

    @property
    def _distance(self) -> Distance:
        return "great_circle" if self._in_radians else self.metric

    @property
    def _unit(self) -> float:
        """One of the metric's units, in those of `_distance`."""
        return _haversine.EARTH_RADIUS if self._in_radians else 1.0

    def _best_run(
        self, array: Points, columns: Columns, k: int | None, weights: Floats | None
    ) -> Result:
        """In the core's order and units. The runs share the time limit."""
        ordered = columns.reordered(array)
        points = self._in_degrees(ordered, "X")
        runs = kmeans.count_or_auto(self.n_init, "n_init") or 1
        seed = self._seed()
        starts = kmeans.starts(self.init, runs, array, k, weights, self._random_state)
        penalty = None if self.penalty is None else as_float(self.penalty, "penalty") * self._unit
        # Drawn starts are rows of X, whose order needs no second look.
        drawn = isinstance(self.init, str) or callable(self.init)
        best, left, began = None, self.time_limit, time.monotonic()
        for run, start in enumerate(starts):
            init = columns.centers(start, "init", None if drawn else ordered)
            result = solve(
                points,
                k,
                weights=weights,
                distance=self._distance,
                penalty=penalty,
                max_k=self.max_clusters,
                method=kmeans.limited(self.method, self.max_iter, self.tol),
                init=None if init is None else self._in_degrees(init, "init"),
                restarts=runs // len(starts),
                seed=seed + run,
                threads=self.threads,
                time_limit=left,
                progress=bool(self.verbose),
            )
            if best is None or result.objective < best.objective:
                best = result
            if self.time_limit is not None:
                left = self.time_limit - (time.monotonic() - began)
                if left <= 0:
                    break
        assert best is not None
        return best

    def _columns_of(self, X: ArrayLike) -> Columns:
        if isinstance(self.metric, str) and self.metric == "great_circle":
            return read_points(X, self.metric)[1] if hasattr(X, "columns") else Columns(None, True)
        return Columns.of(X, self._distance)

    def _in_degrees(self, rows: Any, name: str) -> Any:
        return _haversine.to_degrees(rows, name) if self._in_radians else rows

    def _assign(self, X: ArrayLike) -> tuple[Labels, Floats]:
        labels, distances = nearest_centers(*self._with_centers(X), self._distance, self.threads)
        return labels, distances / self._unit

    def _with_centers(self, X: ArrayLike) -> tuple[Points, Floats]:
        """The samples and the centers, in the core's order and units."""
        array = self._validated(X, reset=False)
        fitted = own = Columns(longitude_first=self._longitude_first)
        # scikit-learn compares names only if it saw some in `fit`.
        if not hasattr(self, "feature_names_in_") and (named := self._columns_of(X)).names:
            own = named
        return (
            self._in_degrees(own.reordered(array), "X"),
            self._in_degrees(fitted.reordered(self.cluster_centers_), "cluster_centers_"),
        )

    def _validated(self, X: ArrayLike, *, reset: bool) -> Points:
        if not reset:
            validation.check_is_fitted(self, "cluster_centers_")
        # The core finds NaN and infinity faster, and names the row.
        options = {"dtype": [np.float64, np.float32], "ensure_all_finite": False}
        return kmeans.dense(
            validation.validate_data(self, X, reset=reset, accept_sparse="csr", **options)
        )

    def _random_state(self) -> Any:
        if isinstance(self.random_state, numbers.Integral):
            return np.random.RandomState(int(self.random_state) % 2**32)  # all that it takes
        return check_random_state(self.random_state)

    def _seed(self) -> int:
        if isinstance(self.random_state, numbers.Integral):
            return int(self.random_state)
        return int(check_random_state(self.random_state).randint(2**31 - 1))

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        return tags

    def __getstate__(self) -> dict[str, Any]:
        return stamped(self.__dict__)

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(unstamped(state, _ADDED))
