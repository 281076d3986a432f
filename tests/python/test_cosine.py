"""The cosine distance and sparse matrices, against SciPy and brute force."""

import itertools
import pickle
import tracemalloc

import numpy as np
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist

import mwcore
from mwcore import KMedians, KMedoids

ZERO_ROW = np.array([[1.0, 0], [2, 0], [0, 0], [0, 1]])


def unit(rows):
    return rows / np.linalg.norm(rows, axis=-1, keepdims=True)


def rays(rng, m, n, k, spread=0.1):
    """Rows of all lengths around k directions, and the direction of each."""
    groups = np.arange(m) % k
    points = unit(rng.normal(size=(k, n)))[groups] + rng.normal(0, spread, (m, n))
    return points * rng.lognormal(0, 2, (m, 1)), groups


def documents(rng, m, words, topics):
    """Each has 10 of its topic's 40 words, and 10 of all."""
    groups = np.arange(m) % topics
    own = 40 * groups[:, None] + rng.integers(40, size=(m, 10))
    columns = np.hstack([own, rng.integers(words, size=(m, 10))]).ravel()
    values = rng.uniform(0.5, 1.5, len(columns))
    return sparse.csr_array((values, (np.arange(m).repeat(20), columns)), (m, words)), groups


def check_nearest(points, centers, labels, objective, weights=1):
    table = cdist(points, centers, "cosine")
    assert table[np.arange(len(table)), labels] == pytest.approx(table.min(axis=1), abs=1e-12)
    assert objective == pytest.approx((weights * table.min(axis=1)).sum(), abs=1e-9)


def same_groups(a, b):
    return len(set(zip(a, b, strict=True))) == len(set(a)) == len(set(b))


def peak_bytes(run):
    tracemalloc.start()
    try:
        run()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr("mwcore._sparse.BLOCK_VALUES", 1000)
    monkeypatch.setattr("mwcore._sklearn.kmeans_arguments._MOST_DENSE_VALUES", 1000)


@pytest.mark.parametrize(("n", "k"), [(1, 2), (2, 5), (3, 5), (7, 9), (40, 60)])
@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_assign_is_scipys(rng, n, k, dtype):
    points, centers = rng.normal(size=(300, n)).astype(dtype), rng.normal(size=(k, n))
    labels, distances = mwcore.assign(points, centers, distance="cosine")
    check_nearest(points.astype(float), centers, labels, distances.sum())


def test_lengths_do_not_count_and_small_angles_keep_their_digits():
    points = [[1e-300, 0], [1e90, 1e81], [-5, 0]]
    distances = mwcore.assign(points, [[3, 0]], distance="cosine")[1]
    assert distances == pytest.approx([0, 0.5e-18, 2], rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("m", "n", "k"), [(500, 2, 7), (2000, 3, 30), (900, 20, 6), (3000, 3, 600)]
)
def test_centers_are_the_directions_of_their_sums(rng, m, n, k):
    points, weights = rng.normal(size=(m, n)), rng.uniform(0.1, 3, m)
    result = mwcore.solve(points, k, weights=weights, distance="cosine", method=mwcore.Search(0.1))
    check_nearest(points, result.centers, result.labels, result.objective, weights)
    sums = np.zeros((k, n))
    np.add.at(sums, result.labels, weights[:, None] * unit(points))
    assert result.centers == pytest.approx(unit(sums), abs=1e-9)


@pytest.mark.parametrize("n", [2, 3, 5])
def test_a_sampled_solve_ends_where_a_further_step_gains_little(rng, n):
    points = unit(rng.normal(size=(50_000, n)))
    result = mwcore.solve(points, 12, distance="cosine")
    sums = np.zeros((12, n))
    np.add.at(sums, result.labels, points)
    assert cdist(points, sums, "cosine").min(axis=1).sum() > result.objective * (1 - 1e-4)


@pytest.mark.parametrize("n", [2, 3, 6])
@pytest.mark.parametrize("capacity", [None, 3])
def test_free_centers_reach_the_optimum(rng, n, capacity):
    points = rng.normal(size=(8, n))
    members = np.array(list(itertools.product(range(3), repeat=8)))[:, None] == np.c_[:3]
    members = members[members.sum(axis=2).max(axis=1) <= (capacity or 8)]
    best = 8 - np.linalg.norm(members @ unit(points), axis=2).sum(axis=1).max()
    result = mwcore.solve(points, 3, distance="cosine", capacity=capacity)
    assert result.objective == pytest.approx(best)


def test_medoids_reach_the_optimum_and_prove_no_more(rng):
    points = rng.normal(size=(16, 4))
    table = cdist(points, points, "cosine")
    best = min(table[:, s].min(axis=1).sum() for s in itertools.combinations(range(16), 3))
    result = mwcore.solve(points, 3, distance="cosine", sites="points", certify=True)
    assert result.objective == pytest.approx(best)
    assert 0.9 * best < result.lower_bound <= best * (1 + 1e-9)
    assert (result.centers == points[result.sites]).all()
    assert KMedoids(3, "cosine", random_state=0).fit(points).inertia_ == pytest.approx(best)


