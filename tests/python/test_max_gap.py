"""Proofs of the optimum and of each goal, against the integer program and enumeration."""

import math
import sys
from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest
from scipy.optimize import minimize

import draws
import mwcore
from helpers import table
from mwcore import _highs
from oracle import Problem, optimum, recount

POOR = mwcore.Search(0)  # leaves the better plans to the proof


def solve(problem, **options):
    return mwcore.solve(problem.costs, distance="precomputed", **problem.options(), **options)


def first_of(problem, best):
    if best.first is not None:
        return best.first
    return len(best.sites) if problem.wants_fewest else best.value


def assert_proven(problem, **options):
    best = optimum(problem)
    if best.status == "infeasible":
        with pytest.raises(mwcore.Infeasible):
            solve(problem, max_gap=0, **options)
        return
    result = solve(problem, max_gap=0, **options)
    assert recount(result, problem) == []
    assert (result.status, result.gap, result.goal_bound) == ("optimal", 0, result.goal_value)
    assert result.goal_value == pytest.approx(first_of(problem, best), rel=1e-7, abs=1e-5)
    assert result.penalized_objective == pytest.approx(best.value, rel=1e-7)


@pytest.fixture
def without_highs(monkeypatch):
    monkeypatch.setitem(sys.modules, "highspy", None)


@pytest.fixture
def handed_over(monkeypatch):
    """The programs that HiGHS gets, which is then called before any branching."""
    programs, inner = [], _highs._solve
    monkeypatch.setattr(_highs, "_AT_ONCE", True)
    monkeypatch.setattr(_highs, "_solve", lambda p: programs.append(len(p.costs)) or inner(p))
    return programs


@pytest.mark.usefixtures("without_highs")
@pytest.mark.parametrize(("draw", "seed"), [*product(["small", "leaving"], range(700, 724))])
def test_branching_proves_the_optimum(draw, seed):
    assert_proven(getattr(draws, draw)(seed)[0], method=POOR)


@pytest.mark.parametrize(("draw", "seed"), [*product(["small", "leaving"], range(730, 742))])
def test_highs_proves_the_same(handed_over, draw, seed):
    assert_proven(getattr(draws, draw)(seed)[0], method=POOR)


@pytest.mark.usefixtures("without_highs")
@pytest.mark.parametrize("seed", [1139, 1159, 1169, 1294])
def test_split_points_that_may_be_left_out_or_lie_far(seed):
    assert_proven(draws.leaving(seed)[0], method=POOR)


@pytest.mark.usefixtures("without_highs")
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_forbidden_lanes(seed):
    assert_proven(draws.lanes(seed), method=POOR)


@pytest.mark.usefixtures("without_highs")
@pytest.mark.parametrize("kind", ["k equal split", "costs unequal least", "k least", "unequal"])
def test_towns_with_several_limits(kind):
    assert_proven(draws.medium("PL", 40, 12, 4, kind), method=POOR)


@pytest.mark.parametrize("outside", ["handed_over", "without_highs"])
@pytest.mark.parametrize("request_", [{"max_distance": 0.22}, {"k": 9, "goal": "worst"}], ids=str)
def test_covers_with_a_fixed_site(rng, request, outside, request_):
    request.getfixturevalue(outside)
    costs = table(rng.random((60, 2)), rng.random((70, 2)), "l2")
    assert_proven(Problem(costs, fixed=[3], **request_), method=POOR)


@pytest.mark.parametrize("gap", [0.2, 0.03, 0.002])
def test_a_gap_is_met_and_holds(rng, gap):
    problem = Problem(rng.uniform(1, 2, (40, 20)), site_costs=rng.uniform(2, 4, 20))
    result = solve(problem, max_gap=gap, method=POOR)
    assert result.status == "optimal"
    assert result.gap <= gap
    assert result.lower_bound <= optimum(problem).value * (1 + 1e-9)


def test_only_a_gap_that_was_asked_for_makes_the_status_optimal():
    problem = draws.few(3)
    assert solve(problem, certify=True).status == "converged"
    assert solve(problem).goal_bound is None


def test_many_pairs_are_reduced_first(rng):
    """Far groups leave each other alone, so enumeration finds the optimum of each."""
    groups = [rng.normal(size=(26, 2)) + 1000 * np.array(divmod(g, 7)) for g in range(40)]
    least = 0
    for costs in (table(group, group, "l2") for group in groups):
        choices = (some for k in (1, 2, 3) for some in combinations(range(26), k))
        least += min(costs[:, some].min(axis=1).sum() + 9 * len(some) for some in choices)
    result = mwcore.solve(np.vstack(groups), penalty=9, sites="points", max_gap=0, method=POOR)
    assert (result.status, result.lower_bound) == ("optimal", pytest.approx(least))


def hard(rng):
    return Problem(rng.uniform(1, 2, (80, 80)), site_costs=rng.uniform(1, 2, 80))


@pytest.mark.usefixtures("without_highs")
def test_threads_change_nothing(rng):
    problem = Problem(rng.uniform(1, 2, (40, 40)), 4)
    one, three = (solve(problem, max_gap=0.002, method=POOR, threads=t) for t in (1, 3))
    assert (one.lower_bound, one.sites.tolist()) == (three.lower_bound, three.sites.tolist())


