"""Sites that have coordinates: small problems against enumeration, large ones against a matrix."""

from itertools import combinations

import numpy as np
import pytest

import mwcore
from helpers import DISTANCES, blobs, check_result, make_distance, table

COUNTS = {"k": {"k": 4}, "penalty": {"penalty": 2.0}, "max_k": {"penalty": 0.1, "max_k": 3}}


def least_value(costs, fixed, site_costs, k=None, penalty=0.0, max_k=None):
    """By enumeration. The first `fixed` columns of the weighted costs are always open."""
    sizes = [k] if k else range(max(fixed, 1), (max_k or costs.shape[1]) + 1)
    return min(
        costs[:, [*range(fixed), *(fixed + j for j in chosen)]].min(axis=1).sum()
        + site_costs[list(chosen)].sum()
        + penalty * size
        for size in sizes
        for chosen in combinations(range(len(site_costs)), size - fixed)
    )


def check_sites(result, sites, fixed=0):
    assert (result.sites[:fixed] == -1).all()
    assert len(set(result.sites[fixed:])) == result.k - fixed
    np.testing.assert_allclose(result.centers[fixed:], sites[result.sites[fixed:]], atol=1e-9)


@pytest.mark.parametrize("name", DISTANCES)
@pytest.mark.parametrize("count", [*COUNTS, "site_costs"])
@pytest.mark.parametrize("medoids", [False, True])
def test_small_problems_are_solved_exactly(name, count, medoids):
    rng = np.random.default_rng(len(name) + len(count))
    distance = make_distance(name, 2)
    for fixed, priced in [(0, False), (1, False), (0, True), (2, True)]:
        if count == "site_costs" and not priced:
            continue
        points = rng.uniform(-3, 3, (9 if medoids else 20, 2))
        sites = points if medoids else rng.uniform(-3, 3, (8, 2))
        weights = rng.integers(0, 4, len(points)) / (100 if name == "great_circle" else 1)
        places = rng.uniform(-3, 3, (fixed, 2))
        site_costs = rng.uniform(0, 5, len(sites)) * priced
        result = mwcore.solve(
            points,
            weights=weights,
            distance=distance,
            fixed=places if fixed else None,
            sites="points" if medoids else sites,
            site_costs=site_costs if priced else None,
            **COUNTS.get(count, {}),
        )
        costs = weights[:, None] * table(points, np.vstack([places, sites]), distance)
        least = least_value(costs, fixed, site_costs, **COUNTS.get(count, {}))
        assert result.penalized_objective == pytest.approx(least, rel=1e-9, abs=1e-6)
        check_sites(result, sites, fixed)


@pytest.mark.parametrize("name", DISTANCES)
@pytest.mark.parametrize("priced", [False, True])
def test_one_center_finds_the_best_of_many_sites(name, priced):
    rng = np.random.default_rng(1)
    points, sites = rng.normal(size=(25, 2)), rng.uniform(-3, 3, (51000, 2))
    distance = make_distance(name, 2)
    totals = table(points, sites, distance).sum(axis=0)
    site_costs = rng.uniform(0, totals.min() / 5, len(sites)) * priced
    result = mwcore.solve(
        points, 1, distance=distance, sites=sites, site_costs=site_costs if priced else None
    )
    assert result.penalized_objective == pytest.approx((totals + site_costs).min(), rel=1e-4)


@pytest.mark.parametrize("name", ["l2", "ellipsoid", "great_circle"])
@pytest.mark.parametrize("count", [*COUNTS, "site_costs"])
def test_many_points_are_solved_as_their_few_places_are(name, count):
    rng = np.random.default_rng(2)
    places, sites = blobs(rng, 300, 2, 9, spread=0.8), rng.uniform(-5, 5, (60, 2))
    repeats = rng.integers(100, 300, len(places))
    weights = rng.uniform(0, 1e-3, len(places)) / (100 if name == "great_circle" else 1)
    request = {"distance": make_distance(name, 2), "sites": sites, "fixed": [[0.0, 0.0]]}
    request |= COUNTS.get(count, {"site_costs": rng.uniform(0.2, 3, len(sites))})
    small = mwcore.solve(places, weights=weights * repeats, **request)
    large = mwcore.solve(places.repeat(repeats, axis=0), weights=weights.repeat(repeats), **request)
    assert large.penalized_objective == pytest.approx(small.penalized_objective, rel=2e-3)
    check_sites(large, sites, fixed=1)