def test_many_medoids_need_no_matrix(rng):
    points, groups = rays(rng, 40_000, 8, 5, spread=0.02)
    model = KMedoids(5, "cosine", mwcore.Search(0.1), random_state=0)
    assert peak_bytes(lambda: model.fit(points)) < 10 * points.nbytes
    assert same_groups(model.labels_, groups)
    sums = np.array([unit(points[groups == j]).sum(axis=0) for j in range(5)])
    assert set(model.medoid_indices_) == set(cdist(points, sums, "cosine").argmin(axis=0))
    check_nearest(points, model.cluster_centers_, model.labels_, model.inertia_)


def test_the_median_even_of_opposite_rows(rng):
    points, weights = rng.normal(size=(50, 4)), rng.random(50)
    median = mwcore.median(points, weights=weights, distance="cosine")
    assert median == pytest.approx(unit(weights @ unit(points)))
    result = mwcore.solve([[1, 0], [-2, 0]], 1, distance="cosine")
    assert (result.objective, np.linalg.norm(result.centers)) == pytest.approx((2, 1))


def test_sweep_fixed_centers_threads_and_pickles(rng):
    points, _ = rays(rng, 600, 5, 4)
    results = mwcore.sweep(points, [2, 3, 4], distance="cosine", fixed=points[:1], threads=1)
    for result in results:
        check_nearest(points, result.centers, result.labels, result.objective)
        assert (result.centers[0] == points[0]).all()
        assert (pickle.loads(pickle.dumps(result)).predict(points) == result.labels).all()
    again = mwcore.sweep(points, [2, 3, 4], distance="cosine", fixed=points[:1], threads=3)
    assert (again[-1].centers == results[-1].centers).all()


@pytest.mark.parametrize("n", [3, 10, 50])
def test_k_is_found(rng, n):
    groups = np.arange(600) % 3
    points = np.eye(n)[groups] + rng.normal(0, 0.05, (600, n))
    assert same_groups(mwcore.solve(points, distance="cosine").labels, groups)


