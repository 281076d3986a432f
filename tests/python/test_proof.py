"""The lower bound, against enumeration and linear programs."""

from functools import cache
from itertools import combinations, product
from pathlib import Path

import numpy as np
import pytest

import mwcore
from helpers import DISTANCES, blobs, check_result, make_distance, table
from limit_helpers import check_limits, random_request
from oracle import Problem, optimum, relaxation

COMPILED = [name for name in DISTANCES if name != "own"]


def least_by_enumeration(points, weights, distance, fixed, most):
    """For each number of free centers, the cost of the best partition.

    A group's cost is recounted at its median, so each value is that of a real solution.
    """
    to_fixed = weights * table(points, fixed, distance).min(axis=1, initial=np.inf)

    @cache
    def alone(group):
        rows = list(group)
        center = mwcore.median(points[rows], weights=weights[rows], distance=distance)
        return weights[rows] @ table(points[rows], center[None], distance)[:, 0]

    @cache
    def least(rows, k):
        if not rows or k == 0:
            return to_fixed[list(rows)].sum()
        first, *rest = rows
        groups = (some for size in range(len(rows)) for some in combinations(rest, size))
        return min(
            to_fixed[first] + least(tuple(rest), k),
            *(
                alone((first, *some)) + least(tuple(sorted({*rest} - {*some})), k - 1)
                for some in groups
            ),
        )

    return [least(tuple(range(len(points))), k) for k in range(most + 1)]


@pytest.mark.filterwarnings("ignore:the data's scale")
@pytest.mark.parametrize(("name", "seed"), [*product(COMPILED, range(6)), ("own", 1), ("own", 3)])
def test_the_bound_is_below_the_optimum(name, seed):
    rng = np.random.default_rng([seed, DISTANCES.index(name)])
    globe = name == "great_circle"
    m, n = (5 if name == "own" else 6), (2 if globe or name == "own" else 1 + (seed + 1) % 3)
    spread, offset = ([0.01, 20, 89][seed % 3], 0) if globe else (1, [0, 1e7][seed % 2])
    places = offset + rng.uniform(-spread, spread, (m + 1, n)) * ([1, 2] if globe else 1)
    points, fixed = places[:m], places[m : m + (seed % 4 == 3)]
    weights, distance = rng.uniform(0.5, 2, m), make_distance(name, n)
    least = least_by_enumeration(points, weights, distance, fixed, m)
    k, penalty = 1 + seed % 2, least[1] / 4
    request = {"weights": weights, "distance": distance, "fixed": fixed, "certify": True}
    cases = [
        ({"k": len(fixed) + k}, least[k]),
        (
            {"penalty": penalty},
            min(cost + penalty * (len(fixed) + j) for j, cost in enumerate(least)),
        ),
    ]
    if not globe and len(fixed) == 0:  # a start that stays poor
        poor = mwcore.Moreau(mu=(1,), max_iter=1)
        cases.append(({"init": points[:k] + 3, "method": poor}, least[k]))
    for options, best in cases:
        result = mwcore.solve(points, **request, **options)
        assert 0.8 * best < result.lower_bound <= best
        assert result.gap == pytest.approx(1 - result.lower_bound / result.penalized_objective)


@pytest.mark.parametrize("name", ["l2", "l1", "ellipsoid", "great_circle"])
def test_the_bound_is_tight(name, rng):
    points, distance = blobs(rng, 300, 2, 6, spread=0.6), make_distance(name, 2)
    result = mwcore.solve(points, 8, distance=distance, certify=True)
    assert result.gap < 1e-3
    check_result(result, points, distance)


def test_a_poor_solution_does_not_weaken_the_bound(rng):
    points = blobs(rng, 200, 2, 5)
    good = mwcore.solve(points, 5)
    poor = mwcore.solve(points, init=points[:5] / 9, method=mwcore.Moreau(max_iter=5), certify=True)
    assert poor.objective > 1.2 * good.objective
    assert 0.995 * good.objective < poor.lower_bound <= good.objective


def test_the_relaxation_leads_to_a_better_solution(rng):
    points, request = rng.uniform(size=(300, 2)), {"k": 25, "method": mwcore.Search(0)}
    result = mwcore.solve(points, certify=True, **request)
    assert result.objective < 0.998 * mwcore.solve(points, **request).objective
    assert result.history[-1].objective == result.objective
    check_result(result, points)


