"""The radii at which coverage is counted."""

import math
from collections.abc import Iterable, Sequence

from mwcore._convert import as_float

# In each power of ten. Saved results have the fine steps, so that any two have radii in common.
_FINE_STEPS = (1, 1.5, 2, 2.5, 3, 4, 5, 6, 7.5)
_SHOWN_STEPS = (1, 2, 5)
_LOWEST = 0.01  # of the mean distance; hardly any weight lies nearer
_MOST_BANDS = 6  # a column each, on one screen


def checked_bands(bands: Iterable[float]) -> list[float]:
    """In rising order, each once."""
    if isinstance(bands, str) or not isinstance(bands, Iterable):
        raise ValueError(f"bands must be a sequence of distances, such as [50, 100], not {bands!r}")
    radii = {as_float(radius, "each of bands") for radius in bands}
    if bad := [radius for radius in radii if not 0 <= radius < math.inf]:
        raise ValueError(f"each of bands must be a finite distance of at least 0, not {bad[0]}")
    return sorted(radii)


def ladder(mean: float, greatest: float) -> list[float]:
    """The radii that a result is saved with. They hold all that `round_bands` may ask of it."""
    lowest = min(_rungs(_SHOWN_STEPS, _LOWEST * mean, greatest), default=0)
    return [0.0, *_rungs(_FINE_STEPS, lowest, greatest)]


def round_bands(means: Sequence[float], greatest: float) -> list[float]:
    """For results with these mean distances: from half of the least, as far as is needed."""
    lowest = max(min(means, default=0) / 2, _LOWEST * max(means, default=0))
    return _rungs(_SHOWN_STEPS, lowest, greatest)[:_MOST_BANDS]


def band_name(radius: float) -> str:
    return f"{radius:.15g}"


def _rungs(steps: Sequence[float], low: float, high: float) -> list[float]:
    """From the last at or below `low` to the first at or above `high`."""
    if not 0 < low <= high < math.inf:
        return []
    powers = range(math.floor(math.log10(low)) - 1, math.floor(math.log10(high)) + 2)
    rungs = [float(f"{step}e{power}") for power in powers for step in steps]
    first = max(rung for rung in rungs if rung <= low)
    last = min(rung for rung in rungs if rung >= high)
    return [rung for rung in rungs if first <= rung <= last and 0 < rung < math.inf]
