"""The scikit-learn estimator."""

import numbers
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from mwcore import _core
from mwcore._convert import Floats, Labels, as_int, as_vector
from mwcore._extras import require
from mwcore._methods import Method
from mwcore._request import Distance, make_options, make_problem
from mwcore._solve import assign, solve
from mwcore._state import public, stamped, unstamped

require("sklearn", "sklearn", "mwcore.KMedians")

from sklearn import base  # noqa: E402
from sklearn.utils import check_random_state, validation  # noqa: E402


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
        Any `distance` of `mwcore.solve`.
    penalty : float, optional
        The cost of one cluster. Needs ``n_clusters="auto"``.
    max_clusters : int, optional
        An upper limit for ``n_clusters="auto"``.
    method : str or a method object, default="search"
        For example ``mwcore.Search(effort=10)``.
    init : array of shape (n_clusters, n_features), optional
        Starting centers.
    n_init : int or "auto", default="auto"
        Independent runs. "auto" is one, since the search leaves poor optima by itself.
    threads : int, optional
        By default the processors available, up to OMP_NUM_THREADS.
    time_limit : float, optional
        In seconds, for `fit`.
    random_state : int, RandomState or None, default=None
        An integer is the `seed` of `mwcore.solve`.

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

    def __init__(
        self,
        n_clusters: int | Literal["auto"] = 8,
        *,
        metric: Distance = "euclidean",
        penalty: float | None = None,
        max_clusters: int | None = None,
        method: str | Method = "search",
        init: ArrayLike | None = None,
        n_init: int | Literal["auto"] = "auto",
        threads: int | None = None,
        time_limit: float | None = None,
        random_state: int | np.random.RandomState | None = None,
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

    def fit(
        self, X: ArrayLike, y: object = None, sample_weight: ArrayLike | None = None
    ) -> "KMedians":
        """Finds the centers. `y` is ignored."""
        points = self._validated(X, reset=True)
        k = _count_or_auto(self.n_clusters, "n_clusters")
        if k is not None and (self.penalty is not None or self.max_clusters is not None):
            raise ValueError("penalty and max_clusters need n_clusters='auto'")
        if k is not None and k > len(points):
            raise ValueError(f"n_clusters={k} is more than n_samples={len(points)}")
        result = solve(
            points,
            k,
            weights=_weights(sample_weight, len(points)),
            distance=self.metric,
            penalty=self.penalty,
            max_k=self.max_clusters,
            method=self.method,
            init=self.init,
            restarts=_count_or_auto(self.n_init, "n_init") or 1,
            seed=self._seed(),
            threads=self.threads,
            time_limit=self.time_limit,
        )
        self.cluster_centers_ = result.centers
        self.labels_ = result.labels
        self.inertia_ = result.objective
        self.n_clusters_ = result.k
        self.n_iter_ = result.iterations
        return self

    def predict(self, X: ArrayLike) -> Labels:
        """The nearest center of each sample."""
        return self._assign(X)[0]

    def transform(self, X: ArrayLike) -> Floats:
        """The distance from each sample to each center."""
        problem = make_problem(self._validated(X, reset=False), self.metric)
        options = make_options(self.metric, self.threads)
        return _core.distance_table(problem, self.cluster_centers_, options)

    def score(
        self, X: ArrayLike, y: object = None, sample_weight: ArrayLike | None = None
    ) -> float:
        """Minus the weighted sum of distances to the nearest center. `y` is ignored."""
        distances = self._assign(X)[1]
        weights = _weights(sample_weight, len(distances))
        return -float(distances.sum() if weights is None else distances @ weights)

    @property
    def _n_features_out(self) -> int:
        return self.n_clusters_

    def _assign(self, X: ArrayLike) -> tuple[Labels, Floats]:
        points = self._validated(X, reset=False)
        return assign(points, self.cluster_centers_, distance=self.metric, threads=self.threads)

    def _validated(self, X: ArrayLike, *, reset: bool) -> Any:
        if not reset:
            validation.check_is_fitted(self, "cluster_centers_")
        # The core finds NaN and infinity faster, and names the row.
        return validation.validate_data(
            self, X, reset=reset, dtype=[np.float64, np.float32], ensure_all_finite=False
        )

    def _seed(self) -> int:
        if isinstance(self.random_state, numbers.Integral):
            return int(self.random_state)
        return int(check_random_state(self.random_state).randint(2**31 - 1))

    def __getstate__(self) -> dict[str, Any]:
        return stamped(self.__dict__)

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(unstamped(state))


def _count_or_auto(value: object, name: str) -> int | None:
    if isinstance(value, str) and value == "auto":
        return None
    count = as_int(value, name)
    if count < 1:
        raise ValueError(f"{name} must be at least 1 or 'auto', not {count}")
    return count


def _weights(sample_weight: ArrayLike | None, rows: int) -> Floats | None:
    if sample_weight is None:
        return None
    if isinstance(sample_weight, numbers.Real):
        sample_weight = np.full(rows, sample_weight)
    weights = as_vector(sample_weight, "sample_weight")
    if len(weights) != rows:
        raise ValueError(f"sample_weight has {len(weights)} values, but X has {rows} rows")
    wrong = np.flatnonzero(~(np.isfinite(weights) & (weights >= 0)))
    if len(wrong):
        raise ValueError(f"sample_weight holds {weights[wrong[0]]} in row {wrong[0]}")
    return weights
