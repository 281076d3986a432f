from collections.abc import Callable, Sequence
from typing import ClassVar, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mwcore._convert import Floats, Labels, Points

_Method: TypeAlias = Search | Moreau | DCA | ABDCA
_Plan: TypeAlias = tuple[Floats, Floats, float, float, int]
_Sample: TypeAlias = tuple[Floats, Floats]
_Summary: TypeAlias = tuple[float, float, Floats]

class Gauge:
    def value(self, v: Floats, /) -> Floats: ...
    def dimension(self) -> int | None: ...
    def gradient(self, v: Floats, mu: float, /) -> Floats: ...
    def prox(self, v: Floats, mu: float, /) -> Floats: ...
    def envelope(self, v: Floats, mu: float, /) -> Floats: ...

class L1(Gauge): ...
class L2(Gauge): ...
class LInf(Gauge): ...

class Lp(Gauge):
    def __init__(self, p: float, /) -> None: ...

class Ellipsoid(Gauge):
    def __init__(self, matrix: Floats, center: Floats | None, /) -> None: ...

class Polytope(Gauge):
    def __init__(self, normals: Floats, /) -> None: ...
    @staticmethod
    def from_vertices(vertices: Floats, /) -> Polytope: ...
    def normals(self) -> Floats: ...

class PythonGauge(Gauge):
    def __init__(
        self, value: Callable[[Floats], Floats], project_polar: Callable[[Floats], Floats], /
    ) -> None: ...

class Distance:
    def __init__(self, distance: str | Gauge, /) -> None: ...

class Search:
    effort: float

class Schedule:
    mu: Sequence[float]
    tol: float
    max_iter: int
    merge_period: int
    merge_quantile: float
    keep_centers: bool

class Moreau(Schedule):
    step: float

class DCA(Schedule): ...

class ABDCA(Schedule):
    alpha: float
    beta: float
    gamma: float

class LoadLimit:
    values: Floats
    @staticmethod
    def common(value: float, /) -> LoadLimit: ...
    @staticmethod
    def each(values: Floats, /) -> LoadLimit: ...

class Goal:
    name: str
    __members__: ClassVar[dict[str, Goal]]

class Problem:
    goal: Goal
    unserved_cost: LoadLimit | None
    def set_max_unserved(self, share: float | str) -> None: ...
    k: int | None
    weights: Floats | None
    distance: Distance
    penalty: float | None
    max_k: int | None
    fixed: Floats | None
    site_costs: Floats | None
    capacity: LoadLimit | None
    min_load: LoadLimit | None
    demands: Floats | None
    split: bool
    max_distance: float | None
    circuity: float
    rate: LoadLimit
    handling_costs: LoadLimit | None
    closing_costs: Floats | None
    def set_points(self, points: Points, /) -> None: ...
    def set_freight(self, freight: Points, /) -> None: ...
    def set_sites(self, sites: str | Floats, /) -> None: ...

class Progress:
    iteration: int
    objective: float
    k: int
    fraction: float
    gap: float | None

class Resources:
    threads: int | None

class Options(Resources):
    method: _Method
    init: Floats | None
    restarts: int
    seed: int
    certify: bool
    max_gap: float | None
    time_limit: float | None
    progress: Callable[[Progress], bool] | None

class Assignment:
    def take_assignment(self) -> tuple[Labels, Floats]: ...

class Event:
    iteration: int
    kind: Literal["deletion", "merge"]
    center: int
    into: int

class Trace:
    events: list[Event]
    centers: list[Floats]

class Breakdown:
    transport: float
    handling: float
    sites: float
    penalty: float
    unserved: float

class Charges:
    transport: Floats
    split_transport: list[float]
    handling: Floats
    sites: Floats
    closing: float

class Result(Assignment):
    breakdown: Breakdown
    charges: Charges
    violations: list[tuple[str, int, int, float, float]]
    trace: Trace | None
    centers: Floats
    loads: Floats
    objective: float
    penalized_objective: float
    iterations: int
    sites: Labels
    warnings: list[str]
    rows_at_fault: list[int]
    goal_value: float
    unserved: float
    status: Literal[
        "converged", "max_iter", "time_limit", "stopped", "infeasible", "optimal", "evaluated"
    ]
    history: bytes
    shares: bytes
    k_candidates: bytes
    silhouette: float | None
    split_distances: list[float]
    lower_bound: float | None
    goal_bound: float | None

class IntegerProgram:
    costs: Floats
    lower: Floats
    upper: Floats
    whole: Labels
    start: Floats
    offset: float
    row_starts: Labels
    variables: Labels
    values: Floats
    row_lower: Floats
    row_upper: Floats
    cutoff: float
    relative_gap: float
    absolute_gap: float
    seconds: float
    def should_stop(self, bound: float, /) -> bool: ...

_Outside = tuple[Callable[[IntegerProgram], tuple[float, list[float]]], bool] | None

def listed_rows(rows: list[int]) -> str: ...
def instruction_set() -> str: ...
def check_method(method: _Method, /) -> None: ...
def solve(problem: Problem, options: Options, outside: _Outside, /) -> Result: ...
def sweep(
    problem: Problem, ks: Sequence[int], options: Options, outside: _Outside, /
) -> list[Result]: ...
def evaluate(
    problem: Problem,
    centers: Floats,
    labels: Labels | None,
    flows: bytes | None,
    resources: Resources,
    /,
) -> Result: ...
def assign(problem: Problem, centers: Floats, resources: Resources, /) -> Assignment: ...
def distance_table(problem: Problem, centers: Floats, resources: Resources, /) -> Floats: ...
def median(problem: Problem, resources: Resources, /) -> Floats: ...
def summarise_chunk(chunk: Problem, resources: Resources, /) -> _Summary: ...
def sample_chunk(chunk: Problem, plan: _Plan, number: int, resources: Resources, /) -> _Sample: ...
def sum_chunk(chunk: Problem, centers: Floats, mu: float, resources: Resources, /) -> Floats: ...
def solve_chunks(
    rows: int,
    columns: int,
    summaries: Sequence[_Summary],
    sample: Callable[[_Plan], _Sample],
    add_up: Callable[[Floats, float], Floats],
    problem: Problem,
    options: Options,
    /,
) -> Result: ...

class Records:
    def __init__(
        self, data: bytes, skip: int, delimiter: str, padded: bool, quote: str, /
    ) -> None: ...
    def __len__(self) -> int: ...
    def text(self, row: int, /) -> str: ...
    def line(self, row: int, /) -> int: ...
    def unclosed(self) -> int: ...
    def misfits(self, first: int, width: int, character: str, /) -> list[int]: ...
    def copyable(
        self, first: int, width: int, rows: Sequence[int], delimiter: str, /
    ) -> list[str | None]: ...
    def suspects(self, first: int, width: int, least: int, /) -> list[int]: ...
    def groups(
        self, first: int, width: int | None, column: int, rows: NDArray[np.intp], /
    ) -> tuple[NDArray[np.intp], list[int]]: ...
    def numbers(self, first: int, width: int, columns: Sequence[int], marks: str, /) -> Floats: ...
