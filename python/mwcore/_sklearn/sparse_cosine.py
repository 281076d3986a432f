"""Clusters under cosine for a sparse matrix that stays sparse.

The search runs on a sample, in its leading singular directions (latent semantic analysis). Passes
over all the rows, in all their columns, then assign and recenter: Dhillon and Modha's spherical
k-means, "Concept decompositions for large sparse text data using clustering" (2001).
"""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from mwcore import _core, _sparse
from mwcore._convert import Floats, Labels
from mwcore._frames import warn
from mwcore._progress import reporting
from mwcore._request import make_options, make_problem, set_method
from mwcore._sklearn.medoid_rows import Rows

# The sample and its directions are bounded, but for what many clusters need.
_LEAST_SAMPLE, _SAMPLE_PER_CLUSTER = 10_000, 20
_SPARE_DIRECTIONS, _MOST_DIRECTIONS = 16, 256  # k clusters span k; a few more steady those
_POWER_STEPS = 4  # the singular values of text fall slowly
_LIFT = 1e-9  # a further coordinate, for a row that has no part in those directions
_CANDIDATES = 2_000  # for medoids; their distances to the sample take 160 MB
_MOST_PASSES = 100
_LEAST_GAIN = 1e-7  # of the cost; unrelated rows are all nearly 1 apart, so gains look small
_SEARCH_TIME = 0.5  # of what is left of a time limit


@dataclass(frozen=True)
class Clusters:
    """Centers of length 1, with every row's nearest and the weighted sum of those distances."""

    centers: Floats
    labels: Labels
    distances: Floats
    cost: float
    medoids: Rows | None


def search_once(
    problem: _core.Problem, *, threads: int | None, verbose: bool, **method: Any
) -> _core.Result:
    """Its points only stand in for X, so its warnings are not passed on."""
    options = make_options("cosine", threads)
    set_method(options, 0, **method)
    with reporting(verbose, options):
        return _core.solve(problem, options, None)


