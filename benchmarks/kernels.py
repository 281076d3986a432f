"""The speed of assignment, and of one Moreau iteration."""

import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.spatial.distance import cdist
from sklearn.cluster import KMeans

import mwcore
from measuring import print_hardware, print_table, ratio, timed
from mwcore.gauges import Ellipsoid, Gauge, Lp, Polytope
from workloads import SHAPES, Floats, planted


def by_cdist(points: Floats, centers: Floats, metric: str) -> np.ndarray:
    parts = np.array_split(points, len(points) // 2000)
    return np.concatenate([cdist(part, centers, metric).argmin(axis=1) for part in parts])


def assignment() -> Iterator[list[str]]:
    for m, n, k in SHAPES:
        points, centers = planted(m, n, k, 0)
        model = KMeans(k, init=centers, n_init=1, max_iter=1).fit(points[:5000])
        centers = model.cluster_centers_
        for distance, metric in (("l2", None), ("l1", "cityblock"), ("linf", "chebyshev")):
            ours = timed(mwcore.assign, points, centers, distance=distance, repeats=15)
            if metric is None:
                name, peer = "KMeans.predict", timed(model.predict, points, repeats=15)
            else:
                name, peer = "cdist", timed(by_cdist, points, centers, metric, repeats=2)
            yield [
                f"{m:,} x {n}, k={k}",
                distance,
                f"{1e3 * ours.seconds:.1f}",
                name,
                ratio(peer.seconds, ours.seconds),
                f"{np.mean(ours.value[0] == peer.value):.2%}",
            ]


def gauges_in(n: int) -> dict[str, Gauge]:
    rng = np.random.default_rng(0)
    mixing = np.eye(n) + rng.normal(size=(n, n)) / (3 * np.sqrt(n))
    center = np.linalg.solve(mixing, np.full(n, 0.5 / np.sqrt(n)))
    normals = rng.normal(size=(2 * n, n))
    return {
        "Ellipsoid": Ellipsoid(mixing.T @ mixing),
        "Ellipsoid, off-center": Ellipsoid(mixing.T @ mixing, center),
        f"Polytope of {4 * n} facets": Polytope(np.vstack([normals, -0.7 * normals])),
        **{f"Lp({p})": Lp(p) for p in (1.5, 1.27, 4.6)},
    }


def against_l2() -> Iterator[list[str]]:
    for m, n, k in ((1_000_000, 2, 100), (200_000, 10, 50)):
        points = np.random.default_rng(0).random((m, n))  # no clusters, so the screens are blunt
        l2 = timed(mwcore.assign, points, points[:k], repeats=7)
        for name, gauge in gauges_in(n).items():
            ours = timed(mwcore.assign, points, points[:k], distance=gauge, repeats=7)
            times = [f"{1e3 * ours.seconds:.1f}", ratio(ours.seconds, l2.seconds)]
            yield [f"{m:,} x {n}, k={k}", name, *times]


def iteration(steps: int = 10) -> Iterator[list[str]]:
    sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "python"))
    import reference

    points, start = planted(100_000, 2, 20, 0)
    method = mwcore.Moreau(mu=[0.5], tol=0, max_iter=steps)
    for distance in ("l2", "l1", "linf"):
        ours = timed(mwcore.solve, points, init=start, distance=distance, method=method, repeats=5)
        peer = timed(reference.descend, points, np.ones(len(points)), start, distance, method)
        yield [
            distance,
            f"{1e3 * ours.seconds / steps:.2f}",
            ratio(peer.seconds, ours.seconds),
            f"{np.abs(ours.value.centers - peer.value.centers).max():.0e}",
        ]


if __name__ == "__main__":
    print_hardware()
    print_table("assign", ["Work", "Distance", "ms", "Peer", "Speed", "Same labels"], assignment())
    print_table("assign under other gauges", ["Work", "Gauge", "ms", "Time / l2's"], against_l2())
    print_table(
        "A Moreau iteration on 100,000 x 2, k=20",
        ["Distance", "ms", "Speed against NumPy", "Greatest difference"],
        iteration(),
    )
