"""The centers and labels of `evaluate`, in the core's terms."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mwcore._columns import column_labels, geometry_of
from mwcore._convert import Floats, Labels, as_vector
from mwcore._costs import column_indices, is_precomputed
from mwcore._joining import twin_sites
from mwcore._result import FLOW
from mwcore._statement import Statement

_Numbers = NDArray[np.intp]


def read_plan(
    stated: Statement, centers: Any, labels: Any
) -> tuple[Floats, Labels | None, bytes | None]:
    """The centers; and the labels, or the records of the flows, if either is given."""
    if centers is None:
        raise ValueError("centers must be places, or the indices of sites, not None")
    if is_precomputed(stated.distance) and np.ndim(centers) == 2 and not np.shape(centers)[1]:
        raise ValueError("with precomputed costs, give a result's sites as the centers")
    if stated.places is None:
        rows, numbers = stated.centers(centers, "centers"), None
    else:
        rows, numbers = _on_sites(stated, _site_indices(stated, centers))
    if labels is None:
        return rows, None, None
    if column_labels(labels) != list(FLOW.names or ()):
        stated.check_row_order(labels, "labels")
        return rows, _renumbered(_whole(labels, "labels"), numbers), None
    flows = np.zeros(len(labels), FLOW)
    flows["point"] = _whole(labels["point"], "the points of the flows")
    flows["center"] = _renumbered(_whole(labels["center"], "the centers of the flows"), numbers)
    flows["share"] = as_vector(labels["share"], "the shares of the flows")
    return rows, None, flows.tobytes()


def _whole(values: Any, name: str) -> Labels:
    numbers = as_vector(values, name)
    for row in np.flatnonzero((numbers != np.round(numbers)) | (np.abs(numbers) >= 2**31))[:1]:
        raise ValueError(f"{name} must be whole numbers, but row {row} has {numbers[row]:g}")
    return numbers.astype(np.int32)


def _renumbered(labels: Labels, numbers: _Numbers | None) -> Labels:
    """The core names one that is out of range."""
    if numbers is not None:
        known = (labels >= 0) & (labels < len(numbers))
        labels[known] = numbers[labels[known]]
    return labels


def _site_indices(stated: Statement, centers: Any) -> _Numbers:
    """From indices, or from places that are those of sites or of fixed centers, which get -1."""
    assert stated.places is not None
    if geometry_of(centers) is None and np.ndim(centers) < 2:
        indices = column_indices(centers, "centers", None)
        assert indices is not None
        return _whole(indices[:, 0], "centers").astype(np.intp)
    rows, fixed = stated.centers(centers, "centers"), stated.problem.fixed
    if rows.shape[1] != stated.places.shape[1]:
        raise ValueError(
            f"centers has {rows.shape[1]} columns, but the sites have {stated.places.shape[1]}"
        )
    leading = 0 if fixed is None or not np.array_equal(rows[: len(fixed)], fixed) else len(fixed)
    sites = np.delete(
        np.arange(len(stated.places)), [t for t in stated.fixed_sites.twins if t >= 0 and leading]
    )
    found = twin_sites(rows[leading:], stated.places[sites])
    for j in np.flatnonzero(found < 0)[:1]:
        raise ValueError(f"row {leading + j} of centers is at no site; omit sites to allow that")
    return np.concatenate([np.full(leading, -1), sites[found]])


def _on_sites(stated: Statement, sites: _Numbers) -> tuple[Floats, _Numbers | None]:
    """Among the sites that the core is offered. The centers get new numbers if some are twins."""
    twins, offered = stated.fixed_sites.twins, stated.fixed_sites.offered
    if offered is None:
        return sites[:, None].astype(float), None
    assert stated.places is not None
    for site in sites[(sites < -1) | (sites >= len(stated.places))][:1]:
        raise ValueError(f"centers holds {site}, but the sites are 0 to {len(stated.places) - 1}")
    ranks = {site: f for f, site in enumerate(twins.tolist()) if site >= 0 and site in sites}
    for site in (site for site in ranks if np.count_nonzero(sites == site) > 1):
        raise ValueError(f"centers repeats the site {site}")
    unlisted = iter(f for f in range(len(twins) + len(sites)) if f not in ranks.values())
    keys = [next(unlisted) if site < 0 else ranks.get(site, np.inf) for site in sites.tolist()]
    order = np.argsort(keys, kind="stable")
    inner = np.where(np.isfinite(keys), -1, np.searchsorted(offered, sites))[order]
    return inner[:, None].astype(float), np.argsort(order) if ranks else None
