"""What a release promises: the names, and what users have stored."""

import inspect
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import mwcore
from helpers import DISTANCES, blobs, make_distance, python
from mwcore._cli.arguments import make_parser

HERE = Path(__file__).parent


def signature(thing):
    parameters = inspect.signature(thing).parameters.values()
    return inspect.Signature(
        [p.replace(annotation=p.empty) for p in parameters if p.name[0] != "_"]
    )


def members(thing):
    """Its own, and those that it inherits from this package."""
    bases = [c for c in getattr(thing, "__mro__", ()) if c.__module__.startswith("mwcore._")]
    return {name: value for owner in [*bases, thing] for name, value in vars(owner).items()}


def surface():
    things = {name: getattr(mwcore, name) for name in [*mwcore.__all__, "KMedians", "KMedoids"]}
    del things["gauges"]
    things |= {f"gauges.{name}": getattr(mwcore.gauges, name) for name in mwcore.gauges.__all__}
    things |= {f"io.{name}": getattr(mwcore.io, name) for name in mwcore.io.__all__}
    things["dask.solve"] = mwcore.dask.solve
    for name, thing in sorted(things.items()):
        yield f"{name}{signature(thing)}"
        for member, value in sorted(members(thing).items()):
            if member[0] != "_" and not member.endswith("_request"):
                if callable(value) or isinstance(value, classmethod):
                    yield f"{name}.{member}{signature(getattr(thing, member))}"
                elif isinstance(value, property):
                    yield f"{name}.{member}"
    for name, command in make_parser()._actions[-1].choices.items():
        yield f"mwcore {name} {' '.join(sorted(command._option_string_actions))}"


def extends(line, old):
    """Whether it has the old line's flags, or begins with its parameters."""
    if old.startswith("mwcore "):
        return set(old.split()) <= set(line.split())
    return line == old or line.startswith(old.removesuffix(")") + ", ")


def test_the_surface_is_pinned():
    """surface.txt only grows: every line that it ever had must still hold."""
    pinned = (HERE / "surface.txt").read_text().splitlines()
    lines = [line for line in surface() if ".set_output" not in line]
    assert [line for line in lines if line not in pinned] == []
    assert [old for old in pinned if not any(extends(line, old) for line in lines)] == []


def test_import_loads_no_heavy_package():
    loaded = python("import sys, mwcore; print(*sys.modules)").split()
    assert not {"sklearn", "dask", "matplotlib", "scipy", "tqdm", "pandas"} & set(loaded)
    fronts = ("io", "_cli", "_pictures", "_tables", "_sklearn", "_dask", "dask")
    assert not {f"mwcore.{front}" for front in fronts} & set(loaded)


