"""Plans chosen by money, against the integer program and plain arithmetic."""

import inspect
import pydoc
from dataclasses import replace
from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist

import draws
import mwcore
from helpers import table
from oracle import Problem, optimum, recount

P = {"distance": "precomputed"}
MATCH = 1e-6  # HiGHS meets its constraints no closer


@pytest.mark.parametrize("seed", range(36))
def test_plans_equal_the_integer_programs(seed):
    problem, points, sites = draws.priced(seed)
    given = (problem.costs, P) if points is None else (points, {"sites": sites})
    options = given[1] | problem.options()
    best = optimum(problem)
    if best.status == "infeasible":
        with pytest.raises(mwcore.Infeasible):
            mwcore.solve(given[0], **options)
        return
    found = mwcore.solve(given[0], **options)
    proven = mwcore.solve(given[0], **options, method=mwcore.Search(0), max_gap=0)
    for result in (found, proven):
        assert recount(result, problem) == []
        assert result.penalized_objective == pytest.approx(best.value, rel=MATCH)
    assert (proven.status, proven.gap) == ("optimal", 0)


def test_kilometres_stay_kilometres():
    km, freight = [[10, 30], [50, 20]], [[9, 1], [1, 9]]
    cheapest = mwcore.solve(km, 2, freight=freight, **P)
    assert (cheapest.distances.tolist(), cheapest.objective) == ([30, 50], 80)
    near = mwcore.solve(km, 2, freight=freight, max_distance=40, **P)
    assert (near.distances.tolist(), near.breakdown["transport"]) == ([30, 20], 10)
    winding = mwcore.solve(km, 2, freight=freight, max_distance=40, circuity=1.5, **P)
    assert (winding.distances.tolist(), winding.penalized_objective) == ([15, 30], 18)


@pytest.mark.parametrize("sites", [None, "points"])
def test_one_rate_changes_only_the_unit(rng, sites):
    points, heard = rng.normal(size=(300, 2)), []
    plain = mwcore.solve(points, penalty=8, sites=sites, certify=True)
    priced = mwcore.solve(
        points, penalty=4, rate=0.25, circuity=2, sites=sites, certify=True, progress=heard.append
    )
    np.testing.assert_array_equal(priced.centers, plain.centers)
    np.testing.assert_allclose(priced.distances, 2 * plain.distances)
    np.testing.assert_allclose(priced.history.objective, 2 * plain.history.objective)
    assert priced.penalized_objective == pytest.approx(plain.penalized_objective / 2)
    assert priced.lower_bound == pytest.approx(plain.lower_bound / 2)
    assert heard[-1].objective == pytest.approx(priced.objective, rel=1e-3)


@pytest.mark.parametrize("method", ["search", "moreau"])
def test_rates_pull_as_weights_do_but_fill_no_load(rng, method):
    points, weights, rates = rng.normal(size=(60, 2)), rng.uniform(1, 9, 60), rng.uniform(0, 3, 60)
    priced = mwcore.solve(points, 1, weights=weights, rate=rates, method=method)
    pulled = mwcore.solve(points, 1, weights=weights * rates)
    assert priced.penalized_objective == pytest.approx(pulled.objective, rel=1e-4)
    assert priced.objective == pytest.approx(weights @ priced.distances)
    assert priced.loads == pytest.approx([weights.sum()])


def test_the_share_left_out_is_of_the_weight_not_the_money():
    result = mwcore.solve([0, 1, 2, 50, 60], 1, rate=[1, 1, 1, 100, 1], max_unserved=0.2, fixed=[1])
    assert (result.labels.tolist(), result.unserved) == ([0, 0, 0, -1, 0], 0.2)


def test_a_rate_of_zero_leaves_the_cheapest_cover():
    km = [[1, 9, 4], [9, 1, 4], [9, 9, 4], [9, 2, 9]]
    result = mwcore.solve(km, rate=0, site_costs=[1, 5, 7], max_distance=5, max_gap=0, **P)
    assert (result.sites.tolist(), result.penalized_objective) == ([1, 2], 12)
    assert (result.status, result.objective) == ("optimal", 11)


@pytest.mark.parametrize("seed", range(6))
def test_free_centers_with_handling_costs_beat_any_on_the_points(seed):
    rng = np.random.default_rng(seed)
    points, weights = draws.places(rng, 12), draws.amounts(rng, 12)
    handling, km = rng.uniform(0, 25, 3), cdist(points, points)
    result = mwcore.solve(points, 3, weights=weights, handling_costs=handling, certify=True)
    costs = cdist(points, result.centers) + handling
    assert result.penalized_objective == pytest.approx(weights @ costs.min(axis=1))
    best = min(weights @ (km[:, on] + handling).min(axis=1) for on in permutations(range(12), 3))
    assert result.lower_bound <= result.penalized_objective <= best * (1 + 1e-9)


@pytest.mark.parametrize("limits", [{}, {"capacity": 0.3}, {"max_unserved": 0.05}])
def test_money_pays_on_real_towns(limits):
    towns, people = draws.towns("DE", 700)
    rng = np.random.default_rng(0)
    if "capacity" in limits:
        limits = {"capacity": limits["capacity"] * people.sum()}
    problem = Problem(
        table(towns, towns[:60], "great_circle"),
        k=6,
        weights=people,
        circuity=1.3,
        rate=rng.choice([0.05, 0.2], 700),
        handling_costs=rng.uniform(0, 15, 60),
        **limits,
    )
    where = {"distance": "great_circle", "sites": towns[:60]}
    result = mwcore.solve(towns, **where, **problem.options(), method=mwcore.Search(0.2))
    assert recount(result, problem) == []
    blind = replace(problem, rate=None, handling_costs=None)
    plan = mwcore.solve(towns, **where, **blind.options(), method=mwcore.Search(0.2))
    priced = mwcore.evaluate(towns, plan.sites, plan.labels, **where, **problem.options())
    assert result.penalized_objective < 0.97 * priced.penalized_objective


