"""Large inputs without clusters, where the sample and the finish decide the answer."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from sklearn.cluster import KMeans

import mwcore


def plain_rounds(points, centers, rounds):
    """The cost after Cooper's alternation with Weiszfeld steps."""
    for _ in range(rounds):
        table = cdist(points, centers)
        pulls = np.eye(len(centers))[table.argmin(axis=1)] / np.maximum(table, 1e-12)
        centers = pulls.T @ points / pulls.sum(axis=0)[:, None]
    return cdist(points, centers).min(axis=1).sum()


def test_converged_leaves_little_for_plain_rounds_to_gain():
    points = np.random.default_rng(0).random((24_000, 10))
    result = mwcore.solve(points, 20)
    assert result.status == "converged"
    assert result.objective <= 1.0003 * plain_rounds(points, result.centers, 40)


@pytest.mark.parametrize("columns", [2, 6])
def test_threads_change_nothing(columns):
    rng = np.random.default_rng(1)
    points, weights = rng.random((45_000, columns)), rng.integers(0, 3, 45_000)
    one, two = (
        mwcore.solve(points, 8, weights=weights, method=mwcore.Search(0.1), threads=threads)
        for threads in (1, 2)
    )
    np.testing.assert_array_equal(one.centers, two.centers)
    assert one.objective == pytest.approx(weights @ cdist(points, one.centers).min(axis=1))


@pytest.mark.parametrize(("rows", "columns", "k"), [(20_000, 3, 5), (20_000, 8, 10), (8000, 64, 4)])
def test_never_above_the_centers_of_k_means(rng, rows, columns, k):
    points = rng.random((rows, columns))
    means = KMeans(k, random_state=0).fit(points).cluster_centers_
    assert mwcore.solve(points, k).objective < cdist(points, means).min(axis=1).sum()
