"""Many columns under l2 and cosine, where the search works in 16 bits but answers exactly."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from sklearn.cluster import KMeans

import mwcore

ROWS, COLUMNS, K = 4000, 100, 40
QUICK = mwcore.Search(0)


def planted(rng, rows=ROWS, columns=COLUMNS, k=K):
    classes = np.arange(rows) % k
    return 2 * rng.normal(size=(k, columns))[classes] + rng.normal(size=(rows, columns)), classes


def topics(rng):
    chosen = rng.zipf(1.3, ROWS) % 300
    points = 0.7 * rng.normal(size=(300, COLUMNS))[chosen] + rng.normal(size=(ROWS, COLUMNS))
    return points / np.sqrt(np.arange(1, COLUMNS + 1))


def assert_exact(result, points, weights=1, metric="euclidean"):
    table = cdist(points, result.centers, metric)
    own = table[np.arange(len(points)), result.labels]
    np.testing.assert_allclose(own, table.min(axis=1), rtol=1e-9, atol=1e-14)
    assert result.objective == pytest.approx(np.sum(weights * own), rel=1e-9)


@pytest.mark.parametrize("effort", [0, 1])
@pytest.mark.parametrize(("columns", "k"), [(64, 70), (65, 3), (100, 40), (257, 20)])
def test_planted_clusters_are_found(rng, columns, k, effort):
    points, classes = planted(rng, columns=columns, k=k)
    result = mwcore.solve(points, k, method=mwcore.Search(effort))
    assert_exact(result, points)
    assert mwcore.purity(classes, result.labels) == 1
    assert result.status == "converged"


def test_centers_are_medians(rng):
    points, weights = topics(rng), rng.lognormal(0, 1, ROWS)
    result = mwcore.solve(points, K, weights=weights)
    assert_exact(result, points, weights)
    centers = result.centers
    for _ in range(50):  # Weiszfeld's iteration
        pulls = weights / np.linalg.norm(points - centers[result.labels], axis=1).clip(1e-12)
        members = pulls * (result.labels == np.arange(K)[:, None])
        centers = members @ points / members.sum(axis=1, keepdims=True)
    least = weights @ np.linalg.norm(points - centers[result.labels], axis=1)
    assert result.objective <= least * (1 + 1e-5)


@pytest.mark.parametrize("method", [QUICK, "search"])
@pytest.mark.parametrize("distance", ["l2", "cosine"])
def test_below_k_means_and_the_same_on_any_threads(rng, distance, method):
    points = topics(rng).astype(np.float32)
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    one, three = (
        mwcore.solve(points, K, distance=distance, method=method, threads=t) for t in (1, 3)
    )
    np.testing.assert_array_equal(one.centers, three.centers)
    metric = {"l2": "euclidean"}.get(distance, distance)
    assert_exact(one, points, metric=metric)
    means = KMeans(K, random_state=0).fit(points).cluster_centers_
    assert one.objective < cdist(points, means, metric).min(axis=1).sum()


LAYOUTS = {
    "tiny": lambda points: points * 1e-60,
    "huge": lambda points: points * 1e60,
    "far from the origin": lambda points: points + 1e9,
    "by columns": np.asfortranarray,
    "constant columns": lambda points: points * (np.arange(COLUMNS) % 2),
    "in two far halves": lambda points: points + 1e7 * (np.arange(ROWS) % 2)[:, None],
}


@pytest.mark.parametrize("effort", [0, 1])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_what_16_bits_might_blur(rng, layout, effort):
    points, classes = planted(rng)
    points = LAYOUTS[layout](points)
    result = mwcore.solve(points, K, method=mwcore.Search(effort))
    own = np.linalg.norm(points - result.centers[result.labels], axis=1)
    assert result.objective == pytest.approx(own.sum(), rel=1e-6)
    assert mwcore.purity(classes, result.labels) >= (1 if effort else 0.95)


@pytest.mark.parametrize("effort", [0, 1])
def test_a_small_far_group_gets_a_center(rng, effort):
    points, _ = planted(rng, rows=30_000, k=K - 1)
    points[:6] += 300
    with pytest.warns(UserWarning, match="far from all the rest"):
        labels = mwcore.solve(points, K, method=mwcore.Search(effort)).labels
    assert not set(labels[:6]) & set(labels[6:])


@pytest.mark.parametrize("distinct", [K - 5, K, K + 5])
@pytest.mark.filterwarnings("ignore:k is")
def test_repeated_rows(rng, distinct):
    places = rng.normal(size=(distinct, COLUMNS))
    points = places[np.arange(ROWS) % distinct]
    result = mwcore.solve(points, K)
    assert_exact(result, points)
    assert result.k == min(K, distinct)
    assert (result.objective == 0) == (distinct <= K)


def test_rows_of_no_weight_draw_no_center(rng):
    points, classes = planted(rng, k=K + 10)
    counted = classes < K
    result = mwcore.solve(points, K, weights=counted)
    assert_exact(result, points, counted)
    assert mwcore.purity(classes[counted], result.labels[counted]) == 1


def test_fixed_centers_stay_and_a_start_is_never_beaten(rng):
    points = topics(rng)
    good = mwcore.solve(points, K + 3, fixed=points[:3], method=mwcore.Search(3))
    np.testing.assert_array_equal(good.centers[:3], points[:3])
    again = mwcore.solve(points, K + 3, fixed=points[:3], init=good.centers, method=QUICK)
    assert_exact(again, points)
    assert again.objective <= good.objective


def test_a_sweep_never_rises(rng):
    results = mwcore.sweep(topics(rng), [40, 41, 42, 60], method=QUICK)
    assert [result.k for result in results] == [40, 41, 42, 60]
    assert np.all(np.diff([result.objective for result in results]) < 0)


def test_a_run_that_is_cut_short_still_has_k_centers(rng):
    points = topics(rng)
    for options, status in [
        ({"time_limit": 1e-6}, "time_limit"),
        ({"progress": lambda _: True}, "stopped"),
    ]:
        result = mwcore.solve(points, K, **options)
        assert (result.k, result.status) == (K, status)
        assert_exact(result, points)
