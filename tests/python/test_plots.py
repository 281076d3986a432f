import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.spatial import Delaunay, KDTree

import mwcore
from helpers import blobs


@pytest.fixture
def ax():
    return Figure().subplots()


def test_points_take_colour_from_center_and_size_from_weight(rng, ax):
    points, weights = blobs(rng, 90, 2, 3), np.linspace(9, 1, 90)
    result = mwcore.solve(points, 3, weights=weights, fixed=points[:1])
    dots, fixed, new = result.plot(points, ax).collections
    np.testing.assert_array_equal(dots.get_offsets(), points)
    assert (np.diff(dots.get_sizes()) < 0).all()
    assert len(np.unique(np.column_stack([dots.get_facecolors(), result.labels]), axis=0)) == 3
    assert len(np.unique(dots.get_facecolors(), axis=0)) == 3
    np.testing.assert_array_equal(
        np.vstack([fixed.get_offsets(), new.get_offsets()]), result.centers
    )


def touching(points):
    """The pairs of points with no other in the circle between them."""
    pairs = Delaunay(points).simplices[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
    radii = np.linalg.norm(points[pairs[:, 0]] - points[pairs[:, 1]], axis=1) / 2
    return pairs[KDTree(points).query(points[pairs].mean(axis=1))[0] > radii * (1 - 1e-9)]


@pytest.mark.parametrize(("seed", "k"), [(0, 10), (1, 25), (2, 60), (3, 150)])
def test_neighbours_differ_in_colour(ax, seed, k):
    rng = np.random.default_rng(seed)
    points = rng.normal(size=(900, 2)) * rng.choice([0.05, 1, 5], (900, 1))
    result = mwcore.solve(points, k, method=mwcore.Search(0), seed=seed)
    colours = result.plot(points, ax).collections[0].get_facecolors()
    a, b = touching(points).T
    np.testing.assert_array_equal(
        (colours[a] == colours[b]).all(axis=1), result.labels[a] == result.labels[b]
    )


def test_a_map_is_whole_across_the_date_line(ax):
    points = [[60, 178], [61, -179], [59, -177]]
    dots = mwcore.solve(points, 1, distance="great_circle").plot(points, ax).collections[0]
    assert np.ptp(np.asarray(dots.get_offsets())[:, 0]) == 5
    assert ax.get_aspect() == pytest.approx(2)


@pytest.mark.parametrize("n", [1, 7])
def test_other_dimensions_are_brought_to_the_plane(rng, n):
    points = blobs(rng, 60, n, 3)
    assert mwcore.solve(points, 3).plot(points).collections[0].get_offsets().shape == (60, 2)


def test_many_points_are_thinned_but_outliers_stay(rng, ax):
    points = np.vstack([rng.normal(size=(200_000, 2)), [30, 30]])
    shown = mwcore.solve(points, 2).plot(points, ax).collections[0].get_offsets()
    assert len(shown) < 100_000
    assert [30, 30] in shown.tolist()


def test_sweep_plot(ax):
    line = mwcore.sweep([0, 1, 10], [3, 1, 2]).plot(ax).lines[0]
    assert line.get_xydata().tolist() == [[1, 10], [2, 1], [3, 0]]


def test_a_sweeps_costs_are_in_words(ax):
    mwcore.sweep([0, 4e10], [1, 2]).plot(ax).figure.draw_without_rendering()
    assert "40 billion" in [label.get_text() for label in ax.get_yticklabels()]


def logarithmic(figure):
    return figure.add_subplot(xscale="log", yscale="log")


def shared(figure):
    return figure.subplots(2, 2, sharex=True, sharey=True)[0, 0]


def twinned(figure):
    return figure.subplots().twinx()


def ticked(figure):
    ax = figure.subplots()
    ax.set_xticks([1, 2], ["one", "two"])
    ax.set_yticks([1, 2])
    return ax


@pytest.mark.parametrize("prepare", [logarithmic, shared, twinned, ticked])
@pytest.mark.parametrize(("n", "distance"), [(1, "l2"), (2, "l2"), (2, "great_circle")])
def test_the_callers_axes_are_drawn_on_as_they_are(rng, prepare, n, distance):
    points = rng.uniform(1, 9, (20, n))
    costs = mwcore.sweep(points, [2, 3], distance=distance)
    dots, line = costs[0].plot(points, prepare(Figure())), costs.plot(prepare(Figure()))
    for ax in (dots, line):
        ax.figure.draw_without_rendering()
        if prepare is ticked:
            assert [label.get_text() for label in ax.get_xticklabels()] == ["one", "two"]
    assert len(dots.collections[0].get_offsets()) == 20
    assert list(line.lines[0].get_ydata()) == [result.objective for result in costs]


def test_a_second_sweep_fits_into_the_picture(ax):
    for far in (10, 1000):
        mwcore.sweep([0, 1, far], [1, 2]).plot(ax)
    assert ax.get_ylim()[0] == 0
    assert ax.get_ylim()[1] >= 1000


def test_a_sweep_in_money_is_drawn_in_money():
    prices = {"rate": 2, "site_costs": [5, 5, 5]}
    ax = mwcore.sweep([0, 1, 10], [1, 2, 3], sites="points", **prices).plot()
    assert (ax.get_ylabel(), list(ax.lines[0].get_ydata())) == ("total cost", [25, 12, 15])
