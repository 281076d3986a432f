"""How small a gap is proven, and what that costs."""

import argparse
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import mwcore
from location import instances, make_parser
from measuring import ratio, run_sections, timed
from workloads import records, tsplib

CITIES = Path(__file__).parents[1] / "examples" / "us_cities.csv"


def gaps_and_times(name: str, solves: Sequence[Any]) -> list[str]:
    plain = sum(timed(solve).seconds for solve in solves)
    runs = [timed(solve, certify=True) for solve in solves]
    gaps, seconds = [run.value.gap for run in runs], sum(run.seconds for run in runs)
    return [
        name,
        f"{np.mean(gaps):.3%}",
        f"{max(gaps):.3%}",
        f"{seconds:.1f}",
        ratio(seconds, plain),
    ]


def free(args: argparse.Namespace) -> Iterator[list[str]]:
    solve = partial(mwcore.solve, seed=args.seed)
    planar = [
        partial(solve, tsplib(args.data, row["instance"]), int(row["k"]))
        for row in records(args.data / "planar.csv")
    ]
    yield gaps_and_times("The 30 planar instances", planar)
    cities = pd.read_csv(CITIES)
    globe = partial(solve, cities[["latitude", "longitude"]], weights=cities.population)
    on_globe = [partial(globe, k, distance="great_circle") for k in (6, 30)]
    yield gaps_and_times("The example's cities, k = 6 and 30", on_globe)
    skew = mwcore.gauges.Ellipsoid([[2, 0.5], [0.5, 1]], [0.3, 0.2])
    for name, distance in [("l1", "l1"), ("an off-center ellipsoid", skew)]:
        one = partial(solve, tsplib(args.data, "u1060"), 50, distance=distance)
        yield gaps_and_times(f"u1060, k=50, {name}", [one])


def sites(families: Sequence[str], args: argparse.Namespace) -> Iterator[list[object]]:
    for family in families:
        cases = list(instances(args, family))
        runs = [timed(case.solve, seed=args.seed, certify=True) for case in cases]
        gaps = [run.value.gap for run in runs]
        above = sum(
            case.gap(run.value.lower_bound) > 0 for case, run in zip(cases, runs, strict=True)
        )
        if cases:
            seconds = f"{sum(run.seconds for run in runs):.1f}"
            yield [family, len(gaps), f"{np.mean(gaps):.3%}", f"{max(gaps):.3%}", seconds, above]


SITE_COLUMNS = ["Family", "Instances", "Mean gap", "Worst gap", "Seconds", "Bounds above published"]
SECTIONS = {
    "free": ("Free centers", ["Work", "Mean gap", "Worst gap", "Seconds", "Time"], free),
    "sites": (
        "Sites",
        SITE_COLUMNS,
        partial(sites, ["pmed", "medoids", "site_costs"]),
    ),
    "capacities": (
        "The same under capacities",
        SITE_COLUMNS,
        partial(sites, ["split", "single_source", "capacity"]),
    ),
}

if __name__ == "__main__":
    run_sections(SECTIONS, make_parser(__doc__))
