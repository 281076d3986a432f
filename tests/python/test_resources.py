"""Threads, time, memory and size."""

import os
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pytest

import mwcore
from helpers import METHODS, blobs, check_result, make_distance, python

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


@pytest.mark.parametrize(
    ("m", "n", "name", "options"),
    [
        *((3000, 2, name, {"k": 30}) for name in ("l1", "l2", "linf", "polytope", "great_circle")),
        (90_000, 2, "l2", {"k": 20}),
        (40_000, 9, "linf", {"k": 8}),
        (2000, 2, "l2", {"penalty": 10}),
        (2000, 2, "l2", {}),
        (500, 2, "l2", {"k": 9, "restarts": 5}),
        (500, 2, "l1", {"penalty": 5, "restarts": 5, "method": mwcore.Moreau(max_iter=50)}),
        *(
            (30_000, 3, "l2", {"k": 9, "method": kind(max_iter=15)})
            for kind in (mwcore.Moreau, mwcore.DCA, mwcore.ABDCA)
        ),
    ],
)
def test_threads_do_not_change_the_result(rng, m, n, name, options):
    points, distance = blobs(rng, m, n, 10, 1), make_distance(name, n)
    first, *others = (
        mwcore.solve(points, distance=distance, threads=t, **options) for t in (1, 2, 5)
    )
    for other in others:
        np.testing.assert_array_equal(other.centers, first.centers)
        np.testing.assert_array_equal(other.labels, first.labels)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_fork():
    code = """
        import multiprocessing, numpy as np, mwcore
        def run(_):
            points = np.random.default_rng(0).random((50_000, 2))
            return mwcore.solve(points, 10, threads=2).objective
        first = run(0)
        with multiprocessing.get_context("fork").Pool(2) as pool:
            print(pool.map(run, range(2)) == [first] * 2)
    """
    assert python(code) == "True"


@pytest.mark.parametrize(
    "method", ["Search(1e9)", "Moreau(max_iter=10**9, tol=0)", "DCA(max_iter=10**9, tol=0)"]
)
def test_ctrl_c(method):
    code = f"""
        import signal, threading, numpy as np, mwcore
        signal.signal(signal.SIGINT, signal.default_int_handler)
        points = np.random.default_rng(0).normal(size=(1_000_000, 2))
        threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
        try:
            mwcore.solve(points, 1000, method=mwcore.{method})
        except KeyboardInterrupt:
            print("interrupted")
    """
    assert python(code) == "interrupted"


@pytest.mark.parametrize(
    "options", ["", "progress=lambda _: time.sleep(0.01)", "distance=Uphill()", "time_limit=0.02"]
)
def test_python_exits_cleanly_while_a_daemon_thread_solves(options):
    code = f"""
        import threading, time, numpy as np, mwcore
        from helpers import Uphill
        class Slow:  # keeps the interpreter in its last phase until the solver has asked for it
            def __del__(self, sleep=time.sleep):
                sleep(0.2)
        def work(points):
            while True:
                mwcore.solve(points, 30, method=mwcore.Search(1e9), {options})
        scope = dict(mwcore=mwcore, time=time, Uphill=Uphill)
        points, slow = np.random.default_rng(0).random((3000, 2)), Slow()
        alone = type(work)(work.__code__, scope)  # so that the thread does not keep `slow` alive
        threading.Thread(target=alone, args=[points], daemon=True).start()
        time.sleep(0.1)
        print("done")
    """
    assert python(code, PYTHONPATH=os.pathsep.join(sys.path)) == "done"


@pytest.mark.parametrize("limit", [0, 0.2])
@pytest.mark.parametrize("method", [mwcore.Search(np.inf), mwcore.Moreau(max_iter=10**9, tol=0)])
def test_a_time_limit_gives_a_valid_answer(rng, method, limit):
    points = rng.normal(size=(1_000_000, 2))
    result = mwcore.solve(points, 1000, method=method, time_limit=limit)
    assert (result.status, result.k) == ("time_limit", 1000)
    distances = np.linalg.norm(points - result.centers[result.labels], axis=1)
    assert result.objective == pytest.approx(distances.sum())


@pytest.mark.parametrize("method", METHODS)
def test_a_callback_can_stop_the_solve(rng, method):
    points, seen = blobs(rng, 500, 2, 6, 1), []

    def watch(state):
        seen.append((state.iteration, threading.get_ident()))
        return state.iteration == 2

    result = mwcore.solve(points, 12, method=method, progress=watch)
    assert result.status == "stopped"
    assert seen == [(1, threading.get_ident()), (2, threading.get_ident())]
    check_result(result, points)


def test_a_bar_goes_to_standard_error(rng, capsys):
    mwcore.solve(blobs(rng, 100, 2, 3), 3, progress=True)
    out, err = capsys.readouterr()
    assert (out, "%|" in err) == ("", True)


@linux_only
@pytest.mark.parametrize(("m", "restarts"), [(150_000, 1), (3000, 8)])
@pytest.mark.parametrize("method", METHODS)
def test_an_exception_in_a_callback_leaves_no_thread(rng, method, m, restarts):
    points, tasks = blobs(rng, m, 2, 9), Path("/proc/self/task")
    before = set(tasks.iterdir())
    with pytest.raises(ZeroDivisionError):
        mwcore.solve(
            points, 20, method=method, threads=3, restarts=restarts, progress=lambda _: 1 / 0
        )
    for _ in range(500):  # a joined thread takes a moment to be unlisted
        if set(tasks.iterdir()) - before:
            time.sleep(0.01)
    assert set(tasks.iterdir()) <= before


@linux_only
def test_memory_under_a_cap():
    """A table of all distances would take 12 GB."""
    code = """
        import pathlib, resource, numpy as np, mwcore
        points = np.random.default_rng(0).random((250_000, 2))
        many = np.broadcast_to(points[:1], (500_000_000, 2))
        cap = int(pathlib.Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (cap + 400_000_000,) * 2)
        print(mwcore.solve(points, 6000, method=mwcore.Search(0.01), threads=2).k)
        try:
            mwcore.assign(many, points[:1], threads=2)
        except MemoryError as error:
            print(error)
    """
    assert python(code) == "6000\nthere is not enough memory for this input"


def test_long_sums():
    points = np.full(30_000_000, 0.3, dtype=np.float32)
    points[::2] *= -1
    assert mwcore.solve(points, 1).objective == pytest.approx(9e6, rel=1e-6)


@pytest.mark.parametrize("method", [mwcore.Search(0), mwcore.Moreau(max_iter=1)])
def test_sizes_past_two_to_the_31(rng, method):
    points = rng.normal(size=70_000)
    result = mwcore.solve(points, 35_000, method=method)
    centers = result.centers[:, 0]
    assert result.k > 34_000
    assert result.objective == pytest.approx(np.abs(points - centers[result.labels]).sum())


@pytest.mark.parametrize("shape", [(2**31, 1), (1, 1_000_001)])
def test_past_a_limit_the_error_says_so(shape):
    with pytest.raises(ValueError, match="the limit is"):
        mwcore.solve(np.broadcast_to(0.0, shape), 1)
