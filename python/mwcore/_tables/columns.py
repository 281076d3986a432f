"""The tables of one result: its centers, its assignments and its coverage."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mwcore._convert import Floats
from mwcore._result import Result
from mwcore._tables.service import Service

# Columns of one length, by name. NaN stands for what is unknown or does not apply.
Table = dict[str, NDArray[Any]]


def centers_table(service: Service) -> Table:
    """A row for each center, without its place. An infeasible result has no rows."""
    result, centers = service.result, service.flows.center
    weights = _sums(centers, service.weights, result.k)
    greatest = np.full(result.k, np.nan)
    np.fmax.at(greatest, centers[service.counts], service.distances[service.counts])
    table: Table = {"fixed": np.arange(result.k) < result._fixed}
    if result.sites is not None:
        table["site"] = result.sites
    if result._site_labels is not None:
        table["site_name"] = np.fromiter(result._site_labels, object)
    table |= {"points": np.bincount(centers, minlength=result.k), "weight": weights}
    table["load"] = result.loads
    if result._capacities is not None:
        table["capacity"] = result._capacities
        table["utilization"] = _ratio(result.loads, result._capacities)
    table["mean_distance"] = _ratio(_sums(centers, service.weighted_distances, result.k), weights)
    table["max_distance"] = greatest
    costs = result._center_costs()
    table |= {
        "transport_cost": costs["transport"],
        "handling_cost": costs["handling"],
        "site_cost": costs["sites"],
        "total_cost": costs["transport"] + costs["handling"] + costs["sites"],
    }
    rows = 0 if result.status == "infeasible" else result.k
    return {name: column[:rows] for name, column in table.items()}


def coordinate_names(result: Result) -> list[str]:
    width = result.centers.shape[1]
    if result._names is not None and width:
        return list(result._names)
    if result._distance == "great_circle":
        return ["latitude", "longitude"][:: -1 if result._longitude_first else 1]
    return [f"x{c}" for c in range(width)]


def assignments_table(service: Service) -> Table:
    """A row for each point, or for each share of it, in the points' order.

    One that is left out has the center -1, and its distance to the nearest.
    """
    result, flows = service.result, service.flows
    left_out = np.flatnonzero(result.labels < 0)
    order = np.argsort(np.append(flows.point, left_out), kind="stable")

    def column(served: NDArray[Any], others: Any) -> NDArray[Any]:
        return np.append(served, np.broadcast_to(others, len(left_out)))[order]

    points, shares = column(flows.point, left_out), column(flows.share, 1)
    table = {
        "point": points,
        "center": column(flows.center, -1),
        "share": shares,
        "weight": shares * service.point_weights[points],
    }
    if result._demands is not None:
        table["demand"] = shares * result._demands[points]
    unit_costs = np.nan_to_num(_ratio(result._center_costs()["handling"], result.loads))
    handling = column(unit_costs[flows.center], 0) * table.get("demand", table["weight"])
    return table | {
        "distance": column(service.distances, result.distances[left_out]),
        "transport_cost": column(result._flow_costs(), 0),
        "handling_cost": handling,
    }


def coverage_table(service: Service, radii: Sequence[float]) -> Table:
    """A row for each radius, with all the weight that is served from no farther away."""
    weights = service.weights_within(radii)
    return {
        "radius": np.array(radii, dtype=float),
        "weight": weights,
        "share": weights / service.total_weight,
    }


def _sums(centers: NDArray[Any], values: Floats, k: int) -> Floats:
    return np.bincount(centers, values, k).astype(float)  # which is of integers without values


def _ratio(parts: Floats, wholes: Floats) -> Floats:
    known = (wholes > 0) & np.isfinite(wholes)
    ratios: Floats = np.divide(parts, wholes, out=np.full(len(parts), np.nan), where=known)
    return ratios
