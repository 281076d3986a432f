"""--freight: a second column in a table of costs."""

import re
from collections.abc import Collection

import numpy as np

from mwcore import _names
from mwcore._convert import Floats
from mwcore.io._costs.cost_table import CostTable
from mwcore.io._sources import Source


def read_freight(
    source: Source, column: str, costs: CostTable, layout: str | None, known: Collection[str]
) -> Floats:
    """Laid out as the matrix of the `costs`, to whose notes and warnings it adds."""
    try:
        freight = CostTable(source, column, layout, known)
    except ValueError as error:
        raise ValueError(re.sub(r"--cost\b", "--freight", str(error))) from error
    order = []
    for ours, theirs in zip(costs.sides, freight.sides, strict=True):
        if odd := sorted(set(ours) ^ set(theirs)):
            raise ValueError(
                f"{source.path}: only one of --cost and --freight has values for "
                + _names.listed(odd)
            )
        position = {name: i for i, name in enumerate(theirs)}
        order.append([position[name] for name in ours])
    matrix: Floats = freight.matrix[np.ix_(*order)]
    for said, more in ((costs.notes, freight.notes), (costs.warnings, freight.warnings)):
        said.extend([f"--freight: {text}" for text in more if text not in said])
    if len(lacking := np.argwhere(np.isinf(matrix) & np.isfinite(costs.matrix))):
        origin, destination = (side[i] for side, i in zip(costs.sides, lacking[0], strict=True))
        costs.warnings.append(
            f"--freight is empty for {len(lacking):,} of the pairs, which therefore cannot be "
            f"used; the first is between {origin} and {destination}"
        )
    return matrix