@pytest.mark.parametrize("seed", range(24))
def test_sites_reach_the_linear_relaxation(seed):
    rng = np.random.default_rng(seed)
    costs = table(rng.uniform(0, 5, (25, 2)), rng.uniform(0, 5, (9, 2)), "l2")
    costs *= rng.uniform(0.5, 1.5, costs.shape)
    request, priced = random_request(rng, 25, 9)
    if seed % 3 == 0:
        request = {"k": 4, "weights": rng.integers(0, 4, 25).astype(float)}
    if priced:
        request["site_costs"] = rng.uniform(0, 8, 9)
    if seed % 2:
        request["fixed"] = [4]
    best = optimum(Problem(costs, **request))
    if best.status == "infeasible":
        with pytest.raises(mwcore.Infeasible):
            mwcore.solve(costs, distance="precomputed", certify=True, **request)
        return
    result = mwcore.solve(costs, distance="precomputed", certify=True, **request)
    check_limits(result, costs, distance="precomputed", **request)
    assert result.lower_bound <= best.value * (1 + 1e-9)
    if not {"penalty", "site_costs"} & set(request):
        request["k"] = result.k
    assert result.lower_bound > 0.998 * relaxation(Problem(costs, **request))


def test_medoids_in_many_dimensions(rng):
    points = rng.normal(size=(40, 9))
    costs = table(points, points, "l1")
    least = min(costs[:, some].min(axis=1).sum() for some in combinations(range(40), 3))
    result = mwcore.solve(points, 3, sites="points", distance="l1", certify=True)
    assert 0.98 * least < result.lower_bound <= least


def test_plain_cases():
    line = np.array([0.0, 0, 1, 5])
    assert mwcore.solve(line, 3, certify=True).gap == 0
    assert mwcore.solve(line, penalty=0, certify=True).lower_bound == 0
    assert mwcore.solve(line, 1, fixed=[[2]], certify=True).lower_bound == pytest.approx(8)
    assert mwcore.solve(np.zeros(3), penalty=2, certify=True).lower_bound == 2
    bounds = [result.lower_bound for result in mwcore.sweep(line, [1, 2], certify=True)]
    assert bounds == pytest.approx([6, 1], rel=1e-3)
    assert mwcore.solve(line, 2).gap is mwcore.solve(line, 2).lower_bound is None


@pytest.mark.parametrize("sites", [None, "points"])
def test_threads_a_stop_and_a_time_limit(rng, sites):
    points, seen = rng.uniform(size=(500, 2)), []
    request = {"k": 12, "certify": True, "sites": sites, "method": mwcore.Search(0)}
    one = mwcore.solve(
        points, threads=1, progress=lambda state: seen.append(state.fraction), **request
    )
    assert mwcore.solve(points, threads=3, **request).lower_bound == one.lower_bound
    assert seen == sorted(seen)
    stopped = mwcore.solve(points, progress=lambda state: state.fraction > 0.5, **request)
    assert stopped.status == "stopped"
    assert 0 < stopped.lower_bound < one.lower_bound
    hurried = mwcore.solve(points, time_limit=0, **request)
    assert (hurried.status, hurried.lower_bound, hurried.gap) == ("time_limit", 0, 1)


@pytest.mark.parametrize(
    ("shape", "options", "message"),
    [
        ((9, 4), {}, "at most 3 dimensions, not 4"),
        ((200_001, 2), {}, "at most 200000 points"),
        ((40_000, 2), {"sites": "points"}, "pairs of a point and a site"),
    ],
)
def test_what_is_refused(shape, options, message):
    with pytest.raises(ValueError, match=f"certify .*{message}"):
        mwcore.solve(np.zeros(shape), 2, certify=True, **options)


def test_the_command_states_the_gap(command):
    Path("line.csv").write_text("x,y\n0,0\n1,0\n3,0\n10,0\n11,0\n")
    assert command("solve", "line.csv", "-k", 2, "--certify") == 0
    shown = float(command.out.partition("at most ")[2].partition("% above the best")[0])
    facts = command.json("solve", "line.csv", "-k", 2, "--certify")
    assert 4 * (1 - 1e-4) <= facts["lower_bound"] <= 4
    assert 100 * facts["gap"] <= shown <= 0.011
    assert command("sweep", "line.csv", "-k", "1:2", "--certify") == 0
    assert "above optimum" in command.out
