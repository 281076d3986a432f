"""Points that are left out, as results, pictures, estimators and the command show them."""

import csv
import json
import pickle
from pathlib import Path

import dask.array as da
import numpy as np
import openpyxl
import pytest
from matplotlib.figure import Figure
from scipy.spatial.distance import cdist

import mwcore
import mwcore.dask
from test_map import Page, browser  # noqa: F401

# Two crosses with arms of length 1, and a point 50 above the middle of the second.
CROSS = np.array([[0, 0], [1, 0], [-1, 0], [0, 1], [0, -1]], dtype=float)
POINTS = np.vstack([CROSS, CROSS + np.array([30, 0]), [[30, 50]]])
WEIGHTS = np.array([4, 4, 4, 4, 4, 3, 3, 3, 3, 3, 1.0])
FLAGS = ("in.csv", "--weight", "tonnes", "--distance", "l2", "--columns", "lon,lat")


@pytest.fixture(scope="module")
def trimmed():
    return mwcore.solve(POINTS, 2, weights=WEIGHTS, max_unserved=0.05)


@pytest.fixture
def shell(command):
    rows = [f"p{i},{x},{y},{WEIGHTS[i]},{2 if i == 10 else 99}" for i, (x, y) in enumerate(POINTS)]
    Path("in.csv").write_text("\n".join(["name,lon,lat,tonnes,price", *rows]))
    return command


def without(value, *names):
    """As format 2 stored it."""
    state = {name: x for name, x in value.__getstate__().items() if name not in names}
    old = object.__new__(type(value))
    old.__setstate__(state | {"format_version": 2})
    return old


def test_a_result(trimmed):
    result = pickle.loads(pickle.dumps(trimmed))
    assert result.coverage(1e9) == pytest.approx(35 / 36)
    assert result.flows.point.tolist() == list(range(10))
    assert result.predict(POINTS)[10] == result.labels[5]
    assert "unserved=0.02778" in repr(result)


def test_an_older_result():
    old = without(mwcore.solve(POINTS, penalty=20), "goal_value", "unserved", "_goal")
    assert (old.goal_value, old.unserved) == (pytest.approx(8 + 3 * 20), 0)


def test_a_fixed_sites_cost_stays_out_of_another_goal():
    given = {"sites": [[0], [9]], "fixed": [[0]], "site_costs": [5, 0]}
    assert mwcore.solve([0, 9, 11], 2, goal="worst", **given).goal_value == 2
    assert mwcore.solve([0, 9, 11], 2, **given).goal_value == 2 + 5


@pytest.mark.parametrize(
    "given",
    [{"goal": "worst"}, {"max_unserved": "auto"}, {"max_unserved": 0.1}, {"unserved_cost": 0}],
)
def test_dask_refuses(given):
    with pytest.raises(ValueError, match=f"cannot take {next(iter(given))};"):
        mwcore.dask.solve(da.from_array(POINTS), 2, **given)


def test_the_plot(trimmed):
    ax = trimmed.plot(POINTS, Figure().subplots())
    drawn = {c.get_label(): c.get_offsets().tolist() for c in ax.collections}
    assert drawn["left out"] == [[30, 50]]
    assert len(ax.collections[0].get_offsets()) == 10
    assert "left out" in [text.get_text() for text in ax.get_legend().get_texts()]


def test_the_map(trimmed, browser, tmp_path):  # noqa: F811
    trimmed.map(POINTS, tmp_path / "map.html")
    with Page(browser, tmp_path / "map.html") as page:
        assert len(page.get("lines", "data_source.data.x0")) == 10
        assert "1 row with 2.8% of the weight" in page.frame.inner_text("aside")
        page.point_at(30, 50)
        page.frame.get_by_text("none: left out").wait_for()


def test_the_curves_of_a_sweep():
    def drawn(results):
        axes = results.plot(Figure().subplots()).figure.axes
        return {ax.get_ylabel(): pytest.approx(list(ax.lines[0].get_ydata())) for ax in axes}

    given = {"points": POINTS, "ks": [1, 2, 3], "weights": WEIGHTS, "sites": "points"}
    shares = np.array([20, 35, 36]) / 36
    covered = mwcore.sweep(goal="covered", max_distance=2, **given)
    assert covered.served == pytest.approx(shares)
    assert drawn(covered) == {"weight served, %": list(100 * shares)}
    priced = mwcore.sweep(unserved_cost=5, **given)
    assert drawn(priced) == {
        "objective": [16, 28, 28],
        "weight served, %": list(100 * shares),
        "silhouette": list(priced.silhouettes[1:]),
    }
    radii = [cdist(POINTS, POINTS).max(axis=0).min(), 30, 1]
    assert drawn(mwcore.sweep(goal="worst", **given)) == {"greatest distance": radii}


