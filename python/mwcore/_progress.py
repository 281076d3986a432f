"""Progress reports, for a callback or a bar."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from mwcore import _core
from mwcore._state import Stored, public


@public
@dataclass(frozen=True)
class Progress(Stored):
    """The state of a solve that is under way.

    Attributes:
        iteration: Counts from 1 in each restart.
        objective: An estimate while the search works on a sample.
        k: The number of centers now.
        fraction: The share of the planned work that is done, from 0 to 1.
        gap: During a proof, the gap so far: of the goal while that is being proven. Else None.
    """

    iteration: int
    objective: float
    k: int
    fraction: float
    gap: float | None = None


ProgressOption = bool | Callable[[Progress], object] | None


@contextmanager
def reporting(progress: ProgressOption, options: _core.Options) -> Iterator[None]:
    """Connects `progress` to the options for the length of a solve."""
    if progress is True and sys.stderr is None:  # as under pythonw: nowhere to draw a bar
        progress = False
    if progress is True:
        with _bar() as show:
            options.progress = show
            yield
        return
    if callable(progress):

        def tell(state: _core.Progress) -> bool:
            answer = progress(
                Progress(state.iteration, state.objective, state.k, state.fraction, state.gap)
            )
            return answer is True or answer is np.True_

        options.progress = tell
    elif progress is not None and progress is not False:
        raise ValueError(f"progress must be True, False or a callable, not {progress!r}")
    yield


@contextmanager
def _bar() -> Iterator[Callable[[_core.Progress], bool]]:
    from tqdm.auto import tqdm

    layout = "{percentage:3.0f}%|{bar}| {elapsed}{postfix}"
    with tqdm(total=1.0, bar_format=layout, leave=False, miniters=0) as bar:

        def show(state: _core.Progress) -> bool:
            gap = "" if state.gap is None else f", gap={100 * state.gap:.3g}%"
            bar.set_postfix_str(f"k={state.k}, objective={state.objective:.7g}{gap}", refresh=False)
            bar.n = max(bar.n, state.fraction)
            bar.update(0)
            return False

        yield show
