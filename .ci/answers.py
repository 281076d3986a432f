"""Solves the examples, and inputs large enough for threads and vectors, with the installed package.

`answers.py` checks each answer by a recount. `answers.py FILE` also saves them, or if FILE exists
requires the same labels as it holds, and the same objectives within 1e-9.
"""

import contextlib
import io
import os
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import mwcore
from mwcore._cli.main import main

ROOT = Path(__file__).resolve().parents[1]
TOLERANCE = 1e-9


def solved() -> Iterator[tuple[str, mwcore.Result, object]]:
    """Each with its weights. Uniform numbers have the same bits on every system."""
    cities = mwcore.io.read_points(ROOT / "examples/us_cities.csv", weight="population")
    towns = mwcore.io.read_points(ROOT / "examples/depot_towns.csv")
    people = cities.weights
    for name, options in {
        "cities": {"k": 6, "certify": True},
        "sites": {"k": 6, "sites": towns.points, "max_gap": 0},
        "capacity": {"k": 6, "capacity": people.sum() / 5.5},
        "split": {"sites": towns.points, "max_distance": 900, "capacity": 24e6, "split": True},
        "worst": {"k": 5, "goal": "worst", "sites": towns.points},
        "unserved": {"k": 5, "max_unserved": 0.05, "rate": 0.1, "circuity": 1.2},
    }.items():
        result = mwcore.solve(cities.points, weights=people, distance="great_circle", **options)
        yield name, result, people
    rng = np.random.default_rng(0)
    for m, n, k, distance in [
        (300_000, 2, 50, "l2"),
        (60_000, 5, 20, "l1"),
        (30_000, 3, 10, "linf"),
        (20_000, 64, 100, "l2"),
        (10_000, 32, 20, "cosine"),
    ]:
        points = 4 * rng.random((k, n))[np.arange(m) % k] + rng.random((m, n))
        yield f"{m} x {n}", mwcore.solve(points, k, distance=distance, threads=2), 1


def run_commands() -> None:
    """The README's and the study's, into a folder whose name is not ASCII."""
    os.chdir(ROOT)
    with tempfile.TemporaryDirectory("Łódź 東京") as folder:
        readme = ["examples/us_cities.csv", "-k", "6", "--weight", "population", "--certify"]
        for flags, outputs in [
            (readme, {"--map": "depots.html", "--plot": "depots.png"}),
            (["--flags", "examples/study.txt"], {"--report": "study.xlsx", "--map": "study.html"}),
        ]:
            paths = {flag: Path(folder, name) for flag, name in outputs.items()}
            with contextlib.redirect_stdout(io.StringIO()):
                status = main(["solve", *flags, *(f"{flag}={to}" for flag, to in paths.items())])
            assert status == 0
            assert all(path.stat().st_size for path in paths.values())


def check(path: Path | None) -> None:
    answers = {}
    for name, result, weights in solved():
        recount = (weights * result.distances)[result.labels >= 0].sum()
        np.testing.assert_allclose(result.objective, recount, TOLERANCE, err_msg=name)
        answers |= {f"{name}: labels": result.labels, f"{name}: objective": result.objective}
    run_commands()
    if path is not None and path.exists():
        with np.load(path) as saved:
            apart = [n for n in saved if not np.allclose(answers[n], saved[n], TOLERANCE, 0)]
        assert not apart, f"these differ from {path}: {apart}"
    elif path is not None:
        np.savez(path, **answers)
    print(f"{len(answers) // 2} answers hold, with {mwcore._core.instruction_set()}")


if __name__ == "__main__":
    check(Path(sys.argv[1]).resolve() if len(sys.argv) > 1 else None)