@pytest.mark.parametrize("outside", [False, True])
def test_a_stop_and_a_time_limit_leave_a_true_bound(rng, request, outside):
    programs = request.getfixturevalue("handed_over" if outside else "without_highs")
    problem, gaps = hard(rng), []

    def watch(state):
        gaps.extend([state.gap] * (state.gap is not None))
        return len(gaps) > 12

    stopped = solve(problem, max_gap=0, progress=watch, method=POOR)
    assert stopped.status == "stopped"
    assert 0 < stopped.gap <= gaps[-1] + 1e-9 <= gaps[0] + 1e-9
    assert bool(programs) == outside
    for seconds in (0, 0.05):
        late = solve(problem, max_gap=0, time_limit=seconds)
        assert late.status == "time_limit"
        assert late.lower_bound < stopped.penalized_objective


def test_an_error_of_a_callback_passes_through_highs(rng, handed_over):
    def fail(_):
        if handed_over:
            raise KeyError("mine")

    with pytest.raises(KeyError, match="mine"):
        solve(hard(rng), max_gap=0, progress=fail, method=POOR)


def test_outliers_that_go_are_no_part_of_the_proof(rng):
    points = np.vstack([rng.normal(size=(40, 2)), [[500, 500]]])
    result = mwcore.solve(points, 2, sites="points", max_unserved="auto", max_gap=0)
    kept = result.labels >= 0
    least = optimum(Problem(table(points[kept], points, "l2"), 2)).value
    assert not kept[-1]
    assert (result.status, result.lower_bound) == ("optimal", pytest.approx(least))


def test_a_sweep_proves_each_k(rng):
    problem = Problem(rng.integers(1, 50, (20, 9)) * 1.0, goal="worst")
    results = mwcore.sweep(problem.costs, [2, 4], distance="precomputed", goal="worst", max_gap=0)
    for result in results:
        assert result.goal_bound == optimum(replace(problem, k=result.k)).first


@pytest.mark.parametrize("value", [-0.1, 1, math.nan, "small"])
def test_a_bad_gap_is_refused(value):
    with pytest.raises(ValueError, match="max_gap"):
        mwcore.solve([0, 1], 1, max_gap=value)


def median_cost(points):
    cost = lambda x: np.linalg.norm(points - x, axis=1).sum()  # noqa: E731
    return minimize(cost, points.mean(axis=0), method="Nelder-Mead", tol=1e-9).fun


@pytest.mark.parametrize("seed", range(3))
def test_free_centers_pay_for_a_capacity(seed):
    points = np.random.default_rng(seed).normal(size=(8, 2)) + [6, 0] * (np.arange(8) < 2)[:, None]
    halves = (np.isin(range(8), (0, *some)) for some in combinations(range(1, 8), 3))
    least = min(median_cost(points[half]) + median_cost(points[~half]) for half in halves)
    result = mwcore.solve(points, 2, capacity=4, certify=True)
    assert 1.05 * mwcore.solve(points, 2).objective < result.lower_bound <= least


FREE_REQUESTS = [
    {"k": 4, "capacity": 12},
    {"k": 4, "capacity": 12.5, "split": True, "fixed": [[0.1, 0.1]]},
    {"k": 5, "max_distance": 0.33},
    {"k": 4, "unserved_cost": 0.15},
    {"k": 4, "max_unserved": 0.1},
    {"k": 3, "goal": "covered", "max_distance": 0.2},
    {"k": 4, "goal": "worst"},
    {"max_distance": 0.25},
    {"capacity": 7},
]


@pytest.mark.parametrize("request_", FREE_REQUESTS, ids=lambda request: " ".join(request))
def test_free_centers_have_a_bound_for_every_goal(rng, request_):
    points = rng.random((45, 2))
    result = mwcore.solve(points, certify=True, method=mwcore.Search(0.2), **request_)
    better = mwcore.solve(points, seed=1, **request_)
    assert 0.8 * better.goal_value <= result.goal_bound <= better.goal_value * (1 + 1e-9)
    assert result.lower_bound <= result.penalized_objective


def test_free_centers_say_why_a_gap_stays(rng):
    with pytest.warns(UserWarning, match="above max_gap: free centers.*give sites"):
        result = mwcore.solve(rng.random((40, 2)), 3, max_gap=0)
    assert result.status == "converged"
    assert mwcore.solve(rng.random((40, 2)), 3, max_gap=0.01).status == "optimal"


def test_the_summary_says_what_is_proven(command, tmp_path):
    points, people = draws.towns("NL", 40)
    rows = (f"{lat},{lon},{weight}" for (lat, lon), weight in zip(points, people, strict=True))
    (tmp_path / "towns.csv").write_text("\n".join(["lat,lon,people", *rows]))
    study = ["solve", "towns.csv", "--weight", "people", "--sites", "points"]
    assert command(*study, "--max-distance", 40, "--max-gap", 0) == 0
    assert "optimal: no plan has a lower number of centers" in command.out
    assert "optimal: no plan has a lower cost for k = " in command.out
    facts = command.json(*study, "-k", 3, "--goal", "worst", "--max-gap", "1%")
    assert facts["status"] == "optimal"
    assert 0.99 * facts["goal_value"] <= facts["goal_bound"] <= facts["goal_value"]
    assert command(*study, "-k", 3, "--certify", "--time-limit", 0) == 0
    assert "cut short; allow it a longer --time-limit" in command.out
    assert "0.05 or 5%" in command.error(*study, "--max-gap", "2")


def test_the_goal_is_the_count_where_every_site_is_fixed():
    places = [[0.0], [9.0]]
    result = mwcore.solve([0, 1, 9], sites=places, fixed=places, max_distance=3, max_gap=0)
    assert (result.goal_value, result.goal_bound, result.objective) == (2, 2, 1)
