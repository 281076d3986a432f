"""Arguments that name a column in the place of giving its values, as in `weights="tons"`."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from mwcore import _names
from mwcore._columns import column_labels, geometry_of, select
from mwcore._convert import Floats, as_rows

_OF_POINTS = ("weights", "demands", "rate", "unserved_cost")
OF_SITES = ("site_costs", "closing_costs")
OF_CENTERS = ("capacity", "min_load", "handling_costs")  # fixed ones, and then sites


def with_columns_read(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments with values for those names. A column that is so used is no coordinate."""
    read = dict(arguments)
    sites, fixed = arguments.get("sites"), arguments.get("fixed")
    site_owner = "points" if isinstance(sites, str) else "sites"
    used: dict[str, set[int]] = {}
    for name in (*_OF_POINTS, *OF_SITES, *OF_CENTERS):
        if not isinstance(label := arguments.get(name), str):
            continue
        owners = ["points"] if name in _OF_POINTS else [site_owner]
        if name in OF_CENTERS and fixed is not None and len(fixed):
            owners.insert(0, "fixed")
        parts = [
            _read(arguments.get(owner), owner, name, label, used.setdefault(owner, set()))
            for owner in owners
        ]
        read[name] = np.concatenate(parts)
    for owner, columns in used.items():
        if geometry_of(table := arguments[owner]) is None:
            width = len(column_labels(table) or ())
            read[owner] = select(table, [c for c in range(width) if c not in columns])
    return read


def _read(table: Any, owner: str, name: str, label: str, used: set[int]) -> Floats:
    labels = column_labels(table)
    if labels is None:
        kind = "numbers" if name in ("weights", "demands", *OF_SITES) else "a number or several"
        raise ValueError(
            f"{name} must be {kind}, not the text {label!r}; a name needs {owner} as a table"
        )
    if labels.count(label) != 1:
        count = "several columns" if label in labels else "no column"
        raise ValueError(
            f"for {name}, {owner} has {count} named {label!r}; it has {_names.listed(labels)}"
        )
    used.add(column := labels.index(label))
    return as_rows(select(table, [column]), f"column {label!r} of {owner}")[:, 0]
