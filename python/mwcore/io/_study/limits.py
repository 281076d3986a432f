"""From the columns of several files to one limit or price for each point and each center."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from mwcore._convert import Floats
from mwcore.io._study.amounts import CENTER_AMOUNTS, LOAD_LIMITS, center_amount, flag
from mwcore.io._study.inputs import Inputs
from mwcore.io._study.statuses import BARRED, Status


def set_limits(
    data: Inputs,
    points: Mapping[str, Floats],
    sites: Mapping[str, Floats],
    fixed: Mapping[str, Floats],
    listed: NDArray[np.bool_],
) -> None:
    """From the columns that were read from each file, by flag.

    `listed` says of each fixed center whether it has a row among the sites.
    """
    options = data.options
    data.limits = {
        "demands": points.get("--demand"),
        "split": options.split,
        "max_distance": options.max_distance,
        "goal": options.goal,
        "max_unserved": options.max_unserved,
        "unserved_cost": points.get("--unserved-cost", options.unserved_cost),
        "rate": points.get("--rate", options.rate),
        "circuity": options.circuity,
    }
    fixed = {**fixed, **_shared_with_sites(data, sites, fixed, listed)}
    staying = _fix_those_that_stay(data, sites.get("--site-status"))
    if (costs := sites.get("--site-cost")) is not None:
        data.fixed_costs = np.append(np.nan_to_num(fixed["--site-cost"]), costs[staying])
    for name, (argument, _) in CENTER_AMOUNTS.items():
        own, others = center_amount(options, name, sites, fixed)
        common = getattr(options, name)
        if own is None and isinstance(others, float):
            data.limits[argument] = common if isinstance(common, float) else None
        else:
            theirs = np.full(len(staying), others) if isinstance(others, float) else others[staying]
            own = np.append(np.broadcast_to([] if own is None else own, len(listed)), theirs)
            data.limits[argument] = data.for_each_center(*_filled(data, name, own, others))
        if isinstance(others, float) and not isinstance(common, float):
            _note_new_centers(data, name, fixed_have_one=own is not None)


def _shared_with_sites(
    data: Inputs,
    sites: Mapping[str, Floats],
    fixed: Mapping[str, Floats],
    listed: NDArray[np.bool_],
) -> dict[str, Floats]:
    """By flag, the fixed centers' figures in the columns that the sites have."""
    options, shared = data.options, {}
    if (key := "--site-cost") in sites:
        shared[key] = _share(data, key, fixed.get(key), sites[key])
    for name in CENTER_AMOUNTS:
        if (key := flag(name)) not in sites or getattr(options, f"fixed_{name}") is not None:
            continue
        # With --costs, the file of --fixed only picks among the sites.
        shared[key] = _share(data, key, fixed.get(key), sites[key], own_counts=not options.costs)
        may_be_empty = (listed | (key in fixed)) & (name in LOAD_LIMITS)
        if lacking := np.flatnonzero(np.isnan(shared[key]) & ~may_be_empty).tolist():
            raise ValueError(
                f"there is no {'limit' if name in LOAD_LIMITS else 'cost'} for "
                f"{data.listed_fixed(lacking)} in a column {getattr(options, name)!r} of "
                f"--sites or --fixed; add it, or give {flag(f'fixed_{name}')}"
            )
    return shared


def _fix_those_that_stay(data: Inputs, read: Floats | None) -> NDArray[np.intp]:
    """Sets the statuses that were `read`, and returns the sites that it adds to the fixed."""
    if read is None or data.candidates is None:
        return np.empty(0, np.intp)
    is_fixed = np.isin(np.arange(len(read)), data.twins)
    unsaid = np.where(is_fixed, Status.MUST_STAY, Status.CANDIDATE)
    status = np.where(np.isnan(read), unsaid, read).astype(np.intp)
    data.candidates = sites = replace(data.candidates, status=status)
    if len(blank := np.flatnonzero(np.isnan(read) & ~is_fixed)):
        data.notes.append(f"an empty status means a candidate: {data.listed_sites(blank)}")
    barred = np.flatnonzero(is_fixed & np.isin(status, BARRED))
    if len(barred) and not data.options.evaluating:
        raise ValueError(f"--site-status excludes the fixed {data.listed_sites(barred)}")
    staying = np.flatnonzero((status == Status.MUST_STAY) & ~is_fixed)
    data.fixed_names = (data.fixed_names or [""] * len(data.fixed)) + sites.names(staying.tolist())
    data.fixed = np.vstack([data.fixed, sites.points[staying]])
    data.twins = np.append(data.twins, staying)
    return staying


def _filled(
    data: Inputs, name: str, own: Floats, others: Floats | float
) -> tuple[Floats, Floats | float]:
    """The limits of the fixed centers and of the others, with none for an empty cell."""
    empty = np.setdiff1d(np.flatnonzero(np.isnan(others)), data.twins)
    names = [
        data.listed_fixed(np.flatnonzero(np.isnan(own)).tolist()),
        data.listed_sites(empty),
    ]
    if any(names):
        data.notes.append(f"an empty {flag(name)} means no limit: {', '.join(filter(None, names))}")
    neutral = CENTER_AMOUNTS[name].neutral
    return np.where(np.isnan(own), neutral, own), np.where(np.isnan(others), neutral, others)


def _note_new_centers(data: Inputs, name: str, *, fixed_have_one: bool) -> None:
    """That they have no figure where others have."""
    if data.options.evaluating and data.candidates is None:
        return
    if data.options.existing is not None and isinstance(getattr(data.options, name), str):
        data.warnings.append(
            f"only today's centers have a {flag(name)}, so the saving is not like for like; "
            "a number would hold for the new ones too"
        )
    elif fixed_have_one:
        data.notes.append(
            f"only the fixed centers have a {name.replace('_cost', ' cost')}; for the new ones "
            f"too, give {flag(name)} N beside {flag('fixed_' + name)}"
        )


def _share(
    data: Inputs, flag: str, own: Floats | None, of_sites: Floats, *, own_counts: bool = False
) -> Floats:
    """One figure for each fixed center, from its `own` file or its site; NaN from neither."""
    theirs = np.where(data.twins >= 0, of_sites[data.twins], np.nan)
    if own is None:
        return theirs
    if differing := np.flatnonzero(np.abs(own - theirs) > 0).tolist():
        data.warnings.append(
            f"the files differ in the {flag} of {data.listed_fixed(differing)}; "
            f"took that of {'--fixed' if own_counts else '--sites'}"
        )
    first, second = (own, theirs) if own_counts else (theirs, own)
    return np.where(np.isnan(first), second, first)
