"""A given plan: its figures, and the limits that it breaks."""

import pickle

import numpy as np
import pandas as pd
import pytest

import draws
import mwcore
from mwcore import Violation

P = {"distance": "precomputed"}


def check_same(points, options):
    try:
        solved = mwcore.solve(points, **options, method=mwcore.Search(0))
    except mwcore.Infeasible:
        return
    centers = solved.centers if solved.sites is None else solved.sites
    given = solved.flows if options.get("split") else solved.labels
    result = mwcore.evaluate(points, centers, given, **options)
    assert (result.status, result.violations, solved.violations) == ("evaluated", (), ())
    assert result.breakdown == pytest.approx(solved.breakdown, rel=1e-9)
    assert sum(result.breakdown.values()) == pytest.approx(result.penalized_objective, rel=1e-12)
    for name in ("centers", "labels", "distances", "loads", "objective", "unserved"):
        np.testing.assert_allclose(getattr(result, name), getattr(solved, name), 1e-9, 1e-9)
    if "goal" in options:
        assert result.goal_value == pytest.approx(solved.goal_value)
    if not {"capacity", "min_load", "goal"} & set(options):
        unassigned = mwcore.evaluate(points, centers, **options)
        assert unassigned.penalized_objective == pytest.approx(solved.penalized_objective)


@pytest.mark.parametrize("draw", [draws.small, draws.leaving, draws.priced])
@pytest.mark.parametrize("seed", range(36))
def test_it_repeats_a_solve_among_sites(draw, seed):
    problem, points, sites = draw(seed)
    given = (problem.costs, P) if points is None else (points, {"sites": sites})
    check_same(given[0], given[1] | problem.options())


@pytest.mark.filterwarnings("ignore:k is")
@pytest.mark.parametrize("seed", range(36))
def test_it_repeats_a_solve_of_free_centers(seed):
    points, distance, options = draws.free(seed)
    rng = np.random.default_rng(seed)
    if seed % 2:
        options |= {"rate": rng.uniform(0, 2, len(points)), "circuity": 0.9, "fixed": points[:1]}
        options["handling_costs"] = rng.uniform(0, 9, options.get("k", 2))
    check_same(points, options | {"distance": distance})


def test_each_broken_limit_has_its_numbers():
    result = mwcore.evaluate(
        [0, 1, 2, 30, 50],
        [[40], [1]],
        [1, 1, 1, 0, -1],
        weights=[4, 3, 2, 1, 10],
        capacity=8,
        min_load=2,
        max_distance=12,
        max_unserved=0.25,
        circuity=1.5,
        rate=2,
        k=3,
    )
    assert result.violations == (
        Violation("min_load", 0, None, 1, 2),
        Violation("capacity", 1, None, 9, 8),
        Violation("max_distance", 0, 3, 15, 12),
        Violation("max_unserved", None, None, 0.5, 0.25),
        Violation("k", None, None, 2, 3),
    )
    assert str(result.violations[1]) == "center 1 has a load of 9, above its capacity of 8"
    assert (result.objective, result.penalized_objective) == (24, 48)
    assert pickle.loads(pickle.dumps(result)).violations == result.violations


def test_a_pair_that_is_too_far_still_costs():
    result = mwcore.evaluate([0, 10], [[0]], max_distance=5)
    assert (result.objective, [v.limit for v in result.violations]) == (10, ["max_distance"])


def test_a_cover_leaves_out_only_what_is_beyond_reach():
    result = mwcore.evaluate([0, 1, 2, 50], [[0]], goal="covered", max_distance=10)
    assert (result.labels.tolist(), result.goal_value, result.violations) == ([0, 0, 0, -1], 1, ())


def test_a_pair_without_a_route_has_no_price():
    result = mwcore.evaluate([[1, np.inf], [2, 3]], [0, 1], [1, 1], **P)
    assert [(v.limit, v.point) for v in result.violations] == [("route", 0)]
    assert result.penalized_objective == np.inf


def test_labels_count_in_the_centers_as_given():
    km = pd.DataFrame([[1, 2, 4], [8, 16, 32]], columns=["a", "b", "c"])
    assert mwcore.evaluate(km, ["c", "a"], [0, 1], **P).objective == 4 + 8
    within = mwcore.evaluate(km, ["c", "b"], [0, 1], fixed=["b"], **P)
    assert (within.sites.tolist(), within.labels.tolist(), within.objective) == ([1, 2], [1, 0], 20)
    assert mwcore.evaluate(km, ["c"], [0, 1], fixed=["b"], **P).objective == 2 + 32
    assert mwcore.evaluate(km, [], fixed=["b"], **P).objective == 2 + 16


@pytest.mark.parametrize(
    ("centers", "labels"),
    [
        ([-1, -1, 0], [2, 1, 0]),
        ([0], [2, 1, 0]),
        ([0, 1, 2], [0, 1, 2]),
        ([1, -1, 0], [2, 0, 1]),
        ([[20], [10], [0]], [2, 1, 0]),
        ([[0], [10], [20]], [0, 1, 2]),
    ],
)
def test_fixed_centers_that_are_sites_count_once(centers, labels):
    sites = [[0], [10], [20], [30]]
    options = {"sites": sites, "fixed": [[20], [10]], "site_costs": [1, 2, 4, 8]}
    result = mwcore.evaluate([1, 11, 21], centers, labels, **options)
    assert (result.centers.tolist(), result.labels.tolist()) == ([[20], [10], [0]], [2, 1, 0])
    assert (result.sites.tolist(), result.penalized_objective) == ([-1, -1, 0], 3 + 7)


def test_a_network_may_have_more_centers_than_points():
    assert mwcore.evaluate([3], [[0], [5], [9]]).loads.tolist() == [0, 1, 0]


def flows(*records):
    return pd.DataFrame(records, columns=["point", "center", "share"])


@pytest.mark.parametrize(
    ("centers", "labels", "options", "cause"),
    [
        ([], None, {}, "centers has no rows"),
        ([[0, 0]], None, {}, "centers has 2 columns"),
        ([[np.nan]], None, {}, "centers holds NaN"),
        ([[0]], [0], {}, "labels has 1 values"),
        ([[0]], [0, 1], {}, "row 1 the center 1"),
        ([[0]], [0, -2], {}, "row 1 the center -2"),
        ([[0]], [0, 0.5], {}, "whole numbers"),
        ([[0]], [0, np.nan], {}, "whole numbers"),
        ([[0]], flows((0, 0, 0.5)), {}, "add up to 0.5"),
        ([[0]], flows((2, 0, 1)), {}, "of point 2"),
        ([2], None, {"sites": "points"}, "the sites are 0 to 1"),
        ([1, 1], None, {"sites": "points"}, "repeats the site 1"),
        ([True, False], None, {"sites": "points"}, "boolean mask"),
        ([[5]], None, {"sites": "points"}, "at no site"),
        ([[0], [5]], None, {"fixed": [[0], [1]]}, "1 of the 2 fixed"),
        ([[0]], None, {"max_unserved": "auto"}, "needs the labels"),
    ],
)
def test_a_bad_plan_is_named(centers, labels, options, cause):
    with pytest.raises(ValueError, match=cause):
        mwcore.evaluate([0, 1], centers, labels, **options)
