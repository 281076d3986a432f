"""Timing and printing, shared by the benchmarks."""

import argparse
import os
import pickle
import platform
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from mwcore import _core

OUT = Path(__file__).parent / "out"

# ru_maxrss would count the parent's peak too.
MEMORY_PROBE = r"""
import pathlib, pickle, re, sys, numpy, mwcore
status = pathlib.Path("/proc/self/status")
peak = lambda: 1024 * int(re.search(r"VmHWM:\s*(\d+)", status.read_text())[1])
points, request = numpy.load(sys.argv[1]), pickle.load(sys.stdin.buffer)
before = peak()
mwcore.solve(points, **request)
print(peak() - before)
"""

# A table's title, its header, and the function that measures its rows.
Section = tuple[str, Sequence[str], Callable[[argparse.Namespace], Iterable[Sequence[object]]]]


@dataclass(frozen=True)
class Timed:
    seconds: float
    value: Any


def timed(call: Callable[..., Any], *args: Any, repeats: int = 1, **options: Any) -> Timed:
    """The fastest of some runs."""
    time.sleep(0.2)  # a peer's idle OpenMP threads spin for a while, and would slow this call
    runs = []
    for _ in range(repeats):
        start = time.perf_counter()
        value = call(*args, **options)
        runs.append(time.perf_counter() - start)
    return Timed(min(runs), value)


def in_turns(calls: Sequence[Callable[[], object]], rounds: int) -> tuple[float, list[float]]:
    """The first call's median time, and the median ratio of each other call's time to it.

    The calls take turns, so that a machine whose speed drifts does not bend the ratios.
    """
    times = [[timed(call).seconds for call in calls] for _ in range(rounds)]
    ratios = [median(row[i] / row[0] for row in times) for i in range(1, len(calls))]
    return median(row[0] for row in times), ratios


def extra_memory(points: Any, **request: Any) -> int:
    """The bytes that a solve needs beyond its input, in a process of its own."""
    with TemporaryDirectory() as folder:
        np.save(path := Path(folder) / "points.npy", points)
        line = [sys.executable, "-c", MEMORY_PROBE, str(path)]
        return int(subprocess.check_output(line, input=pickle.dumps(request)))


def print_hardware() -> None:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.partition(": ")[2] for line in lines if line.startswith("model name")]
    name = names[0] if names else platform.machine()
    print(f"{name}, {os.cpu_count()} cores, {_core.instruction_set()} kernels")


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """As Markdown, each row as soon as it is measured."""
    print(f"\n{title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def run_sections(sections: Mapping[str, Section], parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--only", nargs="+", choices=sections, default=list(sections))
    args = parser.parse_args()
    print_hardware()
    for name in args.only:
        title, header, measure = sections[name]
        print_table(title, header, measure(args))


def excess(objective: float, reference: float, decimals: int = 2) -> str:
    return f"{round(100 * (objective / reference - 1), decimals) + 0.0:+.{decimals}f}%"


def ratio(slower: float, faster: float) -> str:
    return f"{slower / faster:.{0 if slower >= 30 * faster else 1}f}x"
