"""Candidate sites and cost matrices, against published optima, FasterPAM and HiGHS."""

import argparse
from collections.abc import Iterator
from functools import partial

import kmedoids

import mwcore
from location import COLUMNS, Instance, compare, instances, make_parser, ours, with_highs
from measuring import excess, extra_memory, in_turns, run_sections
from workloads import SHAPES, planted, uniform


def families(args: argparse.Namespace) -> Iterator[list[str]]:
    def fasterpam(case: Instance) -> float:
        return float(kmedoids.fasterpam(case.costs, case.request["k"], random_state=args.seed).loss)

    peers = {
        "pmed": {"FasterPAM": fasterpam} | with_highs(args),
        "medoids": {"FasterPAM": fasterpam},  # HiGHS would have millions of variables
        "site_costs": with_highs(args),
    }
    for family, others in peers.items():
        if cases := list(instances(args, family)):
            yield from compare(family, cases, {"mwcore": ours(args)} | others)


def large(args: argparse.Namespace) -> Iterator[list[str]]:
    m, n, k = SHAPES[0]
    sets = {"planted": planted(m, n, k, args.seed)[0], "uniform": uniform(m, n, args.seed)}
    for name, points in sets.items():
        free = partial(mwcore.solve, points, k)
        medoids = partial(free, sites="points")
        seconds, (share,) = in_turns([free, medoids], 5)
        memory = extra_memory(points, k=k, sites="points") / extra_memory(points, k=k)
        gap = excess(medoids().objective, free().objective, 3)
        yield [name, f"{seconds * share:.2f}", f"{share:.1f}x", f"{memory:.1f}x", gap]


SECTIONS = {
    "families": ("Published instances", COLUMNS, families),
    "large": (
        "Medoids of 1,000,000 x 2, k=100, against free centers",
        ["Data", "Seconds", "Time", "Memory", "Objective"],
        large,
    ),
}

if __name__ == "__main__":
    run_sections(SECTIONS, make_parser(__doc__))
