"""A point keeps its weight and its label, whatever Dask does to the rows."""

import gc
import itertools

import dask
import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster
from scipy.spatial.distance import cdist

import mwcore
from helpers import blobs, cost, table

K = 3
XY = ["x", "y"]
REORDERINGS = {
    "sort_values": lambda lazy: lazy.sort_values("g"),
    "set_index": lambda lazy: lazy.set_index("g"),
    "shuffle": lambda lazy: lazy.shuffle("g"),
    "merge": lambda lazy: lazy.merge(
        dd.from_pandas(pd.DataFrame({"g": range(5), "h": 1}), npartitions=2), broadcast=False
    ),
}


@pytest.fixture
def frame(rng):
    """The weight lies in one corner, so that weights on other rows give another objective."""
    rows = pd.DataFrame(blobs(rng, 600, 2, 6, 0.1), columns=XY)
    heavy = rows.x > rows.x.quantile(0.7)
    return rows.assign(w=np.where(heavy, 50, rng.random(600)), g=rng.integers(0, 5, 600))


@pytest.fixture(scope="class")
def client():
    local = {"host": "127.0.0.1", "dashboard_address": None, "processes": False}
    local["protocol"] = "tcp://"
    local["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    local["worker_dashboard_address"] = "127.0.0.1:0"
    with LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster, Client(cluster) as c:
        yield c


def check(result, frame):
    points, weights = frame[XY].to_numpy(), frame.w.to_numpy()
    assert result.objective == pytest.approx(cost(points, result.centers, weights=weights))
    expected = mwcore.solve(points, K, weights=weights)
    assert result.objective == pytest.approx(expected.objective, rel=1e-3)


def nearest(rows, result):
    return cdist(rows[XY], result.centers).argmin(axis=1)


@pytest.mark.parametrize("name", REORDERINGS)
def test_a_row_order_that_dask_does_not_repeat(frame, name):
    lazy = REORDERINGS[name](dd.from_pandas(frame, npartitions=4))
    result = mwcore.dask.solve(lazy[XY], K, weights=lazy.w)
    check(result, frame)
    near = cdist(frame[XY], result.centers).min(axis=1) <= 0.2
    assert result.coverage(0.2) == pytest.approx(np.average(near, weights=frame.w))
    rows = lazy.map_partitions(lambda part: part.assign(c=result.predict(part))).compute()
    np.testing.assert_array_equal(rows.c, nearest(rows, result))
    with pytest.warns(UserWarning, match="need not line up"):
        result.labels.compute()


def test_the_labels_of_a_persisted_shuffle_line_up(frame):
    lazy = dd.from_pandas(frame, npartitions=4).sort_values("g").persist()
    result = mwcore.dask.solve(lazy[XY], K, weights=2 * lazy.w)
    check(result, frame.assign(w=2 * frame.w))
    rows = lazy.assign(c=result.labels).compute()
    np.testing.assert_array_equal(rows.c, nearest(rows, result))


def test_weights_from_outside_a_shuffle_get_a_warning(frame):
    lazy, ordered = dd.from_pandas(frame, npartitions=4).sort_values("x"), frame.sort_values("x")
    with pytest.warns(UserWarning, match="by position, but after a shuffle"):
        check(mwcore.dask.solve(lazy[XY], K, weights=ordered.w.to_numpy()), frame)


def test_points_that_move_away_from_their_weights_are_refused(frame):
    calls = itertools.count()
    lazy = da.from_array(frame[XY].to_numpy()).map_blocks(
        lambda block: np.roll(block, next(calls), axis=0), meta=np.empty((0, 2))
    )
    with pytest.raises(ValueError, match="change from one computation to the next"):
        mwcore.dask.solve(lazy, K, weights=frame.w)


@pytest.mark.parametrize("labels", [np.arange(600), np.arange(600) % 7, np.arange(600).astype(str)])
def test_from_pandas_sorts_by_index(frame, labels):
    ordered = frame.set_axis(labels).sort_values("x")
    lazy = dd.from_pandas(ordered[XY], npartitions=3)
    for weights in (ordered.w, dd.from_pandas(ordered.w, npartitions=2, sort=False)):
        with pytest.raises(ValueError, match="index of points in another order"):
            mwcore.dask.solve(lazy, K, weights=weights)
    with pytest.warns(UserWarning, match="from_pandas has sorted"):
        mwcore.dask.solve(lazy, K, weights=ordered.w.to_numpy())
    check(mwcore.dask.solve(lazy, K, weights=dd.from_pandas(ordered.w, npartitions=2)), frame)
    kept = dd.from_pandas(ordered[XY], npartitions=3, sort=False)
    check(mwcore.dask.solve(kept, K, weights=ordered.w), frame)


def test_weights_from_before_a_sort_are_refused(frame):
    lazy = dd.from_pandas(frame, npartitions=3)
    with pytest.raises(ValueError, match="index of points in another order"):
        mwcore.dask.solve(lazy.sort_values("x")[XY], K, weights=lazy.w)


def test_a_series_of_the_same_frame_is_paired_by_position(frame):
    lazy = dd.from_pandas(frame, npartitions=3)
    kept = lazy[lazy.g > 0]
    result = mwcore.dask.solve(kept[XY], K, weights=kept.w.reset_index(drop=True))
    check(result, frame[frame.g > 0])
    with pytest.raises(ValueError, match="weights has 200 values"):
        mwcore.dask.solve(kept[XY], K, weights=lazy.w)
    with pytest.raises(ValueError, match="index of points in another order"):
        mwcore.dask.solve(lazy[XY], K, weights=lazy.w.map_partitions(pd.Series.sort_values))


@pytest.mark.parametrize("seed", range(2))
def test_weights_of_any_kind_and_cut(frame, seed):
    rng = np.random.default_rng(seed)

    def cut():
        return np.diff([0, *np.sort(rng.choice([0, 1, 200, 450, 600], 3)), 600]).tolist()

    def pieces(rows):  # each with an index of its own, as files have
        ends = itertools.pairwise(np.cumsum([0, *cut()]))
        parts = [dask.delayed(rows.iloc[a:b].reset_index(drop=True)) for a, b in ends]
        return dd.from_delayed(parts, meta=rows.iloc[:0])

    values = frame.w.to_numpy()
    for points in (pieces(frame[XY]), da.from_array(frame[XY].to_numpy(), (tuple(cut()), 1))):
        for weights in (frame.w, pieces(frame.w), da.from_array(values, (tuple(cut()),))):
            result = mwcore.dask.solve(points, K, weights=weights)
            check(result, frame)
            np.testing.assert_array_equal(result.labels.compute(), nearest(frame, result))


@pytest.mark.parametrize("gone", [(0, 150), (150, 300), (300, 600)])
def test_an_empty_partition(frame, gone):
    lazy = dd.from_pandas(frame.assign(row=frame.index), npartitions=4)
    lazy = lazy[(lazy.row < gone[0]) | (lazy.row >= gone[1])]
    result = mwcore.dask.solve(lazy[XY], K, weights=lazy.w)
    check(result, frame.drop(range(*gone)))
    for labelled in (
        lazy.assign(c=result.labels),
        lazy.map_partitions(lambda part: part.assign(c=result.predict(part))),
    ):
        rows = labelled.compute()
        np.testing.assert_array_equal(rows.c, nearest(rows, result))


@pytest.mark.skipif(dask.__version__ < "2025", reason="its own assign joins the files too")
def test_files_that_dask_would_read_as_one(frame, tmp_path):
    dd.from_pandas(frame.assign(a=0.0, b=0.0, d=0.0), npartitions=6).to_parquet(tmp_path)
    lazy = dd.read_parquet(tmp_path)
    for weights in (lazy.w, dd.read_parquet(tmp_path, columns=["w"]).w):
        result = mwcore.dask.solve(lazy[XY], K, weights=weights)
        check(result, frame)
        assert result.labels.npartitions == lazy.npartitions
        np.testing.assert_array_equal(result.labels.compute(), nearest(frame, result))
        rows = lazy.assign(c=result.labels).compute()
        np.testing.assert_array_equal(rows.c, nearest(rows, result))


def test_separate_weights_compute_the_source_once_a_pass(frame):
    calls = []

    def load(part):
        calls.append(len(part))
        return part

    def loads(points, weights):
        calls.clear()
        check(mwcore.dask.solve(points, K, weights=weights), frame)
        return len(calls)

    lazy = dd.from_pandas(frame, npartitions=3).map_partitions(load, meta=frame[:0])
    array = da.from_array(frame.to_numpy(), (200, 4)).map_blocks(load, meta=np.empty((0, 4)))
    once = loads(lazy[[*XY, "w"]], "w")
    assert loads(lazy[XY], lazy.w) == loads(array[:, :2], array[:, 2]) == once > 0


@pytest.mark.parametrize("names", [["lat", "lon"], ["lon", "lat"], ["lon", "city", "lat"]])
def test_places_are_taken_by_name(frame, names):
    places = frame.assign(lat=40 + frame.x, lon=-75 + frame.y, city="Erie")
    depot = pd.DataFrame({"name": ["A"], "Longitude": [-74.0], "Latitude": [41.0]})
    lazy = dd.from_pandas(places[[*names, "w"]], npartitions=3)
    result = mwcore.dask.solve(lazy, K, weights="w", distance="great_circle", fixed=depot)
    centers = pd.DataFrame(result.centers, columns=[name for name in names if name != "city"])
    centers = centers[["lat", "lon"]].to_numpy()
    np.testing.assert_array_equal(centers[0], [41, -74])
    kilometres = table(places[["lat", "lon"]], centers, "great_circle")
    assert result.objective == pytest.approx(places.w @ kilometres.min(axis=1))
    np.testing.assert_array_equal(result.labels.compute(), kilometres.argmin(axis=1))
    np.testing.assert_array_equal(result.predict(places), kilometres.argmin(axis=1))


def test_x_is_the_latitude_only_if_y_cannot_be(frame):
    places = frame[XY] + [40, 80]
    places.loc[599, "y"] = 100  # in the last partition alone
    with pytest.warns(UserWarning, match="Y is taken as the longitude"):
        result = mwcore.dask.solve(dd.from_pandas(places, 3), K, distance="great_circle")
    assert result.objective == pytest.approx(cost(places, result.centers, "great_circle"))
    result = mwcore.dask.solve(dd.from_pandas(places[:599], 3), K, distance="great_circle")
    recount = cost(places[:599][["y", "x"]], result.centers[:, ::-1], "great_circle")
    assert result.objective == pytest.approx(recount)


def test_fixed_and_init_are_taken_by_name(frame):
    fixed, init = pd.DataFrame({"y": [9.0], "x": [1.0]}), frame[["g", "y", "x"]][:2]
    result = mwcore.dask.solve(dd.from_pandas(frame[XY], 3), fixed=fixed, init=init)
    expected = mwcore.solve(frame[XY].to_numpy(), fixed=[[1, 9]], init=init[XY].to_numpy())
    np.testing.assert_allclose(result.centers, expected.centers)
    with pytest.raises(ValueError, match="init has the columns"):
        mwcore.dask.solve(dd.from_pandas(frame[XY], 3), init=frame[["y", "g"]][:2])


@pytest.mark.usefixtures("client")
class TestOnAClient:
    @pytest.mark.parametrize("kind", ["array", "slices", "frame"])
    def test_persisted_data_that_no_variable_holds(self, frame, client, kind):
        def solved():
            if kind == "frame":
                lazy = dd.from_pandas(frame, npartitions=3).persist()
                return mwcore.dask.solve(lazy[XY], K, weights=lazy.w)
            array = da.from_array(frame.to_numpy(), (200, 4)) + 0
            if kind == "array":
                return mwcore.dask.solve(array[:, :2].persist(), K, weights=array[:, 2].persist())
            array = array.persist()
            return mwcore.dask.solve(array[:, :2], K, weights=array[:, 2])

        result = solved()
        gc.collect()
        assert result.coverage(np.inf) == pytest.approx(1)
        expected, shifted = nearest(frame, result), result.labels + 1
        del result
        gc.collect()
        client.submit(int).result()  # the scheduler has heard of every release
        np.testing.assert_array_equal(shifted.compute(), expected + 1)

    @pytest.mark.parametrize("name", ["sort_values", "merge"])
    def test_a_shuffle_between_workers(self, frame, name):
        lazy = REORDERINGS[name](dd.from_pandas(frame, npartitions=4))
        result = mwcore.dask.solve(lazy[XY], K, weights=lazy.w)
        check(result, frame)
        assert any("warning" in str(key) for key in result.labels.dask)