@pytest.mark.parametrize("count", [{"k": 12}, {"k": 200}, {"penalty": 0.3, "max_k": 150}])
def test_sites_out_of_reach_change_little(count):
    rng = np.random.default_rng(3)
    points = rng.uniform(0, 10, (800, 2))
    sites = np.vstack([points, rng.uniform(100, 200, (50000, 2))])
    small = mwcore.solve(points, sites="points", **count)
    large = mwcore.solve(points, sites=sites, **count)
    assert large.penalized_objective == pytest.approx(small.penalized_objective, rel=5e-3)
    assert large.k == small.k
    check_sites(large, sites)


@pytest.fixture(scope="module")
def many():
    return blobs(np.random.default_rng(4), 60000, 2, 5)


def test_medoids_of_many_points_are_nearly_free_centers(many):
    result = mwcore.solve(many, sites="points")
    free = mwcore.solve(many)
    assert result.k == free.k
    assert result.objective == pytest.approx(free.objective, rel=1e-3)
    assert result.status == "converged"
    check_result(result, many)
    check_sites(result, many)


def test_each_medoid_is_the_best_of_its_cluster_in_many_dimensions():
    points = blobs(np.random.default_rng(5), 4000, 40, 16, spread=1)
    result = mwcore.solve(points, 16, sites="points")
    for j in range(result.k):
        members = points[result.labels == j]
        least = table(members, members, "l2").sum(axis=0).min()
        assert result.distances[result.labels == j].sum() <= least * (1 + 1e-9)


@pytest.mark.parametrize("rows", [30, 60000])
def test_a_chosen_k_is_at_most_the_number_of_sites(many, rows):
    assert mwcore.solve(many[:rows], sites=many[:2]).k == 2


@pytest.mark.parametrize("repeats", [4, 20000])
def test_a_given_k_is_met_when_points_repeat(repeats):
    points = np.tile([[0.0, 0], [1, 0], [0, 5]], (repeats, 1))
    result = mwcore.solve(points, 7, sites="points")
    assert (result.k, result.objective) == (7, 0)
    check_sites(result, points)


def test_idle_centers_take_the_cheapest_sites():
    rng = np.random.default_rng(6)
    sites, site_costs = rng.uniform(size=(60000, 2)), rng.uniform(10, 20, 60000)
    site_costs[:5] = 1
    result = mwcore.solve(rng.uniform(size=(2, 2)), 5, sites=sites, site_costs=site_costs)
    assert sorted(result.sites) == [0, 1, 2, 3, 4]


@pytest.mark.parametrize("rows", [300, 60000])
def test_init_and_a_sweep_never_get_worse(many, rows):
    points, sites = many[:rows], many[-200:]
    hasty = mwcore.Search(effort=0)
    good = mwcore.solve(points, 9, sites=sites)
    for limit in (None, 1e-9):
        again = mwcore.solve(points, sites=sites, init=good.centers, method=hasty, time_limit=limit)
        assert again.objective <= good.objective * (1 + 1e-12)
        results = mwcore.sweep(points, range(6, 10), sites=sites, method=hasty, time_limit=limit)
        assert [result.k for result in results] == [6, 7, 8, 9]
        assert (np.diff([result.objective for result in results]) <= 0).all()


@pytest.mark.parametrize(("rows", "k"), [(500, 10), (60000, 10), (7000, 300)])
def test_threads_change_nothing(many, rows, k):
    request = {"sites": "points", "method": mwcore.Search(effort=0.1)}
    one, three = (mwcore.solve(many[:rows], k, threads=t, **request) for t in (1, 3))
    np.testing.assert_array_equal(one.sites, three.sites)
    assert one.iterations == three.iterations


@pytest.mark.parametrize("calls", [1, 3])
def test_a_stop_leaves_a_whole_answer(many, calls):
    result = mwcore.solve(
        many, 20, sites=many[:3000], progress=lambda state: state.iteration >= calls
    )
    assert (result.k, result.status) == (20, "stopped")
    check_result(result, many)
    check_sites(result, many)


def test_progress_only_advances(many):
    seen = []
    mwcore.solve(
        many,
        8,
        sites=many[:100],
        method=mwcore.Search(0.1),
        progress=lambda state: seen.append(state.fraction),
    )
    assert len(seen) > 2
    assert seen == sorted(seen)
