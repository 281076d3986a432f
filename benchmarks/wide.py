"""Wide float32 data and many centers, beside the fastest peers."""

import argparse
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

import mwcore
import peers
from measuring import OUT, Timed, excess, extra_memory, ratio, run_sections, timed
from workloads import Floats, colour_patches, gaussian, like_embeddings, planted, uniform

EFFORTS = (0, 0.3, 1, 2, 5)
QUICK = 1.5  # seconds; a shorter run is repeated, since its first timing is mostly noise
PEERS = {"faiss": "faiss", "SuperKMeans": "superkmeans", "scikit-learn-intelex": "sklearnex"}
COLUMNS = (2, 3, 4, 8, 16, 32, 64, 128, 384)
CHUNKS = 10  # the largest input is made in parts, since each passes through float64


@dataclass(frozen=True)
class Run:
    seconds: float
    objective: float


def steadily_timed(call: Callable[..., Any], *args: Any, **options: Any) -> Timed:
    first = timed(call, *args, **options)
    if first.seconds > QUICK:
        return first
    return Timed(min(first.seconds, timed(call, *args, repeats=2, **options).seconds), first.value)


class Work:
    """A problem and its runs. Each is made once, so that the table and the plot share them."""

    def __init__(self, name: str, points: Floats, k: int, seed: int) -> None:
        self.name, self.k, self.seed = name, k, seed
        self.points = np.ascontiguousarray(points, np.float32)
        self.shape = "{:,} x {}, k={:,}".format(*points.shape, k)
        self.ours, self.peer = cache(self._ours), cache(self._peer)

    def _ours(self, effort: float) -> Run:
        method = mwcore.Search(effort)
        run = steadily_timed(mwcore.solve, self.points, self.k, seed=self.seed, method=method)
        return self._judged(Timed(run.seconds, run.value.centers))

    def _peer(self, name: str) -> Run:
        problem = self.points, self.k, self.seed
        if name == "SuperKMeans":
            ways = peers.SUPER_ASSIGNMENTS
            runs = [steadily_timed(peers.super_kmeans, *problem, way) for way in ways]
            return self._judged(min(runs, key=lambda run: run.seconds))
        solver = {"faiss": peers.faiss_kmeans, "scikit-learn-intelex": peers.intel_kmeans}[name]
        return self._judged(steadily_timed(solver, *problem))

    def _judged(self, run: Timed) -> Run:
        return Run(run.seconds, peers.objective(self.points, run.value))


def installed_peers() -> list[str]:
    """Some have no build for every platform. Importing them here keeps that out of their times."""
    return [name for name, module in PEERS.items() if find_spec(module) and import_module(module)]


def scaled(size: int, args: argparse.Namespace) -> int:
    return max(2, round(size * args.scale))