@pytest.mark.parametrize("command", ["solve", "sweep"])
def test_help_fits_on_two_screens(command, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    lines = make_parser()._actions[-1].choices[command].format_help().splitlines()
    assert len(lines) <= 2 * 40
    assert max(map(len, lines)) <= 80


@pytest.mark.parametrize(
    ("module", "use", "extra"),
    [
        ("sklearn", "mwcore.KMedians", "sklearn"),
        ("sklearn", "mwcore.KMedoids", "sklearn"),
        ("dask", "mwcore.dask", "dask"),
        ("bokeh", "mwcore.solve([1], 1).map([1])", "map"),
        ("matplotlib", "mwcore.solve([1], 1).plot([1])", "plot"),
    ],
)
def test_a_missing_extra_says_what_to_install(module, use, extra):
    code = f"""
        import sys, mwcore
        sys.modules["{module}"] = None
        try:
            {use}
        except ImportError as error:
            print(error)
    """
    assert f"[{extra}]" in python(code)


@pytest.mark.parametrize("name", DISTANCES)
def test_pickle(rng, name):
    points, distance = blobs(rng, 60, 2, 3), make_distance(name, 2)
    result = mwcore.solve(points, 3, distance=distance, weights=rng.random(60))
    model = mwcore.KMedians(3, metric=distance, method=mwcore.Search(0)).fit(points)
    stored = pickle.dumps([result, model])
    assert b"mwcore._" not in stored
    for before, after in zip([result, model], pickle.loads(stored), strict=True):
        np.testing.assert_array_equal(after.predict(points + 1), before.predict(points + 1))


@pytest.mark.skipif(np.__version__ < "2", reason="NumPy 2 wrote the arrays")
def test_pickles_of_format_1_open():
    stored = pickle.loads((HERE / "data" / "format_1.pickle").read_bytes())
    result = stored["result"]
    assert (result.centers.tolist(), result.objective) == ([[0], [11]], 7)
    assert (result.predict([3, 9]).tolist(), result.coverage(1)) == ([0, 1], 0.75)
    assert (result.sites, result.gap, len(result.flows)) == (None, None, len(result.labels))
    assert stored["model"].get_params()["size_max"] is None
    assert [entry.k for entry in stored["sweep"]] == [1, 2]
    assert stored["model"].predict([[3], [9]]).tolist() == [0, 1]
    assert stored["methods"] == [
        mwcore.Search(2),
        mwcore.Moreau(step=1),
        mwcore.DCA(tol=0),
        mwcore.ABDCA(gamma=3),
    ]
    assert [gauge.value([3, 4]) for gauge in stored["gauges"]] == pytest.approx([7, 5, 4, 7, 10, 4])


@pytest.mark.skipif(np.__version__ < "2", reason="NumPy 2 wrote the arrays")
def test_pickles_of_format_2_open():
    stored = pickle.loads((HERE / "data" / "format_2.pickle").read_bytes())
    result = stored["limited"]
    assert result.flows.tolist() == [(0, 0, 1), (1, 0, 0.5), (1, 1, 0.5), (2, 1, 1)]
    assert (result.sites.tolist(), result.centers.tolist()) == ([0, 1], [[0, 0], [10, 0]])
    for radius in result.distances:  # a split point counts at its mean: the pickle has no more
        assert result.coverage(radius) == np.average(result.distances <= radius, 0, result._weights)
    assert result.lower_bound == pytest.approx(5 * 111.195, rel=1e-3)
    assert result.predict(pd.DataFrame({"lat": [0], "lon": [9]})).tolist() == [1]
    assert "<td>100.0%</td>" in result.map(pd.DataFrame({"lat": [0], "lon": [9]})).html
    assert (stored["costs"].sites.tolist(), stored["costs"].objective) == ([1], 7)
    assert sorted(stored["medoids"].medoid_indices_) == [1, 4]
    assert (stored["sized"].size_max, stored["sized"].inertia_) == (2, 9)
    assert (str(stored["error"]), stored["error"].proven) == ("why", True)


@pytest.mark.skipif(np.__version__ < "2", reason="NumPy 2 wrote the arrays")
def test_pickles_of_format_3_open():
    stored = pickle.loads((HERE / "data" / "format_3.pickle").read_bytes())
    worst, certified = stored["worst"], stored["certified"]
    assert (worst.labels.tolist(), worst.goal_value) == ([0, 0, 0, 1, 1, -1], 1)
    assert (certified.lower_bound, certified.goal_bound) == (pytest.approx(3, rel=1e-3), None)
    assert stored["progress"] == mwcore.Progress(1, 2.5, 3, 0.5, gap=None)
    assert stored["model"].predict([[50]]).tolist() == [-1]
    assert [entry.k for entry in stored["sweep"]] == [1, 3]


@pytest.mark.skipif(np.__version__ < "2", reason="NumPy 2 wrote the arrays")
def test_pickles_of_format_4_open():
    stored = pickle.loads((HERE / "data" / "format_4.pickle").read_bytes())
    proven, priced = stored["proven"], stored["priced"]
    assert (proven.status, proven.goal_bound, proven.violations) == ("optimal", 63, ())
    assert (proven.breakdown["transport"], proven.breakdown["sites"]) == (54, 9)
    assert (priced.breakdown["transport"], priced.breakdown["penalty"]) == (4, 10)
    for result in (proven, priced, stored["leaving"], *stored["sweep"]):
        assert sum(result.breakdown.values()) == result.penalized_objective
    assert stored["progress"].gap == 0.25


def test_a_result_of_format_1_takes_columns_by_position():
    points = pd.DataFrame({"a": [0, 9], "b": [9, 0]})
    result = mwcore.solve(points, 2, fixed=points)
    state = result.__getstate__()
    assert state["format_version"] == 5
    later = {name for added in result._ADDED.values() for name in added}
    old = {name: value for name, value in state.items() if name not in later}
    result.__setstate__(old | {"format_version": 1})
    assert result.predict(points[["b", "a"]]).tolist() == [1, 0]


def test_a_pickle_from_the_future_is_refused():
    with pytest.raises(ValueError, match="format version 6"):
        mwcore.Search().__setstate__({"format_version": 6, "effort": 1})


@pytest.mark.parametrize(
    ("kind", "name", "value"),
    [
        (mwcore.Search, "effort", -1),
        (mwcore.Search, "effort", "high"),
        (mwcore.Moreau, "step", 2),
        (mwcore.Moreau, "mu", []),
        (mwcore.DCA, "mu", [1, 0]),
        (mwcore.DCA, "max_iter", 1.5),
        (mwcore.DCA, "merge_quantile", 2),
        (mwcore.ABDCA, "beta", 1),
    ],
)
def test_options_check_themselves(kind, name, value):
    with pytest.raises(ValueError, match=name):
        kind(**{name: value})


def test_loads_and_coverage():
    result = mwcore.solve([0, 1, 3, 10], 2, weights=[5, 1, 1, 3])
    assert result.loads.tolist() == [7, 3]
    assert [result.coverage(radius) for radius in (0, 1, 2.9, 3)] == [0.8, 0.9, 0.9, 1]


def test_each_share_is_covered_at_its_own_distance():
    result = mwcore.solve([[0, 10]], 2, distance="precomputed", capacity=0.5, split=True)
    for copy in (result, pickle.loads(pickle.dumps(result))):
        assert [copy.coverage(radius) for radius in (0, 6, 10)] == [0.5, 0.5, 1]


@pytest.mark.parametrize("sites", [None, "points"])
def test_coverage_follows_from_the_flows(rng, sites):
    points, weights = rng.uniform(size=(30, 2)), rng.uniform(1, 9, 30)
    request = {"weights": weights, "capacity": weights.sum() / 4, "split": True, "sites": sites}
    for result in mwcore.sweep(points, [4, 5], method=mwcore.Search(0), **request):
        flows = result.flows
        assert len(flows) > len(points)
        lengths = np.linalg.norm(points[flows.point] - result.centers[flows.center], axis=1)
        for radius in lengths + 1e-9:
            covered = np.average(lengths <= radius, weights=weights[flows.point] * flows.share)
            assert result.coverage(radius) == pytest.approx(covered)
        assert result.coverage(np.inf) == 1
