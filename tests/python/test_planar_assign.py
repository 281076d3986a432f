"""Many planar points are assigned through a grid, which must change no bit."""

import numpy as np
import pytest

import mwcore
from helpers import GAUGES, make_distance, table

ROWS = 17_000
FEW = 1000  # rows, too few for a grid


def assert_as_in_parts(points, centers, distance="l2"):
    found = mwcore.assign(points, centers, distance=distance)
    parts = [
        mwcore.assign(points[first : first + FEW], centers, distance=distance)
        for first in range(0, len(points), FEW)
    ]
    for whole, pieces in zip(found, zip(*parts, strict=True), strict=True):
        np.testing.assert_array_equal(whole, np.concatenate(pieces))
    return found


@pytest.mark.parametrize("name", GAUGES)
def test_heavy_tails_under_every_gauge(rng, name):
    points, distance = rng.standard_t(5, (ROWS, 2)), make_distance(name, 2)
    labels, distances = assert_as_in_parts(points, points[:60], distance)
    expected = table(points, points[:60], distance)
    np.testing.assert_allclose(distances, expected.min(axis=1), atol=1e-12)
    np.testing.assert_allclose(distances, expected[np.arange(ROWS), labels], atol=1e-12)


@pytest.mark.parametrize("distance", ["l1", "l2", "linf"])
@pytest.mark.parametrize("offset", [0, 2.0**52])
def test_a_tie_goes_to_the_first_center(rng, distance, offset):
    points = rng.integers(0, 25, (ROWS, 2)) + offset
    labels, _ = assert_as_in_parts(points, points[:90], distance)
    np.testing.assert_array_equal(labels, table(points, points[:90], distance).argmin(axis=1))


LAYOUTS = {
    "float32": lambda points, centers: (points.astype(np.float32), centers),
    "by columns": lambda points, centers: (np.asfortranarray(points), centers),
    "backwards": lambda points, centers: (points[::-1, ::-1], centers),
    "on a line": lambda points, centers: (points * [1, 0], centers),
    "tiny": lambda points, centers: (points * 1e-90, centers * 1e-90),
    "centers in a clump": lambda points, centers: (points, centers * 1e-3),
    "centers far away": lambda points, centers: (points, centers + 1e14),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_odd_layouts(rng, layout):
    assert_as_in_parts(*LAYOUTS[layout](rng.random((ROWS, 2)), rng.random((300, 2))))
