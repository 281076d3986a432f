import numpy as np
import pytest
from sklearn import datasets

import mwcore
import reference
from helpers import NORMS, PUBLISHED, blobs, check_result

KINDS = [mwcore.Moreau, mwcore.DCA, mwcore.ABDCA]


@pytest.mark.parametrize("penalty", [None, 3.0])
@pytest.mark.parametrize("distance", NORMS)
@pytest.mark.parametrize("kind", KINDS)
def test_iterates_equal_numpy(rng, kind, distance, penalty):
    points, weights = blobs(rng, 90, 3, 4, 0.5), rng.uniform(0.5, 2, 90)
    start = np.vstack([points[:8] + 0.01 * rng.normal(size=(8, 3)), [50, 50, 50]])
    method = kind(max_iter=60, merge_period=2, merge_quantile=0.2)
    expected = reference.descend(points, weights, start, distance, method, penalty)
    result = mwcore.solve(
        points, weights=weights, init=start, distance=distance, method=method, penalty=penalty
    )
    np.testing.assert_allclose(result.centers, expected.centers, atol=1e-6)
    np.testing.assert_allclose(result.history.objective, expected.history[:, 0], rtol=1e-7)
    np.testing.assert_array_equal(result.history.k, expected.history[:, 1])
    assert result.k < (9 if penalty is None else 8)
    check_result(result, points, distance, weights)


@pytest.mark.parametrize("kind", KINDS)
def test_stopping_rule_equals_numpy(rng, kind):
    points, method = blobs(rng, 60, 2, 3), kind(tol=1e-4)
    expected = reference.descend(points, np.ones(60), points[:3] + 0.01, "l2", method)
    result = mwcore.solve(points, init=points[:3] + 0.01, method=method)
    assert (result.status, result.iterations) == ("converged", len(expected.history))
    assert mwcore.solve(points, 3, method=kind(max_iter=7)).status == "max_iter"


@pytest.mark.parametrize("distance", NORMS)
@pytest.mark.parametrize("kind", [mwcore.DCA, mwcore.ABDCA])
def test_baselines_never_raise_the_smoothed_objective(rng, kind, distance):
    points, weights = blobs(rng, 80, 2, 4, 0.6), rng.uniform(0.5, 2, 80)
    instance = reference.Instance(points, weights, distance)
    options = {"weights": weights, "init": points[:4], "distance": distance}
    path = [
        mwcore.solve(points, method=kind(mu=[0.3], max_iter=i), **options).centers
        for i in range(1, 40)
    ]
    values = [instance.phi(x, 0.3) for x in path if len(x) == 4]
    assert np.diff(values).max() <= 1e-9
    assert values[-1] < values[0]


@pytest.mark.parametrize(("distance", "printed"), [("l1", 126), ("l2", 77), ("linf", 87)])
def test_moreau_reaches_the_papers_table_1_on_iris(distance, printed):
    points = datasets.load_iris().data
    points = (points - points.mean(axis=0)) / points.std(axis=0, ddof=1)
    result = mwcore.solve(points, 10, distance=distance, method="moreau", restarts=50, seed=2026)
    assert result.objective <= 1.02 * printed


@pytest.mark.parametrize("method", PUBLISHED)
def test_a_penalty_starts_from_max_k(rng, method):
    points, counts = blobs(rng, 90, 2, 3), []
    for max_k in (None, 7):
        stopped = mwcore.solve(points, penalty=5, max_k=max_k, method=method, time_limit=0)
        counts.append(stopped.k)
    assert counts == [20, 7]


@pytest.mark.parametrize("scale", [1e-4, 1e4])
def test_a_scale_far_from_the_schedule_gives_a_warning(rng, scale):
    with pytest.warns(UserWarning, match="scale"):
        mwcore.solve(scale * blobs(rng, 50, 2, 3), 3, method=mwcore.Moreau(max_iter=5))
