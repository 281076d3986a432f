"""What a comparison needs of a result, as JSON."""

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from mwcore._tables.bands import checked_bands, ladder
from mwcore._tables.service import Service

if TYPE_CHECKING:
    from mwcore._result import Result


def figures_of(result: "Result", bands: Iterable[float] | None = None) -> dict[str, Any]:
    """The keys to add to `--json`. Each is None for an infeasible result, as is an infinity."""
    service = Service(result)
    radii = checked_bands([*ladder(*service.finite_distances()), *(bands or ())])
    shares = service.weights_within(radii) / service.total_weight
    figures = {
        "total_weight": service.total_weight,
        "mean_distance": _finite(service.mean_distance),
        "greatest_distance": _finite(service.max_distance),
        "coverage": {"radii": radii, "shares": shares.tolist()},
    }
    return dict.fromkeys(figures) if result.status == "infeasible" else figures


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
