import os
import signal

import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster

import mwcore
from helpers import blobs, cost, make_distance

K = 6


@pytest.fixture(scope="module")
def points():
    unsorted = blobs(np.random.default_rng(1), 120_000, 2, K, 0.5)
    return unsorted[unsorted[:, 0].argsort()]


@pytest.fixture(scope="class")
def client():
    setting = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "worker_dashboard_address": "127.0.0.1:0",
    }
    setting["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **setting) as cluster,
        Client(cluster) as own,
    ):
        yield own


def check(result, points, k=K, **options):
    """It agrees with a recount and with the solve in memory."""
    expected = mwcore.solve(points, k, **options)
    assert result.penalized_objective == pytest.approx(expected.penalized_objective, rel=1e-3)
    recount = cost(points, result.centers, options.get("distance", "l2"), options.get("weights", 1))
    assert result.objective == pytest.approx(recount, rel=1e-9)


@pytest.mark.parametrize(
    "name", ["l1", "l2", "linf", "lp1.5", "ellipsoid", "polytope", "great_circle"]
)
def test_every_distance_on_the_local_scheduler(points, name):
    options = {"distance": make_distance(name, 2), "weights": 1 + np.arange(len(points)) % 5}
    check(mwcore.dask.solve(da.from_array(points, (25_000, 1)), K, **options), points, **options)


@pytest.mark.parametrize(
    "options", [{"k": K, "fixed": [[0, 0]]}, {"k": None, "penalty": 2000}, {"k": None}]
)
def test_fixed_centers_and_a_chosen_k(points, options):
    check(mwcore.dask.solve(da.from_array(points, (25_000, 2)), **options), points, **options)


def test_few_points_give_the_answer_in_memory(points):
    result = mwcore.dask.solve(da.from_array(points[::500], (50, 2)), K)
    np.testing.assert_array_equal(result.centers, mwcore.solve(points[::500], K).centers)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"points": np.eye(2)}, "Dask array"),
        ({"method": "dca"}, "'dca'"),
        ({"weights": [1]}, "weights has 1"),
        ({"k": 9}, "2 rows"),
    ],
)
def test_refusals(change, cause):
    with pytest.raises(ValueError, match=cause):
        mwcore.dask.solve(**{"points": da.eye(2), "k": 1, **change})


@pytest.mark.usefixtures("client")
class TestOnWorkerProcesses:
    def test_sorted_data_in_uneven_and_empty_chunks(self, points):
        result = mwcore.dask.solve(da.from_array(points, ((0, 1, 89_999, 0, 30_000), 2)), K)
        check(result, points)
        assert isinstance(result.labels, da.Array)
        np.testing.assert_array_equal(result.labels.compute(), result.predict(points))
        assert result.distances.sum().compute() == pytest.approx(result.objective)
        assert result.coverage(0.5) == pytest.approx((result.distances.compute() <= 0.5).mean())

    def test_chunks_of_unknown_size(self, points):
        lazy = da.from_array(points, (20_000, 2))
        check(mwcore.dask.solve(lazy[lazy[:, 0] > 0], K), points[points[:, 0] > 0])

    def test_columns_from_parquet(self, points, tmp_path):
        frame = pd.DataFrame(points, columns=["x", "y"]).assign(w=np.arange(len(points)) % 3)
        dd.from_pandas(frame, npartitions=4).to_parquet(tmp_path)
        lazy = dd.read_parquet(tmp_path)
        for result in (
            mwcore.dask.solve(lazy, K, weights="w"),
            mwcore.dask.solve(lazy[["x", "y"]], K, weights=lazy["w"]),
        ):
            check(result, points, weights=frame["w"].to_numpy())

    def test_a_nan_in_one_chunk(self, points):
        spoilt = points.copy()
        spoilt[50_007, 1] = np.nan
        with pytest.raises(ValueError, match="chunk 2: points holds NaN in row 7"):
            mwcore.dask.solve(da.from_array(spoilt, (25_000, 2)), K)

    def test_a_worker_lost_in_the_middle(self, points, tmp_path):
        def fatal_in_the_fourth_pass(block, block_id=None):
            if block_id[0] == 2:
                passes = len(list(tmp_path.iterdir())) + 1
                (tmp_path / str(passes)).touch()
                if passes == 4:
                    os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))
            return block

        lazy = da.from_array(points, (25_000, 2)).map_blocks(
            fatal_in_the_fourth_pass, meta=points[:0]
        )
        check(mwcore.dask.solve(lazy, K), points)
        assert (tmp_path / "5").exists()
