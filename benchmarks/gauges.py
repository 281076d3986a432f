"""The default method under gauges other than l2: how good its answers are, and how soon."""

import argparse
import json
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import mean

import numpy as np

import mwcore
from measuring import OUT, excess, ratio, run_sections, timed
from workloads import tsplib

INSTANCES = ["pcb3038", "u1060", "rl1304", "d2103"]
PLANAR_K = 50
SEEDS = range(3)
ANGLES = 0.2 + np.arange(8) * np.pi / 4  # turned, so that no facet follows a grid of points
# Each distance, and the most time it should take against l2.
DISTANCES: dict[str, tuple[str | mwcore.gauges.Gauge, str]] = {
    "l1": ("l1", "3x"),
    "Ellipsoid": (mwcore.gauges.Ellipsoid([[2, 0.5], [0.5, 1]]), "3x"),
    "Off-center": (mwcore.gauges.Ellipsoid([[2, 0.5], [0.5, 1]], [0.3, 0.2]), "3x"),
    "Polytope": (mwcore.gauges.Polytope(np.column_stack([np.cos(ANGLES), np.sin(ANGLES)])), "3x"),
    "Lp(1.5)": (mwcore.gauges.Lp(1.5), "6x"),
}
REFERENCES = OUT / "gauge_references.json"


def reference(args: argparse.Namespace, instance: str, name: str) -> float:
    """The objective at effort=20. It is slow to find, so it is kept until its file is deleted."""
    known: dict[str, float] = json.loads(REFERENCES.read_text()) if REFERENCES.exists() else {}
    key = f"{instance}, k={PLANAR_K}, {name}"
    if key not in known:
        points, distance = tsplib(args.data, instance), DISTANCES[name][0]
        long = mwcore.solve(points, PLANAR_K, distance=distance, method=mwcore.Search(20), seed=20)
        known[key] = long.objective
        OUT.mkdir(exist_ok=True)
        REFERENCES.write_text(json.dumps(known, indent=1))
    return known[key]


def planar(args: argparse.Namespace) -> Iterator[list[str]]:
    sets = {instance: tsplib(args.data, instance) for instance in INSTANCES}
    l2_seconds = sum(
        timed(mwcore.solve, points, PLANAR_K, seed=seed).seconds
        for points in sets.values()
        for seed in SEEDS
    )
    for name, (distance, target) in DISTANCES.items():
        shares, seconds = [], 0.0
        for instance, points in sets.items():
            runs = [timed(mwcore.solve, points, PLANAR_K, distance=distance, seed=s) for s in SEEDS]
            seconds += sum(run.seconds for run in runs)
            objective = mean(run.value.objective for run in runs)
            shares.append(objective / reference(args, instance, name))
        gaps = [excess(share, 1, 3) for share in [*shares, mean(shares)]]
        yield [name, *gaps, ratio(seconds, l2_seconds), target]


def digits(_: argparse.Namespace) -> Iterator[list[str]]:
    from sklearn.datasets import load_digits

    solve = partial(mwcore.solve, load_digits().data, 10)
    runs = {
        distance: [timed(solve, distance=distance, seed=s, repeats=3) for s in SEEDS]
        for distance in ("l2", "linf")
    }
    seconds = {distance: mean(run.seconds for run in some) for distance, some in runs.items()}
    for distance, some in runs.items():
        objective = mean(run.value.objective for run in some)
        against_l2 = ratio(seconds[distance], seconds["l2"])
        yield [distance, f"{objective:.1f}", f"{seconds[distance]:.2f}", against_l2]


SECTIONS = {
    "planar": (
        f"k={PLANAR_K}: the default above effort=20 (target: a mean of 0.03%)",
        ["Distance", *INSTANCES, "Mean", "Time against l2", "Target"],
        planar,
    ),
    "digits": (
        "digits, k=10 (target: 4x)",
        ["Distance", "Mean objective", "Seconds", "Time against l2"],
        digits,
    ),
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="see docs/performance.md")
    run_sections(SECTIONS, parser)
