"""What the stages of the default method promise, on inputs that strain each of them."""

import threading

import dask.array as da
import numpy as np
import pytest

import mwcore
from helpers import DISTANCES, METHODS, blobs, cost, make_distance

SIX = np.array([0.0, 1, 2, 100, 101, 102])


@pytest.mark.parametrize(("places", "copies"), [(1, 200), (1, 5000), (6, 300)])
def test_repeated_rows_do_not_collapse_a_chosen_k(rng, places, copies):
    middles = 10.0 * np.indices((5, 4)).reshape(2, -1).T
    points = rng.normal(np.tile(middles, (50, 1)), 0.2)
    assert mwcore.solve(np.vstack([points, np.repeat(points[:places], copies, axis=0)])).k == 20


def test_rows_of_zero_weight_do_not_change_a_chosen_k(rng):
    for more in (12, 200):
        points, weights = np.r_[SIX, rng.uniform(0, 100, more)], np.r_[np.ones(6), np.zeros(more)]
        assert mwcore.solve(points, weights=weights).k == mwcore.solve(SIX).k == 2


def test_weights_and_repeats_agree_on_k():
    assert mwcore.solve(SIX, weights=[3] * 6).k == mwcore.solve(np.repeat(SIX, 3)).k == 2


def test_a_few_places_in_many_rows_are_categories():
    assert mwcore.solve(np.repeat(SIX, 10)).k == 6


def test_a_stopped_restart_is_judged_by_its_true_cost():
    points, method = np.random.default_rng(0).normal(size=(26000, 8)), mwcore.Search(0.1)
    first = mwcore.solve(points, 30, method=method)
    both = mwcore.solve(points, 30, method=method, restarts=2, progress=lambda p: p.fraction > 0.7)
    assert both.status == "stopped"
    assert cost(points, both.centers) <= cost(points, first.centers)


def test_dask_is_never_worse_than_its_start(rng):
    points = rng.uniform(size=(50_000, 2))
    start = mwcore.solve(points, 20, method=mwcore.Search(5)).centers
    result = mwcore.dask.solve(da.from_array(points, chunks=(25_000, 2)), init=start, seed=1)
    assert cost(points, result.centers) <= cost(points, start) * (1 + 1e-12)


def test_a_sweep_takes_every_stage_of_a_solve(rng):
    planted = rng.uniform(-10, 10, (20, 60))
    points = planted[rng.integers(20, size=4000)] + 4 * rng.standard_t(4, (4000, 60))
    options = {"distance": "linf", "method": mwcore.Search(0)}
    swept = mwcore.sweep(points, [1, 20], **options)[1]
    assert swept.objective <= 1.001 * mwcore.solve(points, 20, **options).objective


def test_parallel_restarts_report_every_iteration(rng):
    points, calls = rng.uniform(size=(500, 2)), {1: [], 2: []}
    for threads, seen in calls.items():

        def watch(state, seen=seen):
            seen.append((state.iteration, state.objective, threading.get_ident()))

        mwcore.solve(points, 25, restarts=6, threads=threads, progress=watch)
    assert sorted(calls[2]) == sorted(calls[1])
    target = min(objective for _, objective, _ in calls[1])
    result = mwcore.solve(
        points, 25, restarts=6, threads=2, progress=lambda state: state.objective <= target
    )
    assert result.status == "stopped"
    assert result.objective <= target * (1 + 1e-12)


@pytest.mark.parametrize(
    ("method", "name"),
    [*(("search", name) for name in DISTANCES), *((m, "l2") for m in METHODS[1:])],
)
def test_the_last_report_equals_a_recount(rng, method, name):
    """A callback gets the method's own running cost, which the result does not overwrite."""
    points, distance, seen = blobs(rng, 100, 2, 4), make_distance(name, 2), []
    method = mwcore.Search(0.1) if method == "search" else method
    result = mwcore.solve(points, 5, distance=distance, method=method, progress=seen.append)
    assert seen[-1].objective == pytest.approx(cost(points, result.centers, distance), rel=1e-9)
    assert result.history.objective == pytest.approx([state.objective for state in seen], rel=1e-9)
    assert result.history.iteration.tolist() == list(range(1, result.iterations + 1))
