"""The data frames of a result, of a sweep and of a comparison, and a result as text."""

import pickle
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist

import mwcore

KINDS = ["transport", "handling", "sites", "penalty", "unserved"]
LINE = np.array([[0.0], [1], [3], [10], [14]])
TONS = [1, 2, 3, 4, 10]


@pytest.mark.parametrize("seed", range(6))
def test_the_tables_equal_a_recount(seed):
    rng = np.random.default_rng(seed)
    points, sites = rng.uniform(0, 100, (30, 2)), rng.uniform(0, 100, (7, 2))
    weights, demands, rate = rng.uniform(1, 9, (3, 30))
    rent, handling = rng.uniform(100, 900, 7), rng.uniform(0, 9, 7)
    result = mwcore.solve(
        points,
        3,
        weights=weights,
        demands=demands,
        sites=sites,
        site_costs=rent,
        handling_costs=handling,
        rate=rate,
        circuity=1.25,
        capacity=demands.sum() / 3.5,
        split=seed % 2 == 0,
        unserved_cost=400,
    )
    shares = np.zeros((30, 3))
    shares[result.flows.point, result.flows.center] = result.flows.share
    distances, tons = 1.25 * cdist(points, sites[result.sites]), shares * weights[:, None]
    transport = tons * rate[:, None] * distances
    handled = shares * demands[:, None] * handling[result.sites]
    lost = weights[result.labels < 0].sum()
    costs = [transport.sum(), handled.sum(), rent[result.sites].sum(), 0, 400 * lost]
    assert lost > 0

    summary, centers, assignments, coverage = result.tables(bands=[40, 15]).values()
    assert summary.loc[0, [*KINDS, "total"]].tolist() == pytest.approx([*costs, sum(costs)])
    assert summary.loc[0, ["mean_distance", "max_distance", "unserved_weight"]].tolist() == (
        pytest.approx([(tons * distances).sum() / tons.sum(), distances[tons > 0].max(), lost])
    )
    expected = {
        "x0": sites[result.sites, 0],
        "points": (shares > 0).sum(0),
        "weight": tons.sum(0),
        "utilization": demands @ shares / (demands.sum() / 3.5),
        "mean_distance": (tons * distances).sum(0) / tons.sum(0),
        "max_distance": (distances * (tons > 0)).max(0),
        "total_cost": transport.sum(0) + handled.sum(0) + rent[result.sites],
    }
    for name, values in expected.items():
        assert centers[name].tolist() == pytest.approx(values), name
    served = assignments[assignments.center >= 0]
    pairs = served.point, served.center
    for name, values in {
        "distance": distances,
        "transport_cost": transport,
        "handling_cost": handled,
    }.items():
        assert served[name].tolist() == pytest.approx(values[pairs]), name
    assert assignments.groupby(level=0).weight.sum().tolist() == pytest.approx(weights)
    within = [tons[distances <= radius].sum() for radius in (15, 40)]
    assert coverage.to_numpy() == pytest.approx(np.c_[[15, 40], within, within / weights.sum()])


@pytest.mark.parametrize(
    "index",
    [
        pd.Index(["007", "a", "a", "b", "c"], name="customer"),
        pd.MultiIndex.from_arrays([list("nnsss"), [1, 1, 2, 3, 4]], names=["region", None]),
        pd.date_range("2026-01-01", periods=5, tz="Europe/Paris", name="day"),
        pd.CategoricalIndex(list("xxyyz")),
        pd.RangeIndex(10, 0, -2),
    ],
    ids=lambda index: type(index).__name__,
)
def test_assignments_keep_the_index(index):
    frame = pd.DataFrame({"weight": [0, 5, 6, 10, 1000]}, index=index)
    result = mwcore.evaluate(frame, [[0], [10]], [0, 0, 1, 1, -1], max_unserved=0.3)
    tables = pickle.loads(pickle.dumps(result)).tables()
    assert tables["assignments"].index.tolist() == index.tolist()
    assert tables["assignments"].index.names == index.names
    assert tables["assignments"].center.tolist() == [0, 0, 1, 1, -1]
    assert tables["assignments"].distance.tolist() == [0, 5, 4, 0, 990]
    assert tables["centers"][["weight_", "weight"]].to_numpy().tolist() == [[0, 2], [10, 2]]


def test_a_split_point_has_a_row_for_each_share():
    frame = pd.DataFrame({"x": [0, 4, 10]}, index=list("abc"))
    result = mwcore.solve(frame, 2, sites=[[0], [10]], capacity=1.5, split=True)
    rows = result.tables()["assignments"]
    assert rows.index.tolist() == list("abbc")
    assert sorted(rows.loc["b", ["share", "distance"]].to_numpy().tolist()) == [[0.5, 4], [0.5, 6]]


def test_tables_of_costs_with_a_pair_that_has_no_route():
    costs = pd.DataFrame({"north": [1, np.inf, np.inf], "south": [5, 2, np.inf]})
    result = mwcore.evaluate(costs, [0, 1], [0, 0, 0], weights=[3, 1, 0], distance="precomputed")
    tables = result.tables()
    assert tables["summary"].loc[0, ["total", "violations"]].tolist() == [np.inf, 1]
    assert tables["centers"].site_name.tolist() == ["north", "south"]
    assert tables["centers"].max_distance.fillna(-1).tolist() == [np.inf, -1]
    assert tables["assignments"].transport_cost.tolist() == [3, np.inf, 0]
    assert tables["coverage"].share.iloc[-1] == 0.75
    assert "1 limit broken" in str(result)
    assert mwcore.compare([result, result]).change.isna().all()


