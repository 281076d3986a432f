"""How soon the optimum is proven, or a gap reached, beside HiGHS alone."""

import argparse
import re
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

import mwcore
from exact import draws, oracle
from location import Instance, instances, make_parser
from measuring import run_sections
from mixed import TIGHT

MATCH = 1e-6  # of the optimum; HiGHS meets its constraints no closer
KINDS = [
    *("k equal", "k unequal", "k equal split", "k unequal split", "k least", "k equal least"),
    *("costs equal", "costs unequal", "costs unequal split", "costs unequal least"),
    *("k reach", "k equal reach", "costs unequal least reach", "k costs unequal", "equal", "reach"),
]
NETWORKS = [("US", 8), ("DE", 12), ("IN", 5)]  # a country, and about so many centers
COLUMNS = ["Work", "Solver", "Reached", "The goal alone", "Seconds", "Longest", "Not reached"]


@dataclass(frozen=True)
class Case:
    name: str
    solve: Callable[..., mwcore.Result]
    problem: Callable[[], oracle.Problem]
    value: float | None = None  # a published goal_value, which no bound may pass


@dataclass(frozen=True)
class Attempt:
    reached: bool
    seconds: float
    goal_reached: bool = False
    value: float = np.inf
    left: str = ""


def published(case: Instance, **changes: Any) -> Case:
    value = None if changes else case.value
    return Case(
        case.name, partial(case.solve, **changes), lambda: replace(case.problem, **changes), value
    )


def drawn(name: str, problem: oracle.Problem) -> Case:
    solve = partial(mwcore.solve, problem.costs, distance="precomputed", **problem.options())
    return Case(name, solve, lambda: problem)


def by_mwcore(case: Case, gap: float, seconds: float) -> Attempt:
    start = time.perf_counter()
    try:
        result = case.solve(max_gap=gap, time_limit=seconds)
    except mwcore.Infeasible as error:
        return Attempt(error.proven, time.perf_counter() - start, error.proven, left="no plan")
    taken = time.perf_counter() - start
    assert case.value is None or result.goal_bound <= case.value + 0.0051, case.name
    goal_gap = 1 - result.goal_bound / result.goal_value if result.goal_value else 0
    left = f"{max(goal_gap, result.gap):.2%}"
    return Attempt(
        result.status == "optimal", taken, goal_gap <= gap, result.penalized_objective, left
    )


def by_highs(case: Case, gap: float, seconds: float) -> Attempt:
    problem, start = case.problem(), time.perf_counter()
    best = oracle.optimum(problem, seconds, max(gap, oracle.ROUNDING))
    reached = best.status in ("optimal", "infeasible")
    return Attempt(reached, time.perf_counter() - start, reached, best.value)


def by_pbp(case: Case, *_: float) -> Attempt:
    from pbp_pmedian import solve

    problem, start = case.problem(), time.perf_counter()
    value = solve(problem.costs.T.copy(), p=problem.k)[0]
    reached = abs(value - case.value) <= MATCH * value
    return Attempt(reached, time.perf_counter() - start, reached, value)


def compare(
    work: str, cases: Iterable[Case], gap: float, seconds: float, args: argparse.Namespace
) -> Iterator[list[str]]:
    solvers = {"mwcore": (by_mwcore, seconds)}
    if work == "pmed":
        solvers["pbp-pmedian"] = (by_pbp, np.inf)
    if args.highs and work != "worst on pmed":  # its bisection over radii has no time limit
        solvers[f"HiGHS, {args.highs:g} s each"] = (by_highs, args.highs)
    chosen, ours = [case for case in cases if re.search(args.match, case.name)], []
    for solver, (attempt, limit) in solvers.items():
        runs = []
        for case in chosen:
            runs.append(attempt(case, gap, limit))
            print(f"{solver}, {case.name}: {runs[-1]}", file=sys.stderr)
        ours = ours or runs
        for case, one, other in zip(chosen, ours, runs, strict=True):
            agree = one.value == other.value or abs(one.value / other.value - 1) <= gap + MATCH
            assert agree or not (one.reached and other.reached), case.name
        missed = [(case, run) for case, run in zip(chosen, runs, strict=True) if not run.reached]
        yield [
            f"{work}, max_gap={gap:g}",
            solver,
            f"{len(runs) - len(missed)} of {len(runs)}",
            str(sum(run.goal_reached for run in runs)),
            f"{sum(run.seconds for run in runs):.1f}",
            f"{max(run.seconds for run in runs):.1f}",
            ", ".join(f"{case.name} ({run.left})" for case, run in missed if run.left),
        ]


def family(name: str, gap: float, seconds: float, args: argparse.Namespace) -> Iterator[list[str]]:
    cases = [case for case in instances(args, name) if name != "cover_sites" or case.optimal]
    if name == "site_costs":
        cases = [case for case in cases if case.name.startswith("cap")]  # those of OR-Library
    return compare(name, map(published, cases), gap, seconds, args)


def worst(args: argparse.Namespace) -> Iterator[list[str]]:
    cases = (published(case, goal="worst") for case in instances(args, "pmed"))
    return compare("worst on pmed", cases, 0, 30, args)


def seeded(args: argparse.Namespace) -> Iterator[list[str]]:
    kinds = {"small": (lambda seed: draws.small(seed)[0], 200), "few": (draws.few, 200)}
    for name, (draw, count) in (kinds | {"lanes": (draws.lanes, 30)}).items():
        cases = (drawn(f"{name} {seed}", draw(seed)) for seed in range(count))
        yield from compare(name, cases, 0, 30, args)


def tight(args: argparse.Namespace) -> Iterator[list[str]]:
    cases = (drawn(case[0], draws.tight(*case)[0]) for case in TIGHT)
    return compare("tight", cases, 0, 60, args)


def medium(args: argparse.Namespace) -> Iterator[list[str]]:
    cases = (
        drawn(f"{country} {kind}", draws.medium(country, 300, 40, k, kind, args.seed))
        for country, k in NETWORKS
        for kind in KINDS
    )
    return compare("300 towns and 40 sites", cases, 0.005, 30, args)


MEASURES = {
    "pmed": partial(family, "pmed", 0, 60),
    "medoids": partial(family, "medoids", 1e-4, 60),
    **{
        name: partial(family, name, 0, 30)
        for name in ("site_costs", "split", "single_source", "cover_sites")
    },
    "worst": worst,
    "seeded": seeded,
    "tight": tight,
    "medium": medium,
}

if __name__ == "__main__":
    parser = make_parser(__doc__)
    parser.set_defaults(highs=60)
    run_sections({name: (name, COLUMNS, measure) for name, measure in MEASURES.items()}, parser)
