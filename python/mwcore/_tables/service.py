"""How much weight a result serves from how far."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from mwcore._convert import Floats
from mwcore._result import Result


def is_lazy(result: Result) -> bool:
    return not isinstance(result.labels, np.ndarray)


class Service:
    """`flows`, `weights`, `distances` and `counts` have an entry for each record of the flows."""

    def __init__(self, result: Result) -> None:
        if is_lazy(result):
            raise ValueError(
                "a result of mwcore.dask.solve has no tables, as its labels are not in memory; "
                "use its `loads` and `coverage`, or give its centers and points that fit in "
                "memory to mwcore.evaluate"
            )
        self.result = result
        own = result._weights
        self.point_weights: Floats = (
            np.ones(len(result.labels)) if own is None else np.asarray(own, float)
        )
        self.flows = flows = result.flows
        self.weights: Floats = flows.share * self.point_weights[flows.point]
        self.distances = result._flow_distances()
        # A point with neither weight nor demand may be out of every center's reach.
        self.counts = self.weights > 0
        if result._demands is not None:
            self.counts |= result._demands[flows.point] > 0
        self.total_weight = float(self.point_weights.sum())
        self.unserved_weight = float(self.point_weights[result.labels < 0].sum())
        self.max_distance = float(self.distances[self.counts].max(initial=0))

    @cached_property
    def weighted_distances(self) -> Floats:
        weighted: Floats = self.weights * np.where(self.weights > 0, self.distances, 0)
        return weighted

    @property
    def mean_distance(self) -> float:
        return float(self.weighted_distances.sum() / (self.weights.sum() or 1))

    def finite_distances(self) -> tuple[float, float]:
        """The mean and the greatest, without the pairs that have no route."""
        finite = self.counts & np.isfinite(self.distances)
        mean = self.weighted_distances[finite].sum() / (self.weights[finite].sum() or 1)
        return float(mean), float(self.distances[finite].max(initial=0))

    def weights_within(self, radii: Sequence[float]) -> Floats:
        """For rising radii."""
        bands = np.searchsorted(radii, self.distances)
        within: Floats = np.bincount(bands, self.weights, len(radii) + 1).cumsum()[:-1]
        # Where nothing lies farther, sums in another order must not leave a share of 99.99...%.
        last = bands[self.weights > 0].max(initial=0)
        within[last:] = self.total_weight - self.unserved_weight
        return within
