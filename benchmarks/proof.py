"""How small a gap is proven, and what that costs."""

import argparse
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import mwcore
from location import highs, instances, make_parser
from measuring import ratio, run_sections, timed
from workloads import records, tsplib

CITIES = Path(__file__).parents[1] / "examples" / "us_cities.csv"
MOST_POINTS_FOR_HIGHS = 400  # its relaxation has a variable for each pair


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


def sites(args: argparse.Namespace) -> Iterator[list[str]]:
    for family in ("pmed", "medoids", "site_costs", "split", "single_source", "capacity"):
        gaps, shortfalls, above = [], [], 0
        for case in instances(args, family):
            # The bound does not rest on the solution, so a brief search will do.
            bound = case.solve(seed=args.seed, certify=True, method=mwcore.Search(0.05)).lower_bound
            gaps.append(1 - bound / case.value)
            above += case.gap(bound) > 0
            small = args.highs and len(case.points) <= MOST_POINTS_FOR_HIGHS
            if small and (relaxation := highs(case, args.highs, relaxed=True)).success:
                shortfalls.append(1 - bound / relaxation.fun)
        if gaps:
            short = f"{max(shortfalls):.3%} on {len(shortfalls)}" if shortfalls else ""
            yield [family, f"{np.mean(gaps):.3%}", f"{max(gaps):.3%}", str(above), short]


SECTIONS = {
    "free": ("Free centers", ["Work", "Mean gap", "Worst gap", "Seconds", "Time"], free),
    "sites": (
        "Sites: the bound below the published value",
        ["Family", "Mean", "Worst", "Above it", "Worst below the linear relaxation"],
        sites,
    ),
}

if __name__ == "__main__":
    run_sections(SECTIONS, make_parser(__doc__))