@pytest.mark.parametrize("trim", ["auto", 0.004])
def test_outliers_are_left_out(rng, trim):
    points = np.eye(4)[np.arange(500) % 2] + rng.normal(0, 0.03, (500, 4))
    points[:2] = -np.eye(4)[2:]
    model = KMedians(2, metric="cosine", trim=trim, random_state=0).fit(points)
    assert np.flatnonzero(model.labels_ < 0).tolist() == [0, 1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"certify": True}, "certify needs sites under distance 'cosine'"),
        ({"method": "dca"}, "needs a gauge, which cosine is not"),
        ({"max_distance": 0.5}, "'cosine' cannot be used with max_distance"),
        ({"goal": "worst"}, "'cosine' takes no goal"),
        ({"fixed": [[0, 0]]}, "fixed holds only zeros in row 0"),
        ({"sites": ZERO_ROW}, "sites holds only zeros in row 2"),
        ({"points": ZERO_ROW}, "points holds only zeros in row 2"),
        ({"points": [[1, 1], [0, np.nan]]}, "NaN in row 1"),
        ({"points": [[1, 1], [np.inf, 1]]}, "infinity in row 1"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(ValueError, match=message):
        mwcore.solve(**{"points": np.eye(2), "k": 2, "distance": "cosine", **options})


def test_dask_is_refused():
    import dask.array

    import mwcore.dask

    with pytest.raises(ValueError, match="'cosine' cannot be used on chunks"):
        mwcore.dask.solve(dask.array.ones((10, 2)), 1, distance="cosine")


@pytest.mark.parametrize("estimator", [KMedians, KMedoids])
@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
def test_an_estimator_names_the_row_of_zeros(estimator, form):
    model = estimator(2, metric="cosine").fit(np.eye(2))
    for call in (model.predict, model.transform, model.score, model.fit):
        with pytest.raises(ValueError, match="X holds only zeros in row 2"):
            call(form(ZERO_ROW))


def test_the_command_line(rng, command):
    points, _ = rays(rng, 60, 3, 3)
    np.savetxt("rows.csv", points, delimiter=",", header="a,b,c", comments="")
    plan = command.json("solve", "rows.csv", "-k", 3, "--distance", "cosine")
    assert plan["distance"] == "cosine"
    least = cdist(points, plan["centers"], "cosine").min(axis=1)
    assert plan["objective"] == pytest.approx(least.sum())
    assert "cosine" in command.error("solve", "rows.csv", "--distance", "cosine", "--standardize")
    np.savetxt("zero.csv", ZERO_ROW, delimiter=",", header="a,b", comments="")
    assert "line 4" in command.error("solve", "zero.csv", "-k", 2, "--distance", "cosine")


@pytest.mark.parametrize("metric", ["cosine", "euclidean", "cityblock"])
@pytest.mark.parametrize("form", [sparse.csr_matrix, sparse.coo_array])
@pytest.mark.usefixtures("small_blocks")
def test_sparse_rows_are_measured_by_blocks(rng, metric, form):
    dense = documents(rng, 90, 200, 3)[0].toarray()
    model = KMedians(3, metric=metric, random_state=0).fit(dense)
    table = cdist(dense, model.cluster_centers_, metric)
    assert model.transform(form(dense)) == pytest.approx(table)
    assert (model.predict(form(dense)) == model.labels_).all()
    distances = mwcore.assign(form(dense), model.cluster_centers_, distance=metric)[1]
    assert distances == pytest.approx(table.min(axis=1))
    result = mwcore.solve(dense, 3, distance=metric)
    assert (result.predict(form(dense)) == result.labels).all()
    dense[70, 5] = np.nan
    with pytest.raises(ValueError, match="NaN in row 70, column 5"):
        mwcore.assign(form(dense), model.cluster_centers_, distance=metric)


@pytest.mark.parametrize("estimator", [KMedians, KMedoids])
@pytest.mark.usefixtures("small_blocks")
def test_a_sparse_fit_is_as_good_as_a_dense_one(rng, estimator, monkeypatch):
    monkeypatch.setattr("mwcore._sklearn.sparse_cosine._LEAST_SAMPLE", 300)
    X, _ = documents(rng, 400, 300, 4)
    weights, before = rng.integers(0, 4, 400), X.copy()
    model = estimator(4, metric="cosine", random_state=0).fit(X, sample_weight=weights)
    check_nearest(X.toarray(), model.cluster_centers_, model.labels_, model.inertia_, weights)
    dense = estimator(4, metric="cosine", random_state=0).fit(X.toarray(), sample_weight=weights)
    assert model.inertia_ <= dense.inertia_ * 1.01
    assert (pickle.loads(pickle.dumps(model)).predict(X) == model.labels_).all()
    assert (before != X).nnz == 0
    if estimator is KMedoids:
        assert (model.cluster_centers_ == X[model.medoid_indices_].toarray()).all()
        assert weights[model.medoid_indices_].all()


def test_a_wide_matrix_is_never_dense(rng):
    X, groups = documents(rng, 3000, 200_000, 5)
    model = KMedians(5, metric="cosine", random_state=0)
    assert peak_bytes(lambda: model.fit_transform(X)) < 8 * np.prod(X.shape, dtype=float) / 50
    assert same_groups(model.labels_, groups)


@pytest.mark.parametrize("estimator", [KMedians, KMedoids])
@pytest.mark.usefixtures("small_blocks")
def test_a_sparse_fit_with_too_few_directions_warns(estimator):
    X = sparse.csr_array(np.eye(50)[np.arange(60) % 2] * np.c_[1:61])
    with pytest.warns(UserWarning, match="only 2 distinct"):
        model = estimator(3, metric="cosine", random_state=0).fit(X)
    assert (model.n_clusters_, model.inertia_) == (2, 0)


@pytest.mark.parametrize("method", ["fasterpam", "fastpam1"])
def test_the_names_of_the_kmedoids_package(method):
    line = np.c_[[12.0, 11, 10, 2, 1, 0]]
    assert KMedoids(2, method=method, metric_params=None).fit(line).inertia_ == 4
    kept = KMedoids(2, method=method, init="first", max_iter=0).fit(line)
    assert kept.medoid_indices_.tolist() == [0, 1]
    with pytest.raises(ValueError, match="maximises a silhouette"):
        KMedoids(2, method="fastermsc").fit(line)


@pytest.mark.parametrize(
    ("metric", "parameters"), [("minkowski", {"p": 3}), ("mahalanobis", {"VI": np.diag([1, 9.0])})]
)
def test_metric_params(rng, metric, parameters):
    points = rng.normal(size=(30, 2))
    model = KMedoids(3, metric, metric_params=parameters).fit(points)
    table = cdist(points, model.cluster_centers_, metric, **parameters)
    assert model.transform(points) == pytest.approx(table)
    assert model.inertia_ == pytest.approx(table.min(axis=1).sum())
    with pytest.raises(ValueError, match="takes no metric_params"):
        KMedoids(3, "great_circle", metric_params=parameters).fit(points)


def test_similarities_given_as_distances_warn(rng, command):
    points = rng.random((12, 3))
    similarities = unit(points) @ unit(points).T
    with pytest.warns(UserWarning, match="as similarities do"):
        mwcore.solve(similarities, 2, distance="precomputed")
    with pytest.warns(UserWarning, match="as similarities do"):
        KMedoids(2, "precomputed").fit(similarities)
    np.save("alike.npy", similarities)
    assert command("solve", "--costs", "alike.npy", "-k", 2) == 0
    assert "as similarities do" in command.err
    assert mwcore.solve(np.ones((3, 3)), 2, distance="precomputed").objective == 3
