"""Invariants, on seeded random problems."""

import warnings
from pathlib import Path

import numpy as np
import pytest

import mwcore
from helpers import DISTANCES, GAUGES, NORMS, blobs, check_result, make_distance, python


def random_problem(rng):
    def pick(*choices):
        return choices[rng.integers(len(choices))]

    name = pick(*DISTANCES)
    m, n = pick(1, 2, 3, 7, 8, 9, 33, 100), 2 if name == "great_circle" else pick(1, 2, 3, 5, 17)
    line = rng.normal(size=(m, 1)) * rng.normal(size=n)
    points = pick(rng.normal(size=(m, n)), rng.integers(3, size=(m, n)), np.ones((m, n)), line)
    kind = pick(mwcore.Moreau, mwcore.DCA, mwcore.ABDCA)
    return points, {
        "distance": make_distance(name, n),
        "method": pick(mwcore.Search(0), mwcore.Search(0.1), kind(max_iter=pick(1, 3, 30))),
        "weights": pick(None, rng.integers(3, size=m), rng.lognormal(0, 4, m)),
        "fixed": pick(None, None, None, points[:1], rng.normal(size=(2, n))),
        "init": pick(None, None, None, rng.normal(size=(3, n))),
        "restarts": pick(1, 1, 3),
        "time_limit": pick(None, None, None, 0),
        **pick({}, {"k": pick(1, 2, 3, m)}, {"k": 3}, {"penalty": pick(0, 0.5, 1e9)}, {"max_k": 3}),
    }


def conflict(points, method, distance, weights, fixed, init, restarts, k=None, **rest):
    """A word of the refusal that the manual promises for this problem, or None."""
    count = 0 if fixed is None else len(fixed)
    sets_k = init is not None and "penalty" not in rest
    if not isinstance(method, mwcore.Search):
        no_k = k is None and init is None and "penalty" not in rest
        if no_k or count or distance == "great_circle" or (init is not None and restarts > 1):
            return "method"
    if weights is not None and not weights.any():
        return "weights"
    if sets_k and "max_k" in rest:
        return "max_k"
    if k is None and sets_k:
        k = count + len(init)
    if k is not None and (k < count or k - count > len(points)):
        return "k is"
    return "init hold" if sets_k and k != count + len(init) else None


@pytest.mark.parametrize("seed", range(8))
def test_odd_problems_work_unless_they_conflict(seed):
    rng = np.random.default_rng(seed)
    for _ in range(40):
        points, options = random_problem(rng)
        if word := conflict(points, **options):
            with pytest.raises(ValueError, match=word):
                mwcore.solve(points, **options)
            continue
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)
            result = mwcore.solve(points, **options)
        check_result(result, points, options["distance"], options["weights"])
        if (
            "k" in options
            and isinstance(options["method"], mwcore.Search)
            and options["fixed"] is None
        ):
            counted = points if options["weights"] is None else points[options["weights"] > 0]
            assert result.k == min(options["k"], len(np.unique(counted, axis=0)))
            assert result.loads.min() > 0


@pytest.mark.parametrize(("scale", "shift"), [(1e-60, 0), (1e60, 0), (3.7, -1e4)])
@pytest.mark.parametrize("name", GAUGES)
def test_the_answer_moves_with_the_data(rng, name, scale, shift):
    points, weights = blobs(rng, 120, 3, 4), rng.uniform(1, 2, 120)
    options = {"weights": weights, "distance": make_distance(name, 3), "method": mwcore.Search(0.2)}
    here, there = (mwcore.solve(p, 4, **options) for p in (points, scale * points + shift))
    assert there.objective / scale == pytest.approx(here.objective, rel=1e-8)
    np.testing.assert_allclose((there.centers - shift) / scale, here.centers, atol=1e-4)


@pytest.mark.parametrize("distance", NORMS)
def test_weights_equal_repeats_in_any_order(rng, distance):
    points, counts = rng.normal(size=(80, 3)), rng.integers(4, size=80)
    weighted = mwcore.solve(points, 7, weights=counts, distance=distance)
    repeated = mwcore.solve(
        rng.permutation(np.repeat(points, counts, axis=0)), 7, distance=distance
    )
    np.testing.assert_array_equal(weighted.centers, repeated.centers)


NEEDED_FLAGS = {
    "baseline": set(),
    "avx2": {"avx2", "fma"},
    "avx512": {"avx2", "fma", "avx512f", "avx512dq", "avx512vl", "avx512bw"},
}


@pytest.mark.parametrize("level", NEEDED_FLAGS)
def test_every_instruction_set_equals_a_plain_loop(level, request):
    info = Path("/proc/cpuinfo")
    if not NEEDED_FLAGS[level] <= set(info.read_text().split() if info.exists() else ()):
        pytest.skip(f"this processor does not list {level}")
    code = """
        import numpy as np, mwcore, reference
        from helpers import GAUGES, NORMS, check_result, make_distance
        rng = np.random.default_rng(0)
        for m, n in [(5, 1), (37, 2), (1100, 2), (64, 3), (131, 8), (45, 21)]:
            points, weights = rng.normal(size=(m, n)), rng.uniform(1, 2, m)
            for name in GAUGES[:-1] + ["great_circle"] * (n == 2):
                distance = make_distance(name, n)
                for given in (points, points.astype(np.float32)):
                    result = mwcore.solve(given, 5, distance=distance, method=mwcore.Search(0))
                    check_result(result, given, distance)
            for distance in NORMS:
                for method in (mwcore.Moreau(max_iter=10), mwcore.DCA(max_iter=10)):
                    start = rng.normal(size=(5, n))
                    options = dict(weights=weights, init=start, distance=distance, method=method)
                    plain = reference.descend(points, weights, start, distance, method).centers
                    found = mwcore.solve(points, **options).centers
                    np.testing.assert_allclose(found, plain, atol=1e-10)
        points = rng.normal(size=(700, 21)) + 1e6  # enough centers for the screen under l2
        check_result(mwcore.solve(points, 50, method=mwcore.Search(0)), points)
        print(mwcore._core.instruction_set())
    """
    assert python(code, MWCORE_SIMD=level, PYTHONPATH=str(request.path.parent)) == level