def test_coverage_where_every_point_is_a_center():
    assert mwcore.evaluate(LINE, LINE).tables()["coverage"].to_numpy().tolist() == [[0, 5, 1]]


def test_tables_under_cosine(rng):
    points = rng.normal(size=(20, 3))
    result = mwcore.solve(points, 2, distance="cosine")
    nearest = cdist(points, result.centers, "cosine").min(1)
    coverage = result.tables()["coverage"]
    assert coverage.share.tolist() == [(nearest <= radius).mean() for radius in coverage.radius]
    assert coverage.share.iloc[0] < coverage.share.iloc[-1] == 1


@pytest.mark.skipif(np.__version__ < "2", reason="NumPy 2 wrote the arrays")
@pytest.mark.parametrize("version", [1, 2, 3])
def test_tables_of_old_pickles(version):
    stored = pickle.loads((Path(__file__).parent / f"data/format_{version}.pickle").read_bytes())
    results = [value for value in stored.values() if isinstance(value, mwcore.Result)]
    assert results
    for result in results:
        tables = result.tables()
        assert tables["summary"][KINDS].sum(axis=1)[0] == pytest.approx(result.penalized_objective)
        assert tables["assignments"].transport_cost.sum() == pytest.approx(result.objective)
        assert str(result).startswith(f"k = {result.k}")


def test_a_lazy_result_prints_but_has_no_tables():
    import dask.array

    result = mwcore.dask.solve(dask.array.from_array(LINE, chunks=2), 2)
    assert "mean distance 1.4" in str(result)
    with pytest.raises(ValueError, match="labels are not in memory"):
        result.tables()


def test_a_sweep_has_a_row_for_each_k():
    with pytest.warns(UserWarning, match="k = 1"):
        sweep = mwcore.sweep(LINE, [1, 2, 3], weights=TONS, sites="points", max_distance=4)
    table = sweep.table()
    assert table.k.tolist() == [1, 2, 3]
    assert table.status[0] == "infeasible"
    assert table.total.tolist() == pytest.approx([np.nan, 23, 7], nan_ok=True)
    assert table.saving.tolist() == pytest.approx([np.nan, np.nan, 16], nan_ok=True)
    tables = sweep[0].tables()
    assert (len(tables["centers"]), tables["assignments"].center.tolist()) == (0, [-1] * 5)
    assert "infeasible" in str(sweep[0])
    assert sweep[:0].table().empty
    assert mwcore.compare({"a": sweep[1], "b": sweep[1:]}).index.tolist() == [
        "a",
        "b, k = 2",
        "b, k = 3",
    ]


def test_compare():
    today = mwcore.evaluate(LINE, [[0]], weights=TONS, rate=2, max_distance=9)
    plan = mwcore.evaluate(LINE, [[1], [14]], weights=TONS, rate=2, penalty=7)
    table = mwcore.compare({"today": today, "plan": plan}, bands=[2, 0.5])
    assert table.to_dict("list") == {
        "transport": [382, 46],
        "handling": [0, 0],
        "sites": [0, 0],
        "penalty": [0, 14],
        "unserved": [0, 0],
        "total": [382, 60],
        "change": [0, -322],
        "change_share": [0, -322 / 382],
        "centers": [1, 2],
        "mean_distance": [191 / 20, 23 / 20],
        "max_distance": [14, 4],
        "unserved_weight": [0, 0],
        "unserved_share": [0, 0],
        "violations": [2, 0],
        "within_0.5": [0.05, 0.6],
        "within_2": [0.15, 0.8],
        "status": ["evaluated", "evaluated"],
    }
    assert table.index.tolist() == ["today", "plan"]
    chosen = mwcore.compare([today, plan]).filter(like="within_")
    assert [name[7:] for name in chosen] == ["0.5", "1", "2", "5", "10", "20"]
    assert str(plan).splitlines() == [
        "k = 2 for 5 points: evaluated",
        "cost 60: transport 46, penalty 14",
        "mean distance 1.15, greatest 4",
    ]


@pytest.mark.parametrize(
    ("other", "doubt"),
    [
        ({"weights": TONS}, "not of the same demand: 5 points of weight 5, 5 points of weight 20"),
        ({"distance": "l1"}, "do not measure distance alike: l2, l1"),
        ({"rate": 3}, "only 1 was given a rate"),
    ],
)
def test_compare_warns_of_unlike_results(other, doubt):
    with pytest.warns(UserWarning, match=doubt):
        mwcore.compare([mwcore.evaluate(LINE, [[0]]), mwcore.evaluate(LINE, [[0]], **other)])


def test_what_compare_refuses(monkeypatch):
    result = mwcore.evaluate(LINE, [[0]])
    for results, bands, cause in [
        (result, None, "must be a dict"),
        ({}, None, "empty"),
        ({"a": result, "b": 3}, None, r"results\['b'\] must be a Result"),
        ([result], 5, "bands must be a sequence"),
        ([result], [1, np.nan], "finite distance"),
        ([result], [-1], "at least 0"),
    ]:
        with pytest.raises(ValueError, match=cause):
            mwcore.compare(results, bands=bands)
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="the extra 'tables'"):
        result.tables()
    assert str(result).startswith("k = 1")
