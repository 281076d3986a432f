"""Data, and distances computed without the library."""

import os
import subprocess
import sys
import textwrap

import numpy as np
from scipy.optimize import linprog, minimize

import reference
from mwcore import gauges

NORMS = ["l1", "l2", "linf"]
PUBLISHED = ["moreau", "dca", "abdca"]
METHODS = ["search", *PUBLISHED]
RADIUS = 6371.0088


class Uphill(gauges.Gauge):
    """A user's gauge: a step costs 2 in a positive direction and 1/2 in a negative one."""

    def value(self, v):
        return np.maximum(2 * v, -0.5 * v).sum(axis=1)

    def project_polar(self, v):
        return np.clip(v, -0.5, 2)


def make_distance(name, n):
    rng = np.random.default_rng(n)
    if name == "ellipsoid":
        root = np.eye(n) + 0.3 * rng.normal(size=(n, n))
        drift = rng.normal(size=n)
        return gauges.Ellipsoid(root.T @ root, 0.6 * drift / np.linalg.norm(root @ drift))
    if name == "polytope":
        return gauges.Polytope(np.vstack([np.eye(n), -np.ones(n), rng.normal(size=(4, n))]))
    if name.startswith("lp"):
        return gauges.Lp(float(name[2:]))
    return Uphill() if name == "own" else name


GAUGES = [*NORMS, "lp1.5", "lp4", "ellipsoid", "polytope", "own"]
DISTANCES = [*GAUGES, "great_circle"]


def rho(distance, v):
    if isinstance(distance, str):
        return reference.norm(v, distance)
    if isinstance(distance, gauges.Lp):
        return np.linalg.norm(v, distance.p, axis=-1)
    if isinstance(distance, gauges.Polytope):
        return (v @ distance.normals.T).max(axis=-1)
    if isinstance(distance, gauges.Ellipsoid):  # the t > 0 that puts v / t on the boundary
        q, c = distance.matrix, distance.center
        room, along = 1 - c @ q @ c, v @ q @ c
        return (np.sqrt(along**2 + room * ((v @ q) * v).sum(axis=-1)) - along) / room
    return np.maximum(2 * v, -0.5 * v).sum(axis=-1)


def table(points, centers, distance):
    """From each point to each center."""
    points = np.asarray(points, dtype=float).reshape(len(points), 1, -1)
    if distance != "great_circle":
        return rho(distance, centers - points)
    a, b = np.radians(points), np.radians(centers)
    halves = np.sin((a - b) / 2) ** 2
    haversine = halves[..., 0] + np.cos(a[..., 0]) * np.cos(b[..., 0]) * halves[..., 1]
    return 2 * RADIUS * np.arcsin(np.sqrt(np.clip(haversine, 0, 1)))


def cost(points, centers, distance="l2", weights=1):
    return (weights * table(points, np.atleast_2d(centers), distance).min(axis=1)).sum()


def facets(distance, n):
    """The rows B with rho(v) = max(B v), if there are finitely many."""
    corners = np.array(np.meshgrid(*[[0, 1]] * n)).reshape(n, -1).T
    if isinstance(distance, Uphill):
        return 2.5 * corners - 0.5
    if isinstance(distance, gauges.Polytope):
        return distance.normals
    return {"l1": 2.0 * corners - 1, "linf": np.vstack([np.eye(n), -np.eye(n)])}.get(distance)


def least_cost(points, weights, distance):
    """Of one center, by a linear program or else by Nelder-Mead."""
    m, n = points.shape
    if (normals := facets(distance, n)) is not None:
        rows = np.hstack([np.tile(normals, (m, 1)), -np.repeat(np.eye(m), len(normals), axis=0)])
        limits = (points @ normals.T).ravel()
        return linprog(np.r_[np.zeros(n), weights], rows, limits, bounds=(None, None)).fun

    def f(x):
        return cost(points, x, distance, weights)

    start = min(points, key=f)
    for _ in range(2):
        simplex = start + 0.1 * np.vstack([np.zeros(n), np.eye(n)])
        options = {"xatol": 1e-9, "fatol": 1e-12, "maxfev": 9999, "initial_simplex": simplex}
        start = minimize(f, start, method="Nelder-Mead", options=options).x
    return f(start)


def blobs(rng, m, n, k, spread=0.3):
    return rng.normal(rng.uniform(-4, 4, (k, n))[np.arange(m) % k], spread)


def check_result(result, points, distance="l2", weights=None):
    """Everything in a result follows from its centers."""
    weights = np.ones(len(points)) if weights is None else weights
    distances = table(points, result.centers, distance)
    close = {"rtol": 1e-9, "atol": 1e-9}
    np.testing.assert_allclose(result.distances, distances.min(axis=1), **close)
    np.testing.assert_allclose(
        result.distances, distances[np.arange(len(points)), result.labels], **close
    )
    np.testing.assert_allclose(
        result.objective, weights @ distances.min(axis=1), rtol=1e-9, atol=1e-7
    )
    np.testing.assert_allclose(result.loads, np.bincount(result.labels, weights, result.k), **close)
    np.testing.assert_array_equal(result.labels, result.predict(points))


def python(code, **environment):
    """What a fresh interpreter prints."""
    line = [sys.executable, "-c", textwrap.dedent(code)]
    done = subprocess.run(
        line, env=os.environ | environment, capture_output=True, text=True, timeout=300
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()
