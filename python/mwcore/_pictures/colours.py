"""Colours for centers, such that neighbours differ and a center keeps its own from plan to plan."""

from collections import Counter

import numpy as np
from numpy.typing import NDArray

from mwcore._convert import Floats, Labels
from mwcore._request import nearest_centers

# Tableau's ten, without the grey.
COLOURS = "#1f77b4 #ff7f0e #2ca02c #d62728 #9467bd #8c564b #e377c2 #bcbd22 #17becf".split()  # noqa: SIM905
LEFT_OUT_COLOUR = "#555555"

_MOST_SAMPLED = 20_000  # points that mark out the territories; a view draws no more
# The grid that finds borders has so many lines evenly spaced, and as many where points are dense.
_LINES_PER_TERRITORY = 25
_MOST_LINES = 500  # a million spots, which take a fraction of a second


def colour_numbers(
    points: Floats, labels: Labels, centers: Floats, wishes: NDArray[np.intp] | None = None
) -> NDArray[np.intp]:
    """A center gets its wish, -1 for none, unless a neighbour has that colour.

    Otherwise it takes the free colour whose nearest use is farthest away.
    """
    k = len(centers)
    wishes = np.full(k, -1) if wishes is None else wishes
    if k <= len(COLOURS):
        neighbours, order = [set(range(k)) - {j} for j in range(k)], list(range(k))
    else:
        neighbours = _neighbours(points, labels, centers)
        order = _smallest_last(neighbours)
    numbers = np.full(k, -1, np.intp)
    nearest_use = np.full((len(COLOURS), k), np.inf)
    palette = np.arange(len(COLOURS))
    for j in order:
        around = list(neighbours[j])
        taken, wanted = ((of[around, None] == palette).sum(axis=0) for of in (numbers, wishes))
        numbers[j] = np.lexsort([-nearest_use[:, j], wanted, palette != wishes[j], taken])[0]
        uses = nearest_use[numbers[j]]
        np.minimum(uses, np.hypot(*(centers - centers[j]).T), out=uses)
    return numbers


def inherited(
    wishes: NDArray[np.intp], labels: Labels, earlier: Labels, numbers: NDArray[np.intp]
) -> NDArray[np.intp]:
    """A center without a wish takes the colour of the earlier one that gives it the most points.

    `earlier` are the labels of that plan, and `numbers` its colours, each passed on only as often
    as it was used.
    """
    wishes = wishes.copy()
    spare = Counter(numbers.tolist()) - Counter(wishes.tolist())
    both = np.column_stack([labels, earlier])[:: 1 + len(labels) // _MOST_SAMPLED]
    pairs, counts = np.unique(both[both.min(axis=1) >= 0], axis=0, return_counts=True)
    for center, before in pairs[np.argsort(-counts, kind="stable")].tolist():
        if wishes[center] < 0 and spare[numbers[before]]:
            wishes[center] = numbers[before]
            spare[numbers[before]] -= 1
    return wishes


def _neighbours(points: Floats, labels: Labels, centers: Floats) -> list[set[int]]:
    """Whose territories touch. A spot belongs to the territory of the nearest point or center."""
    served = np.flatnonzero(labels >= 0)
    served = served[:: 1 + len(served) // _MOST_SAMPLED]
    places = np.vstack([points[served], centers])
    owners = np.concatenate([labels[served], np.arange(len(centers))])
    steps = np.linspace(0, 1, min(int(_LINES_PER_TERRITORY * len(centers) ** 0.5), _MOST_LINES))
    x, y = (np.union1d(np.quantile(v, steps), v.min() + np.ptp(v) * steps) for v in places.T)
    spots = np.stack(np.meshgrid(x, y), axis=-1)
    grid = owners[nearest_centers(spots.reshape(-1, 2), places, "l2", None)[0]]
    neighbours: list[set[int]] = [set() for _ in centers]
    for rows in (grid.reshape(len(y), len(x)), grid.reshape(len(y), len(x)).T):
        border = rows[1:] != rows[:-1]
        for a, b in zip(rows[1:][border].tolist(), rows[:-1][border].tolist(), strict=True):
            neighbours[a].add(b)
            neighbours[b].add(a)
    return neighbours


def _smallest_last(neighbours: list[set[int]]) -> list[int]:
    """The order of Matula and Beck. In a planar graph, at most five neighbours come earlier."""
    degrees = np.array([len(around) for around in neighbours], dtype=float)
    order = []
    for _ in neighbours:
        order.append(j := int(degrees.argmin()))
        degrees[j] = np.inf
        degrees[list(neighbours[j])] -= 1
    return order[::-1]
