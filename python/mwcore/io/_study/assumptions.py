"""What a study was given, in words."""

from collections.abc import Iterator, Sequence

from mwcore._figures import percent
from mwcore.io._options import STANDARD_INPUT, StudyOptions

_FILES = {
    "file": "Points",
    "sites": "Sites",
    "fixed": "Fixed centers",
    "existing": "Centers today",
    "costs": "Table of costs",
}
# The options that hold a number, or as text a column.
_AMOUNTS = {
    "weight": "Weight",
    "demand": "Demand",
    "sum_by": "Lines summed by",
    "current": "Center today",
    "circuity": "Circuity, the factor on each distance",
    "rate": "Rate for a unit of weight and distance",
    "freight": "Freight for a unit of weight",
    "handling_cost": "Handling cost for a unit of load",
    "fixed_handling_cost": "Handling cost of the fixed centers",
    "site_status": "Site status",
    "site_cost": "Site cost",
    "closing_cost": "Closing cost",
    "capacity": "Capacity",
    "fixed_capacity": "Capacity of the fixed centers",
    "min_load": "Least load",
    "fixed_min_load": "Least load of the fixed centers",
    "max_distance": "Greatest distance allowed",
    "unserved_cost": "Cost of a unit of weight left out",
    "penalty": "Penalty for each center",
}
_GOALS = {"worst": "the least greatest distance", "covered": "the most weight within reach"}


def stated(
    options: StudyOptions, coordinates: Sequence[str], distance: str
) -> Iterator[tuple[str, str | float]]:
    for name, label in _FILES.items():
        if (file := getattr(options, name)) is not None:
            path = "standard input" if file.path == STANDARD_INPUT else file.path
            yield label, path + f", sheet {file.sheet}" * (file.sheet is not None)
    if options.sites_are_points:
        yield "Sites", "the points"
    if coordinates:
        yield "Coordinates", ", ".join(coordinates) + ", standardized" * options.standardize
    yield "Distance", "great circle, in km" if distance == "great_circle" else distance
    for name, label in _AMOUNTS.items():
        if (value := getattr(options, name)) is not None:
            yield label, f"column {value}" if isinstance(value, str) else value
    if options.split:
        yield "Split", "several centers may share a point"
    if share := options.max_unserved:
        yield "May be left out", "far outliers" if isinstance(share, str) else percent(share)
    if options.goal in _GOALS:
        yield "Goal", _GOALS[options.goal]
