"""Place k centers so that the weighted sum of distances to the nearest one is least."""

from typing import TYPE_CHECKING, Any

from mwcore import gauges
from mwcore._compare import compare
from mwcore._infeasible import Infeasible
from mwcore._methods import ABDCA, DCA, Moreau, Search
from mwcore._progress import Progress
from mwcore._purity import purity
from mwcore._result import Result
from mwcore._solve import assign, evaluate, median, solve, sweep
from mwcore._sweep import Sweep
from mwcore._violation import Violation

if TYPE_CHECKING:
    from mwcore import dask as dask
    from mwcore import io as io
    from mwcore._sklearn.estimator import KMedians as KMedians
    from mwcore._sklearn.medoids import KMedoids as KMedoids

    __version__: str

# The estimators and dask need extras, so `import *` leaves them out.
__all__ = [
    "ABDCA",
    "DCA",
    "Infeasible",
    "Moreau",
    "Progress",
    "Result",
    "Search",
    "Sweep",
    "Violation",
    "assign",
    "compare",
    "evaluate",
    "gauges",
    "median",
    "purity",
    "solve",
    "sweep",
]


def __getattr__(name: str) -> Any:
    """Loads what is slow to import at its first use."""
    from importlib import import_module

    if name == "KMedians":
        return import_module("mwcore._sklearn.estimator").KMedians
    if name == "KMedoids":
        return import_module("mwcore._sklearn.medoids").KMedoids
    if name in ("dask", "io"):
        return import_module(f"mwcore.{name}")
    if name == "__version__":
        return import_module("importlib.metadata").version("mwcore")
    raise AttributeError(f"module 'mwcore' has no attribute {name!r}")


del TYPE_CHECKING, Any