@pytest.mark.parametrize(
    ("options", "sites", "total"),
    [
        ({}, [0, 1], 2 + 8),
        ({"max_k": 1}, [1], 9 + 5),
        ({"min_load": [1, 2]}, [1], 9 + 5),
        ({"k": 1}, [1], 9 + 5),
    ],
)
def test_a_site_may_be_dearer_to_close_than_to_run(options, sites, total):
    prices = {"site_costs": [3, 5], "closing_costs": [0, 100]}
    result = mwcore.solve([[1, 4], [1, 5]], **prices, **options, max_gap=0, **P)
    assert (result.sites.tolist(), result.penalized_objective) == (sites, total)
    assert (result.status, result.lower_bound) == ("optimal", total)


def test_a_fixed_center_that_is_a_site_is_open():
    places = [[0], [10], [20]]
    result = mwcore.solve(
        places,
        2,
        sites=places,
        fixed=[[10]],
        site_costs=[1, 2, 3],
        closing_costs=[10, 20, 30],
        handling_costs=[1, 5, 1, 0],
        freight=[[7, 0, 7, 9], [0, 9, 0, 9], [7, 9, 7, 0]],
    )
    assert result.sites.tolist() == [-1, 2]
    assert list(result.breakdown.values()) == [7, 2, 2 + 3 + 10, 0, 0]
    assert result.penalized_objective == 24


def test_columns_go_by_name():
    towns = pd.DataFrame({"x": [0, 1, 9], "tons": [5, 1, 2], "y": 0, "euros": [1, 1, 3]})
    plots = pd.DataFrame({"rent": [1, 50, 2], "x": [0, 1, 9], "y": 0, "room": [6, 9, 9]})
    named = {"weights": "tons", "rate": "euros", "site_costs": "rent", "capacity": "room"}
    result = mwcore.solve(towns, sites=plots, **named)
    assert (result.centers.tolist(), result.penalized_objective) == ([[0, 0], [9, 0]], 4)
    assert result.predict(towns).tolist() == [0, 0, 1]
    assert mwcore.median(towns[["x", "tons"]], weights="tons").tolist() == [0]
    with pytest.raises(ValueError, match=r"weights, points has no column named 'ton'.*tons"):
        mwcore.solve(towns, 1, weights="ton")
    with pytest.raises(ValueError, match="a name needs points as a table"):
        mwcore.solve(towns.to_numpy(), 1, weights="tons")


def test_freight_in_another_order_is_noticed():
    km = pd.DataFrame({"north": [1, 2], "south": [2, 1]}, index=["a", "b"])
    with pytest.warns(UserWarning, match="freight has the sites in another order"):
        mwcore.solve(km, 1, freight=km[["south", "north"]], **P)
    with pytest.warns(UserWarning, match="freight has the index of the points in another order"):
        mwcore.solve(km, 1, freight=km[::-1], **P)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"circuity": 0}, "circuity must be above 0"),
        ({"circuity": np.nan}, "circuity must be above 0"),
        ({"rate": -1}, "rate must be from 0"),
        ({"rate": [1, np.nan]}, "rate holds NaN in row 1"),
        ({"rate": [1]}, "rate has 1 values, but points has 2"),
        ({"freight": np.ones((2, 2))}, "freight needs sites"),
        ({"freight": np.ones((2, 3)), "sites": "points"}, "needs 2 x 2"),
        ({"freight": [[1, 1], [1, -1]], "sites": "points"}, "-1 in row 1, column 1"),
        ({"freight": np.ones((2, 2)), "sites": "points", "rate": 2}, "rate or freight"),
        ({"freight": [[1, 1], [None, None]], "sites": "points"}, "a freight for row 1"),
        ({"handling_costs": [1, 2]}, "handling_costs has 2 values, but needs 1"),
        ({"handling_costs": np.inf}, "handling_costs must be from 0"),
        ({"handling_costs": 1, "method": "dca"}, "cannot use handling_costs"),
        ({"closing_costs": [1, 1]}, "closing_costs needs sites"),
        ({"closing_costs": [1], "sites": "points"}, "closing_costs has 1 values"),
        ({"sites": [[9]], "max_distance": 10, "circuity": 2}, "within 10 .* 18 would reach"),
    ],
)
def test_bad_prices_are_named(options, cause):
    with pytest.raises(ValueError, match=cause):
        mwcore.solve([0, 1], 1, **options)


@pytest.mark.parametrize("function", [mwcore.solve, mwcore.sweep, mwcore.evaluate])
def test_help_opens_without_types(function):
    assert "None =" not in pydoc.render_doc(function, renderer=pydoc.plaintext)


def test_help_tells_of_every_argument():
    names = inspect.signature(mwcore.solve).parameters
    assert [name for name in names if f" {name}: " not in mwcore.solve.__doc__] == []


@pytest.mark.parametrize("limits", [{}, {"max_gap": 0}, {"capacity": 40, "split": True}])
def test_a_prohibitive_closing_cost_is_a_fixed_site(rng, limits):
    points = rng.random((300, 2))
    costs, closing = cdist(points, points[:120]), 1e15 * (np.arange(120) == 7)
    fixed = mwcore.solve(costs, 9, fixed=[7], **limits, **P)
    kept = mwcore.solve(costs, 9, closing_costs=closing, **limits, **P)
    assert kept.penalized_objective == pytest.approx(fixed.objective, rel=1e-9)
    assert kept.status == fixed.status
