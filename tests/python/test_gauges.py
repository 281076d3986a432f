import numpy as np
import pytest

import mwcore
from helpers import GAUGES, METHODS, Uphill, blobs, check_result, make_distance, rho
from mwcore.gauges import L1, L2, Ellipsoid, Gauge, LInf, Lp, Polytope


@pytest.mark.parametrize("n", [1, 2, 3, 9])
@pytest.mark.parametrize("name", [*GAUGES, "lp1", "lp1.01", "lp60", "lpinf"])
def test_properties_of_a_gauge(rng, name, n):
    distance = make_distance(name, n)
    gauge = {"l1": L1(), "l2": L2(), "linf": LInf()}.get(name, distance)
    u, v = rng.normal(size=(2, 200, n)) * rng.lognormal(size=(2, 200, 1))
    value, mu = gauge.value(v), 0.7
    np.testing.assert_allclose(value, rho(distance, v), rtol=1e-11)
    np.testing.assert_allclose(gauge.value(3.5 * v), 3.5 * value, rtol=1e-12)
    assert (gauge.value(u + v) <= gauge.value(u) + value + 1e-12).all()

    # The prox is optimal if g is a subgradient there: g lies in the polar set and supports it.
    prox, g = gauge.prox(v, mu), gauge.gradient(v, mu)
    np.testing.assert_allclose(prox + mu * g, v, atol=1e-12)
    np.testing.assert_allclose((g * prox).sum(axis=1), gauge.value(prox), atol=1e-8)
    assert (g @ u.T <= gauge.value(u) + 1e-8).all()
    attained = gauge.value(prox) + mu / 2 * (g * g).sum(axis=1)
    np.testing.assert_allclose(gauge.envelope(v, mu), attained, atol=1e-8)

    h = 1e-6 * rng.normal(size=v.shape)
    difference = (gauge.envelope(v + h, mu) - gauge.envelope(v - h, mu)) / 2
    np.testing.assert_allclose(difference, (g * h).sum(axis=1), atol=1e-10)


@pytest.mark.parametrize("penalty", [None, 8])
@pytest.mark.parametrize(
    "method",
    [
        mwcore.Search(0.2),
        *(m(mu=[0.1, 0.01], max_iter=400) for m in (mwcore.Moreau, mwcore.DCA, mwcore.ABDCA)),
    ],
)
@pytest.mark.parametrize("name", GAUGES)
def test_every_gauge_works_with_every_method(rng, name, method, penalty):
    middles = np.array([[0, 0], [6, 0], [0, 6]])
    points, distance = rng.normal(middles[np.arange(60) % 3], 0.2), make_distance(name, 2)
    start = points[: 3 if penalty is None else 6]
    result = mwcore.solve(points, distance=distance, method=method, init=start, penalty=penalty)
    check_result(result, points, distance)
    assert result.k == 3
    assert result.objective < 1.3 * rho(distance, middles[np.arange(60) % 3] - points).sum()


def test_distance_is_center_minus_point():
    assert mwcore.assign([0, 3], [1], distance=Uphill())[1].tolist() == [2, 1]


def test_polytope_from_vertices_in_any_order():
    gauge = Polytope.from_vertices([[0, 1], [-1, 0], [0.1, 0.1], [2, 0], [0, -4]])
    np.testing.assert_allclose(gauge.value([[2, 0], [-2, 0], [0, -2], [1, 0.5]]), [1, 2, 0.5, 1])


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Lp(0.5), "p must"),
        (lambda: Lp(np.nan), "p must"),
        (lambda: Ellipsoid([[1, 0], [0, 0]]), "unbounded"),
        (lambda: Ellipsoid([[1, 0], [0, -1]]), "unbounded"),
        (lambda: Ellipsoid([[1, 1], [0, 1]]), "symmetric"),
        (lambda: Ellipsoid(np.eye(2), [1, 0]), "0 inside"),
        (lambda: Polytope([[1, 0], [0, 1]]), "unbounded"),
        (lambda: Polytope([[1, 0], [-1, 0], [0, 1]]), "unbounded"),
        (lambda: Polytope.from_vertices([[1, 1], [2, 1], [1, 2]]), "0 inside"),
        (lambda: Polytope.from_vertices([[0, 0], [1, 0], [0, 1]]), "0 inside"),
        (lambda: L2().prox([1, 2], 0), "mu"),
        (lambda: mwcore.solve(np.eye(3), 1, distance=Ellipsoid(np.eye(2))), "2 dimensions"),
    ],
)
def test_a_bad_gauge_is_refused(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        (lambda v: v, "shape"),
        (lambda v: np.abs(v[:, 0]), "unbounded"),
        (lambda v: np.full(len(v), np.nan), "nan"),
    ],
)
def test_a_faulty_gauge_of_the_user_is_named(value, cause):
    faulty = type("Faulty", (Uphill,), {"value": staticmethod(value)})
    with pytest.raises(ValueError, match=cause):
        mwcore.solve(np.eye(2), 1, distance=faulty())


@pytest.mark.parametrize("method", METHODS)
def test_an_exception_in_a_gauge_reaches_the_caller(rng, method):
    class Failing(Uphill):
        calls = 0

        def value(self, v):
            self.calls += 1
            return super().value(v) if self.calls < 9 else 1 / 0

    with pytest.raises(ZeroDivisionError):
        mwcore.solve(blobs(rng, 200, 2, 3), 3, distance=Failing(), method=method, restarts=4)


def test_a_gauge_is_called_for_blocks(rng):
    sizes = []

    class Counting(Uphill):
        def value(self, v):
            sizes.append(len(v))
            return super().value(v)

    mwcore.assign(rng.normal(size=(20_000, 2)), np.eye(2), distance=Counting())
    assert np.median(sizes) >= 1000
    with pytest.raises(TypeError):
        Gauge()
