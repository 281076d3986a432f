"""The centers that exist today, and which of them serves each point."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from mwcore import _names
from mwcore._convert import Floats
from mwcore._joining import loose, respelling_note
from mwcore.io._costs.labels import as_name
from mwcore.io._reading.cells import is_missing
from mwcore.io._study.inputs import Inputs, Network
from mwcore.io._study.statuses import BARRED, EXISTING, Status


def take_stock(data: Inputs, current: Sequence[str] | None, closing_costs: Floats | None) -> None:
    """Settles which sites exist and what closing them costs, and sets `data.network`.

    A center goes by its position among the fixed ones and then all the sites.
    """
    fixed, sites = len(data.fixed), data.candidates
    named = None if current is None else _find_centers(data, current)
    in_use = np.empty(0, np.intp) if named is None else np.unique(named[named >= fixed]) - fixed
    if sites is not None and any(x is not None for x in (sites.status, named, closing_costs)):
        status = _statuses(data, None if named is None else in_use, closing_costs)
        paid = None if closing_costs is None else _payable(data, status, closing_costs)
        data.candidates = replace(sites, status=status, closing_costs=paid)
        if np.isin(status, BARRED).all() and not data.options.evaluating:
            raise ValueError("--site-status excludes every site")
    if not (data.options.evaluating or data.options.has_baseline):
        return
    given = in_use
    if sites is not None:
        given = np.setdiff1d(np.union1d(in_use, _also_given(data, in_use)), data.twins)
    if not fixed + len(given):
        raise ValueError("there are no centers today: no site exists, and --current names none")
    labels = None
    if named is not None:
        labels = np.where(named < fixed, named, fixed + np.searchsorted(given, named - fixed))
    data.network = Network(given, labels)
    names = [data.listed_fixed(range(fixed)), data.listed_sites(given)]
    whose = "the given centers" if data.options.evaluating else "today's centers"
    data.notes.append(f"{whose}, {fixed + len(given):,}: {', '.join(filter(None, names))}")


def _also_given(data: Inputs, in_use: NDArray[np.intp]) -> NDArray[np.intp]:
    """The sites that are in the network although --current does not name them."""
    options, sites = data.options, data.candidates
    assert sites is not None
    exist = np.empty(0, np.intp)
    if sites.status is not None:
        exist = np.setdiff1d(np.flatnonzero(np.isin(sites.status, EXISTING)), data.twins)
    # A file of --centers is a whole plan, and so is any file that nothing adds to.
    is_whole = data.fixed_numbers or not options.current
    if options.evaluating and options.fixed and is_whole and not options.existing:
        if closed := data.listed_sites(np.setdiff1d(exist, in_use)):
            data.notes.append(f"these exist but are not in --fixed, so they close: {closed}")
        return exist[:0]
    if options.site_status or options.current or options.existing:
        return exist
    if options.evaluating:
        data.notes.append("took every site; --site-status, --current or --fixed would say which")
    return np.arange(len(sites.points))


def _statuses(
    data: Inputs, in_use: NDArray[np.intp] | None, closing_costs: Floats | None
) -> NDArray[np.intp]:
    """A site that serves today exists. If nothing else tells, so does one with a closing cost."""
    sites = data.candidates
    assert sites is not None
    if sites.status is None:
        status = np.full(len(sites.points), Status.CANDIDATE)
        if in_use is not None:
            status[in_use] = Status.EXISTS
        elif closing_costs is not None:
            status[closing_costs > 0] = Status.EXISTS
        status[data.twins[data.twins >= 0]] = Status.MUST_STAY
        return status
    status = sites.status.copy()
    for said, truth in ((Status.CANDIDATE, Status.EXISTS), (Status.EXCLUDED, Status.MUST_CLOSE)):
        if in_use is not None and len(found := in_use[status[in_use] == said]):
            status[found] = truth
            data.warnings.append(
                f"--current names {data.listed_sites(found)}, so took the status "
                f"{truth.word!r} for {said.word!r}"
            )
    return status


def _payable(data: Inputs, status: NDArray[np.intp], closing_costs: Floats) -> Floats:
    exists = np.isin(status, EXISTING)
    if len(idle := np.flatnonzero(~exists & (closing_costs > 0))):
        data.notes.append(
            "only a site that exists can close, so there is no closing cost for "
            + data.listed_sites(idle)
        )
    return np.where(exists, np.nan_to_num(closing_costs), 0)


def _find_centers(data: Inputs, current: Sequence[str]) -> NDArray[np.intp]:
    """The center of each name, or -1 for a blank."""
    known = _known_names(data)
    by_key: dict[str, list[tuple[str, int]]] = {}
    for name, center in known:
        by_key.setdefault(loose(name), []).append((name, center))
    found, spelled, unknown, ambiguous = {}, {}, [], []
    for cell in dict.fromkeys(current):
        alike = by_key.get(loose(name := as_name(cell)), [])
        same = [pair for pair in alike if pair[0] == name] or alike
        centers = _likeliest(data, sorted({center for _, center in same}))
        found[cell] = centers[0] if centers else -1
        if len(centers) > 1:
            ambiguous.append(cell)
        elif same and same[0][0] != name:
            spelled[name] = same[0][0]
        elif not same and not is_missing(cell):
            unknown.append(cell)

    def listed(cells: Sequence[str]) -> str:
        rows = dict(zip(current[::-1], data.rows[::-1].tolist(), strict=True))
        return _names.listed(
            [f"{c!r} ({data.table.unit} {data.table.line(rows[c])})" for c in cells]
        )

    faults = [f"several centers have the name {listed(ambiguous)}"] if ambiguous else []
    if unknown:
        names = _names.listed(list(dict.fromkeys(name for name, _ in known)))
        faults.append(
            f"no center has the name {listed(unknown)}" + f"; there are {names}" * bool(names)
        )
    if faults:
        files = [f"--{f}-name" for f in ("sites", "fixed", "existing") if getattr(data.options, f)]
        hint = f" (for another column of names, see {' or '.join(files)})" * bool(files)
        raise ValueError(f"--current: {'; '.join(faults)}{hint}")
    if spelled:
        data.notes.append(f"--current: {respelling_note(spelled)}")
    return np.array([found[cell] for cell in current], dtype=np.intp)


def _known_names(data: Inputs) -> list[tuple[str, int]]:
    """Each with its center. A fixed one that is also a site has both names."""
    known = [(name, f) for f, name in enumerate(data.fixed_names)]
    if data.candidates is not None:
        count, fixed = len(data.candidates.points), len(data.fixed)
        twins = {site: f for f, site in enumerate(data.twins.tolist())}
        names = data.candidates.names(range(count))
        known += [(name, twins.get(s, fixed + s)) for s, name in enumerate(names)]
    if data.options.current == "center":  # as --assignments and --centers number them
        known += [(number, f) for f, number in enumerate(data.fixed_numbers)]
    return [(as_name(name), center) for name, center in known if name]


def _likeliest(data: Inputs, centers: list[int]) -> list[int]:
    """Of namesakes, those that are known to exist. Rows at one place are one site."""
    sites, fixed = data.candidates, len(data.fixed)
    if sites is None or len(centers) < 2:
        return centers
    status = sites.status
    exist = [
        c for c in centers if c < fixed or (status is not None and status[c - fixed] in EXISTING)
    ]
    if exist or not sites.are_points:
        return exist or centers
    return list({tuple(sites.points[c - fixed]): c for c in centers[::-1]}.values())