@pytest.mark.parametrize(
    ("model", "form"),
    [
        (mwcore.KMedians(2), np.asarray),
        (mwcore.KMedians(2, size_min=5, size_max=5), np.asarray),
        (mwcore.KMedoids(2), np.asarray),
        (mwcore.KMedoids(2, init=POINTS[[0, 5]], max_iter=0), np.asarray),
        (mwcore.KMedoids(2, metric="precomputed"), lambda rows: cdist(rows, POINTS)),
        (mwcore.KMedians(2, metric="haversine"), np.radians),
        (mwcore.KMedoids(2, metric="haversine"), np.radians),
    ],
)
def test_trim(model, form):
    model.set_params(trim=0.1, random_state=0)
    labels = model.fit_predict(form(POINTS))
    a, b = labels[0], 1 - labels[0]
    assert labels.tolist() == model.predict(form(POINTS)).tolist() == [a] * 5 + [b] * 5 + [-1]
    kept = model.transform(form(POINTS)).min(axis=1)[:10]
    assert model.inertia_ == pytest.approx(kept.sum())
    assert model.score(form(POINTS)) == pytest.approx(-kept.sum() - kept.max())
    copy = pickle.loads(pickle.dumps(model))
    assert copy.predict(form([[0.9, 0], [1.1, 0]])).tolist() == [a, -1]
    if not model.get_params().get("size_max"):
        assert model.set_params(trim=0).fit(form(POINTS)).predict(form([[-80, 0]])) >= 0


@pytest.mark.parametrize("kind", [mwcore.KMedians, mwcore.KMedoids])
def test_trim_at_its_edges(kind):
    model = kind(2, trim=0.01, random_state=0).fit(POINTS, sample_weight=[1] * 10 + [0])
    assert model.labels_[10] == model.predict(POINTS)[10] == -1
    old = without(kind(2, random_state=0).fit(POINTS), "trim", "_radius")
    assert old.get_params()["trim"] == 0
    assert old.predict([[1e6, 0]]) >= 0
    for trim in (1, -0.1, "all", None, True, np.nan):
        with pytest.raises(ValueError, match="trim must be"):
            kind(2, trim=trim).fit(POINTS)


@pytest.mark.parametrize("kind", [mwcore.KMedians, mwcore.KMedoids])
def test_a_warning_names_the_rows_of_x_and_a_trim_that_helps(kind, rng):
    points = rng.normal(rng.choice([0, 10], (200, 1)), 1, (200, 2))
    points[7] = 9999
    with pytest.warns(UserWarning, match="row 7; if they are outliers, trim='auto'"):
        kind(2, random_state=0).fit(points)
    labels = kind(2, trim="auto", random_state=0).fit_predict(points)
    assert np.flatnonzero(labels < 0).tolist() == [7]


def test_too_little_room_suggests_trim():
    with pytest.raises(mwcore.Infeasible, match="; trim would"):
        mwcore.KMedians(2, size_max=5).fit(POINTS)


def test_the_summary_and_json(shell):
    assert shell("solve", *FLAGS, "-k", 2, "--unserved-cost", "price") == 0
    assert "unserved cost 2, total 30\nleft out, 1 row with 2.8% of the weight: p10\n" in shell.out
    assert "penalty" not in shell.out
    facts = shell.json("solve", *FLAGS, "-k", 2, "--goal", "worst", "--max-unserved", "5%")
    assert (facts["goal"], facts["unserved_lines"], facts["dropped_lines"]) == ("worst", [12], [])
    assert [facts["goal_value"], facts["unserved"]] == pytest.approx([1, 1 / 36])
    assert facts["max_distances"] == pytest.approx([1, 1])
    assert facts["mean_distances"] == pytest.approx([0.8, 0.8])


@pytest.mark.parametrize("kind", ["csv", "xlsx", "geojson"])
def test_assignments_keep_the_row(shell, kind):
    flags = ("--max-unserved", 0.05, "--sites", "points", "--capacity", 21, "--split")
    out = f"out.{kind}"
    assert shell("solve", *FLAGS, "-k", 2, *flags, "--assignments", out) == 0
    if kind == "csv":
        rows = list(csv.reader(Path(out).read_text().splitlines()))[1:]
    elif kind == "xlsx":
        rows = list(openpyxl.load_workbook(out).active.values)[1:]
    else:
        features = json.loads(Path(out).read_text())["features"]
        rows = [list(feature["properties"].values()) for feature in features]
    center, distance, site, share = rows[10][-4:]
    assert (len(rows), float(distance)) == (11, 50)
    assert {center, site, share} <= {"", None}


def test_a_row_without_a_route(command):
    Path("c.csv").write_text("origin,destination,km\na,X,1\nb,X,2\nc,Y,3\n")
    flags = ("solve", "--costs", "c.csv", "-k", 1)
    assert "--max-unserved" in command.error(*flags)
    assert "needs a number, or FILE" in command.error(*flags, "--unserved-cost", "price")
    assert command(*flags, "--unserved-cost", 10, "--assignments", "out.csv") == 0
    assert "1 row with 33.3% of the weight: c\n" in command.out
    assert Path("out.csv").read_text().splitlines()[-1] == "c,,,"


def test_the_table_of_a_sweep(shell):
    flags = ("-k", "1:3", "--goal", "covered", "--max-distance", 2, "--plot", "cover.svg")
    assert shell("sweep", *FLAGS, *flags) == 0
    rows = [line.split()[2:4] for line in shell.out.splitlines()[3:]]
    assert rows == [["55.6%", "6"], ["97.2%", "1"], ["100%", "0"]]
    assert "weight served" in Path("cover.svg").read_text()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--max-unserved 5", "such as 0.05 or 5%"),
        ("--max-unserved nan%", "such as 0.05 or 5%"),
        ("--goal covered", "--goal covered needs --max-distance"),
        ("--unserved-cost -1", "--unserved-cost must be from 0"),
        ("--max-unserved auto --unserved-cost 1", "--max-unserved auto or --unserved-cost,"),
    ],
)
def test_errors_name_the_flags(shell, flags, message):
    assert message in shell.error("solve", *FLAGS, "-k", 2, *flags.split())
