"""Scenarios side by side."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from mwcore._result import Result

if TYPE_CHECKING:
    from pandas import DataFrame


def compare(
    results: Mapping[Any, Result] | Sequence[Result], *, bands: Sequence[float] | None = None
) -> "DataFrame":
    """A data frame with a row for each result, such as ``{"today": a, "plan": b}``. Needs pandas.

    It has the cost by kind, the change against the first, the number of centers, the mean and the
    greatest distance, and the share of the weight that is served within each of `bands`. These
    are by default round distances that suit the results.
    """
    from mwcore._tables import frames

    return frames.compare(results, bands)