class SparseCosine:
    """One fit. `search` is `search_once` with the estimator's method, seed and threads."""

    def __init__(
        self,
        X: Any,
        weights: Floats | None,
        search: Callable[..., _core.Result],
        random: np.random.RandomState,
        time_limit: float | None,
    ) -> None:
        self._deadline = time.monotonic() + (math.inf if time_limit is None else time_limit)
        self._rows = _sparse.unit_rows(X, "X")
        self._weights = np.ones(X.shape[0]) if weights is None else weights
        self._clients = np.flatnonzero(self._weights)
        if len(self._clients) == 0:
            raise ValueError("sample_weight is all zero")
        self._search = search
        self._random = random
        self.passes = 0

    def free_centers(self, k: int) -> Clusters:
        """Each center is the direction of its cluster's weighted sum."""
        return self._counted(self._free_centers(k), k)

    def medoids(self, k: int) -> Clusters:
        """Searches among the rows that lie nearest to the free centers."""
        candidates = self._central_rows(self._free_centers(k), max(_CANDIDATES, 2 * k))
        sample = self._sample(k)
        costs = (self._rows[sample] @ self._rows[candidates].T).toarray()
        np.clip(np.subtract(1, costs, out=costs), 0, 2, out=costs)
        found = self._solve(costs, min(k, len(candidates)), sample, "precomputed")
        start = self._at_rows(candidates[found.sites])
        return self._counted(self._descend(start, self._move_medoids), k)

    def _free_centers(self, k: int) -> Clusters:
        sample = self._sample(k)
        points = self._projected(self._rows[sample], min(k + _SPARE_DIRECTIONS, _MOST_DIRECTIONS))
        labels = self._solve(points, min(k, len(sample)), sample, "cosine").take_assignment()[0]
        firsts, groups = np.unique(labels, return_index=True, return_inverse=True)[1:]
        start = self._directions(sample, groups, self._rows[sample[firsts]].toarray())
        return self._descend(self._assigned(start), lambda now: self._move_centers(now, k))

    def _sample(self, k: int) -> Rows:
        size = max(_LEAST_SAMPLE, _SAMPLE_PER_CLUSTER * k)
        return np.sort(self._random.permutation(self._clients)[:size])

    def _projected(self, rows: Any, count: int) -> Floats:
        """By subspace iteration: Halko, Martinsson and Tropp (2011)."""
        rows = rows[:, np.unique(rows.indices)]
        basis = self._random.standard_normal((rows.shape[0], min(count, *rows.shape)))
        for _ in range(_POWER_STEPS):
            basis = np.linalg.qr(rows @ (rows.T @ basis))[0]
        images = rows.T @ basis
        squares, axes = np.linalg.eigh(images.T @ images)
        return np.column_stack(
            [basis @ axes * np.sqrt(squares.clip(0)), np.full(len(basis), _LIFT)]
        )

    def _solve(self, points: Floats, k: int, sample: Rows, distance: str) -> _core.Result:
        left = max(self._deadline - time.monotonic(), 0)
        limit = None if math.isinf(left) else _SEARCH_TIME * left
        problem = make_problem(points, distance, self._weights[sample])
        problem.k = k
        return self._search(problem, time_limit=limit)

    def _descend(self, best: Clusters, step: Callable[[Clusters], Clusters]) -> Clusters:
        for _ in range(_MOST_PASSES):
            if time.monotonic() >= self._deadline:
                break
            before, best = best, step(best)
            if best.cost >= before.cost * (1 - _LEAST_GAIN):
                break
        return best

    def _assigned(self, centers: Floats, medoids: Rows | None = None) -> Clusters:
        self.passes += 1
        tables = _sparse.cosine_tables(self._rows, centers)
        labels, distances = _sparse.joined(map(_sparse.least, tables))
        return Clusters(centers, labels, distances, float(distances @ self._weights), medoids)

    def _at_rows(self, medoids: Rows) -> Clusters:
        medoids = np.unique(medoids)
        return self._assigned(self._rows[medoids].toarray(), medoids)

    def _directions(self, members: Rows, labels: Any, otherwise: Floats) -> Floats:
        """Of each cluster's weighted sum. Where that is 0, every direction costs the same."""
        rows = self._rows[members]
        counts = np.diff(rows.indptr)
        cells = labels.astype(np.intp).repeat(counts) * rows.shape[1] + rows.indices
        values = rows.data * self._weights[members].repeat(counts)
        sums = np.bincount(cells, values, otherwise.size).reshape(otherwise.shape)
        return _sparse.unit_centers(np.where(sums.any(axis=1, keepdims=True), sums, otherwise))

    def _move_centers(self, now: Clusters, k: int) -> Clusters:
        """Centers that are idle or missing go to the rows that cost the most."""
        labels = now.labels[self._clients]
        centers = self._directions(self._clients, labels, now.centers)[np.unique(labels)]
        apart = np.flatnonzero((now.distances > _LIFT) & (self._weights > 0))
        costliest = apart[np.argsort(-(now.distances * self._weights)[apart], kind="stable")]
        added = self._rows[costliest[: k - len(centers)]].toarray()
        return self._assigned(np.vstack([centers, added]))

    def _move_medoids(self, now: Clusters) -> Clusters:
        """The best medoid of a cluster is the member nearest to the direction of its sum."""
        labels = now.labels[self._clients]
        directions = self._directions(self._clients, labels, now.centers)
        rows = self._rows[self._clients]
        products = rows.data * directions[labels.repeat(np.diff(rows.indptr)), rows.indices]
        order = np.lexsort((-np.add.reduceat(products, rows.indptr[:-1]), labels))
        firsts = np.unique(labels[order], return_index=True)[1]
        return self._at_rows(self._clients[order[firsts]])

    def _central_rows(self, clusters: Clusters, count: int) -> Rows:
        """The nearest member of each cluster, then the second nearest, and so on."""
        labels = clusters.labels[self._clients]
        order = np.lexsort((clusters.distances[self._clients], labels))
        ranks = np.arange(len(order)) - np.searchsorted(labels[order], labels[order])
        central: Rows = self._clients[order[np.argsort(ranks, kind="stable")[:count]]]
        return central

    def _counted(self, clusters: Clusters, k: int) -> Clusters:
        if (found := len(clusters.centers)) < k:
            warn(f"n_clusters is {k}, but only {found} distinct directions were found in X")
        return clusters
