"""The default solve on large inputs, beside its peers."""

import argparse
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from sklearn.datasets import load_digits

import mwcore
import peers
from measuring import OUT, excess, extra_memory, in_turns, ratio, run_sections, timed
from workloads import (
    SHAPES,
    Floats,
    diamonds,
    gaussian,
    patches,
    pixels,
    planted,
    tsplib,
    uniform,
    world_cities,
)


@dataclass(frozen=True)
class Contest:
    shape: tuple[int, int, int]
    name: str
    peer: Callable[[Floats, int, int], Floats]
    distance: str = "l2"
    effort: float = 1


CONTESTS = [
    *(Contest(shape, "KMeans", peers.kmeans) for shape in SHAPES),
    Contest((10_000, 2, 50), "FasterPAM", peers.fasterpam),
    Contest((100_000, 2, 50), "pyclustering", peers.pyclustering_kmedians, distance="l1"),
    *(Contest(shape, "faiss", peers.faiss_kmeans, effort=0) for shape in SHAPES),
]


def label(shape: tuple[int, int, int]) -> str:
    return "{:,} x {}, k={:,}".format(*shape)


def against_peers(args: argparse.Namespace) -> Iterator[list[str]]:
    for contest in CONTESTS:
        k, distance = contest.shape[2], contest.distance
        options = {"distance": distance, "method": mwcore.Search(contest.effort)}
        rows = []
        for seed in range(args.seeds):
            points, centers = planted(*contest.shape, seed)
            ours = timed(mwcore.solve, points, k, seed=seed, repeats=2, **options)
            peer = timed(contest.peer, points, k, seed, repeats=2)
            others = [peers.objective(points, c, distance) for c in (peer.value, centers)]
            rows.append([ours.seconds, peer.seconds, *(ours.value.objective / np.array(others))])
        (ours_seconds, peer_seconds), worst = np.mean(rows, axis=0)[:2], np.max(rows, axis=0)[2:]
        setting = ", l1" * (distance == "l1") + ", effort=0" * (contest.effort == 0)
        yield [
            label(contest.shape) + setting,
            f"{ours_seconds:.3f}",
            contest.name,
            ratio(peer_seconds, ours_seconds),
            *(excess(share, 1) for share in worst),
        ]


def real_data(args: argparse.Namespace) -> Iterator[list[str]]:
    cities, population = world_cities()
    sets = [
        ("digits, k=10", load_digits().data, None, 10, "l2"),
        ("world cities by population, k=100", cities, population, 100, "great_circle"),
        ("pixels of a photograph, k=50", pixels(), None, 50, "l2"),
        ("its 8 x 8 patches, k=50", patches(), None, 50, "l2"),
        ("diamonds, k=50", diamonds(), None, 50, "l2"),
        ("uniform, 100,000 x 10, k=50", uniform(100_000, 10, 0), None, 50, "l2"),
        ("Gaussian, 100,000 x 32, k=100", gaussian(100_000, 32, 0), None, 100, "l2"),
    ]
    if args.data:
        sets.append(("pla85900, k=1,000", tsplib(args.data, "pla85900"), None, 1000, "l2"))
    for name, points, weights, k, distance in sets:
        ours = timed(mwcore.solve, points, k, weights=weights, distance=distance, repeats=2)
        peer = timed(peers.kmeans, points, k, 0, weights=weights, repeats=2)
        gap = excess(ours.value.objective, peers.objective(points, peer.value, distance, weights))
        yield [name, f"{ours.seconds:.3f}", ratio(peer.seconds, ours.seconds), gap]


def against_more_effort(args: argparse.Namespace) -> Iterator[list[str]]:
    for seed in range(args.seeds):
        solve = partial(mwcore.solve, uniform(500_000, 2, seed), 100, seed=seed)
        default, long = timed(solve), timed(solve, method=mwcore.Search(10))
        gap = excess(default.value.objective, long.value.objective)
        yield [str(seed), f"{default.seconds:.3f}", f"{long.seconds:.3f}", gap]


def variations(_: argparse.Namespace) -> Iterator[list[str]]:
    for shape in SHAPES:
        points, k = planted(*shape, 0)[0], shape[2]
        solve = partial(mwcore.solve, points, k)
        others = [
            partial(solve, distance="l1"),
            partial(solve, distance="linf"),
            partial(mwcore.solve, points.astype(np.float32), k),
        ]
        yield [label(shape), *(f"{share:.2f}x" for share in in_turns([solve, *others], 9)[1])]


def growth(_: argparse.Namespace) -> Iterator[list[str]]:
    for shape in [*((10**e, 2, 100) for e in (5, 6, 7)), (1_000_000, 2, 10_000), *SHAPES[1:]]:
        points, k = planted(*shape, 0)[0], shape[2]
        solve = partial(mwcore.solve, points, k)
        seconds, (speed,) = in_turns([solve, partial(solve, threads=1)], 9 if k <= 100 else 3)
        extra = extra_memory(points, k=k)
        yield [label(shape), f"{seconds:.3f}", f"{speed:.2f}x", f"{extra / 1e6:.0f}"]


def tradeoff(_: argparse.Namespace) -> Iterator[list[Path]]:
    figure = Figure((10, 3.4), layout="constrained")
    for ax, shape in zip(figure.subplots(1, 3), SHAPES, strict=True):
        (points, centers), k = planted(*shape, 0), shape[2]
        efforts = (0, 1, 10)
        ours = [timed(mwcore.solve, points, k, method=mwcore.Search(e), repeats=2) for e in efforts]
        curves = {
            "mwcore, effort 0, 1, 10": [(run.seconds, run.value.centers) for run in ours],
            "KMeans, n_init 1, 5": [
                (run.seconds, run.value)
                for run in (timed(peers.kmeans, points, k, 0, n) for n in (1, 5))
            ],
            "faiss": [
                (run.seconds, run.value)
                for run in [timed(peers.faiss_kmeans, points, k, 0, repeats=2)]
            ],
        }
        planted_cost = peers.objective(points, centers)
        for (name, runs), marker in zip(curves.items(), "os^", strict=True):
            gaps = [100 * (peers.objective(points, found) / planted_cost - 1) for _, found in runs]
            ax.plot([seconds for seconds, _ in runs], gaps, marker=marker, label=name)
        ax.set(xscale="log", xlabel="seconds", title=label(shape), xlim=(0.05, 150))
        ax.grid(alpha=0.3)
    figure.axes[0].set_ylabel("objective over planted centers (%)")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    OUT.mkdir(exist_ok=True)
    figure.savefig(OUT / "tradeoff.png", dpi=100)
    yield [OUT / "tradeoff.png"]


SECTIONS = {
    "peers": (
        "Mean time and worst objective over the seeds",
        ["Work", "Seconds", "Peer", "Speed", "Objective against peer", "Against planted"],
        against_peers,
    ),
    "real": (
        "Real data, and data with no clusters",
        ["Work", "Seconds", "Speed against KMeans", "Objective"],
        real_data,
    ),
    "effort": (
        "500,000 uniform planar points, k=100",
        ["Seed", "Seconds", "At effort=10", "Objective against effort=10"],
        against_more_effort,
    ),
    "variations": ("Time against l2", ["Work", "l1", "linf", "float32"], variations),
    "growth": (
        "Growth",
        ["Work", "Seconds", "Speed against one thread", "MB beyond input"],
        growth,
    ),
    "plot": ("Time against objective", ["File"], tradeoff),
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="adds pla85900; see docs/performance.md")
    parser.add_argument("--seeds", type=int, default=3)
    run_sections(SECTIONS, parser)
