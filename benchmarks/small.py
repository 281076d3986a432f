"""Small problems: the time against KMeans, and what is lost by ending the search early."""

import argparse
from collections.abc import Iterator
from functools import partial

from sklearn.cluster import KMeans
from sklearn.datasets import load_iris, make_blobs

import mwcore
from measuring import excess, ratio, run_sections, timed
from workloads import Floats

REPEATS = 5  # a solve takes milliseconds, so one timing is mostly noise
LONG_SEARCH = mwcore.Search(5)
HEADER = ["Data", "k", "KMeans, ms", "solve", "KMedians", "Above effort=5"]


def compare(name: str, points: Floats, k: int, seed: int) -> list[object]:
    solve = partial(mwcore.solve, points, k, seed=seed)
    kmeans = timed(KMeans(k, random_state=seed).fit, points, repeats=REPEATS).seconds
    run = timed(solve, repeats=REPEATS)
    fit = timed(mwcore.KMedians(k, random_state=seed).fit, points, repeats=REPEATS)
    gap = excess(run.value.objective, solve(method=LONG_SEARCH).objective, 4)
    times = [ratio(ours.seconds, kmeans) for ours in (run, fit)]
    return [name, k, f"{1000 * kmeans:.1f}", *times, gap]


def blobs(spread: float, args: argparse.Namespace) -> Iterator[list[object]]:
    for m in (150, 1000, 5000):
        for k in (3, 5, 8):
            points = make_blobs(m, 4, centers=k, cluster_std=spread, random_state=args.seed)[0]
            yield compare(f"{m:,} x 4", points, k, args.seed)


def iris(args: argparse.Namespace) -> Iterator[list[object]]:
    for k in (3, 5, 8):
        yield compare("Iris", load_iris().data, k, args.seed)


SECTIONS = {
    "blobs": ("Blobs: time as a multiple of KMeans'", HEADER, partial(blobs, 1)),
    "overlapping": ("Blobs three times as wide", HEADER, partial(blobs, 3)),
    "iris": ("Iris", HEADER, iris),
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    run_sections(SECTIONS, parser)
