import numpy as np
import pytest
from scipy.optimize import linprog
from sklearn import datasets

import mwcore
from helpers import GAUGES, NORMS, cost, least_cost, make_distance


@pytest.mark.parametrize(("m", "n"), [(2, 2), (3, 2), (7, 1), (40, 2), (5, 4), (60, 3)])
@pytest.mark.parametrize("name", GAUGES)
def test_median_matches_scipy(rng, name, m, n):
    points, weights = rng.standard_t(2, (m, n)), rng.exponential(size=m)
    distance = make_distance(name, n)
    found = cost(
        points, mwcore.median(points, weights=weights, distance=distance), distance, weights
    )
    assert found == pytest.approx(least_cost(points, weights, distance), rel=1e-7)
    assert mwcore.solve(points, 1, weights=weights, distance=distance).objective == pytest.approx(
        found, rel=1e-8
    )


@pytest.mark.parametrize("name", GAUGES)
def test_median_on_a_grid_full_of_ties(rng, name):
    points, distance = rng.integers(3, size=(50, 3)).astype(float), make_distance(name, 3)
    found = cost(points, mwcore.median(points, distance=distance), distance)
    assert found == pytest.approx(least_cost(points, np.ones(50), distance), rel=1e-7)


@pytest.mark.parametrize("distance", NORMS)
def test_median_of_iris(distance):
    points = datasets.load_iris().data
    points = (points - points.mean(axis=0)) / points.std(axis=0, ddof=1)
    found = cost(points, mwcore.median(points, distance=distance), distance)
    assert found == pytest.approx(least_cost(points, np.ones(150), distance), rel=1e-8)


@pytest.mark.parametrize("distance", NORMS)
def test_a_far_outlier_does_not_drag_the_median(rng, distance):
    points = rng.normal(size=(200, 3))
    near, far = (
        mwcore.median(np.vstack([points, [d, d / 2, d / 3]]), distance=distance)
        for d in (1e6, 1e11)
    )
    np.testing.assert_allclose(near, far, atol=1e-3)


@pytest.mark.parametrize("middle", [(48, 11), (0, 180), (-40, -179), (88, 0), (-89, 60)])
def test_spherical_median_matches_scipy(rng, middle):
    points = rng.normal(middle, (4, 40 if abs(middle[0]) > 80 else 8), (40, 2))
    points = np.column_stack([points[:, 0].clip(-90, 90), (points[:, 1] + 180) % 360 - 180])
    weights = rng.exponential(size=40)
    center = mwcore.median(points, weights=weights, distance="great_circle")
    found = cost(points, center, "great_circle", weights)
    assert found == pytest.approx(least_cost(points, weights, "great_circle"), rel=1e-7)


def least_linf_cost(points, weights):
    """The linear program: t_i >= +-(x_c - a_ic)."""
    m, n = points.shape
    axes, radii = np.tile(np.eye(n), (m, 1)), np.repeat(np.eye(m), n, axis=0)
    rows = np.block([[axes, -radii], [-axes, -radii]])
    limits = np.concatenate([points.ravel(), -points.ravel()])
    return linprog(np.concatenate([np.zeros(n), weights]), rows, limits, bounds=(None, None)).fun


@pytest.mark.parametrize(("m", "n"), [(2, 9), (3, 3), (11, 30), (80, 3), (60, 12)])
@pytest.mark.parametrize("ties", [False, True])
@pytest.mark.parametrize("weighted", [False, True])
def test_linf_median_matches_the_linear_program(rng, m, n, ties, weighted):
    points = rng.integers(5, size=(m, n)).astype(float) if ties else rng.standard_t(2, (m, n))
    weights = rng.lognormal(0, 2, m) if weighted else np.ones(m)
    center = mwcore.median(points, weights=weights, distance="linf")
    found = cost(points, center, "linf", weights)
    assert found == pytest.approx(least_linf_cost(points, weights), rel=1e-10)


def test_a_point_with_most_of_the_weight_is_the_linf_median(rng):
    points, weights = rng.normal(size=(20, 5)), np.ones(20)
    weights[7] = 1e18
    center = mwcore.median(points, weights=weights, distance="linf")
    np.testing.assert_array_equal(center, points[7])


@pytest.mark.parametrize("outlier", [5.0, 1e9])
def test_lp_centers_end_at_their_clusters_medians(rng, outlier):
    points = np.vstack([rng.normal(size=(150, 2)), [outlier, 0]])
    weights = np.append(rng.exponential(size=150), 1 / outlier)
    distance = mwcore.gauges.Lp(1.5)
    found = mwcore.solve(points, 3, weights=weights, distance=distance, seed=0)
    clusters = [found.labels == j for j in range(3)]
    least = sum(least_cost(points[own], weights[own], distance) for own in clusters)
    assert found.objective == pytest.approx(least, rel=1e-7)