def make_works(args: argparse.Namespace) -> list[Work]:
    m, seed = scaled(100_000, args), args.seed
    works = [
        Work("Mixture", planted(m, 128, scaled(100, args), seed)[0], scaled(100, args), seed),
        Work("Image patches", colour_patches(m, seed), scaled(256, args), seed),
        Work("Like embeddings", like_embeddings(m, 384, seed), scaled(1000, args), seed),
    ]
    if args.embeddings:
        points = np.load(args.embeddings)[:m]
        works.append(Work("Real embeddings", points, max(2, len(points) // 100), seed))
    return works


def works_of(args: argparse.Namespace) -> list[Work]:
    if "works" not in args:
        args.works = make_works(args)
    return args.works


def against_peers(args: argparse.Namespace) -> Iterator[list[str]]:
    for work in works_of(args):
        runs = {"effort=0": work.ours(0), "default": work.ours(1)}
        runs |= {name: work.peer(name) for name in installed_peers()}
        default = runs["default"]
        for name, run in runs.items():
            yield [
                f"{work.name}, {work.shape}" * (name == "effort=0"),
                name,
                f"{run.seconds:.2f}",
                f"{run.seconds / default.seconds:.2f}x",
                f"{run.objective:,.1f}",
                excess(run.objective, default.objective),
            ]


def tradeoff(args: argparse.Namespace) -> Iterator[list[Path]]:
    works = works_of(args)
    figure = Figure((3.3 * len(works), 3.6), layout="constrained")
    for ax, work in zip(figure.subplots(1, len(works)), works, strict=True):
        ours = f"mwcore, effort {', '.join(map(str, EFFORTS))}"
        curves = {ours: [work.ours(effort) for effort in EFFORTS]}
        curves |= {name: [work.peer(name)] for name in installed_peers()}
        for (name, runs), marker in zip(curves.items(), "os^D", strict=False):
            gaps = [100 * (run.objective / work.ours(1).objective - 1) for run in runs]
            ax.plot([run.seconds for run in runs], gaps, marker=marker, label=name)
        ax.set(xscale="log", xlabel="seconds", title=f"{work.name}\n{work.shape}")
        ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        ax.xaxis.set_major_formatter("{x:g}")
        ax.xaxis.set_minor_formatter("")
        ax.grid(alpha=0.3)
    figure.axes[0].set_ylabel("objective over the default's (%)")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    OUT.mkdir(exist_ok=True)
    figure.savefig(OUT / "wide.png", dpi=100)
    yield [OUT / "wide.png"]


def large(args: argparse.Namespace) -> Iterator[list[str]]:
    m, k = scaled(1_000_000 // CHUNKS, args), scaled(4096, args)
    parts = [planted(m, 128, k, args.seed, chunk)[0].astype(np.float32) for chunk in range(CHUNKS)]
    work = Work("Mixture", np.concatenate(parts), k, args.seed)
    del parts
    extra = extra_memory(work.points, k=k, seed=args.seed, method=mwcore.Search(0))
    ours, peer = work.ours(0), work.peer("faiss")
    yield [
        f"{work.name}, {work.shape}",
        f"{ours.seconds:.1f}",
        f"{peer.seconds:.1f}",
        excess(ours.objective, peer.objective),
        f"{extra / 1e6:.0f}",
        f"{extra / work.points.nbytes:.0%}",
    ]


def assignment(args: argparse.Namespace) -> Iterator[list[str]]:
    for work in works_of(args):
        centers = peers.faiss_kmeans(work.points[: 40 * work.k], work.k, args.seed)
        ours = timed(mwcore.assign, work.points, centers, repeats=5)
        peer = timed(peers.faiss_assign, work.points, centers, repeats=5)
        yield [
            f"{work.name}, {work.shape}",
            *(f"{1e3 * run.seconds:.0f}" for run in (ours, peer)),
            ratio(peer.seconds, ours.seconds),
            f"{np.mean(ours.value[0] == peer.value):.3%}",
        ]


def no_clusters(args: argparse.Namespace) -> Iterator[list[str]]:
    m, k = scaled(50_000, args), scaled(50, args)
    for n in COLUMNS:
        row = [f"{m:,} x {n}, k={k}"]
        for draw in (uniform, gaussian):
            points = draw(m, n, args.seed).astype(np.float32)
            ours = timed(mwcore.solve, points, k, seed=args.seed)
            peer = timed(peers.kmeans, points, k, args.seed)
            gap = excess(ours.value.objective, peers.objective(points, peer.value), 3)
            row += [ratio(peer.seconds, ours.seconds), gap]
        yield row


SECTIONS = {
    "peers": (
        "Each peer with its final assignment",
        ["Work", "Solver", "Seconds", "Time / default's", "Objective", "Against default"],
        against_peers,
    ),
    "plot": ("Objective against time", ["File"], tradeoff),
    "assign": (
        "assign against faiss' exact search",
        ["Work", "ms", "faiss, ms", "Speed", "Same labels"],
        assignment,
    ),
    "no-clusters": (
        "Data with no clusters: the default against KMeans",
        ["Work", "Uniform: speed", "Objective", "Gaussian: speed", "Objective"],
        no_clusters,
    ),
    "large": (
        "effort=0 against faiss, which takes minutes",
        ["Work", "Seconds", "faiss", "Objective", "MB beyond input", "Share of input"],
        large,
    ),
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--embeddings", type=Path, help="adds the rows of a file from embed.py")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--scale", type=float, default=1, help="multiplies the rows and k")
    run_sections(SECTIONS, parser)
