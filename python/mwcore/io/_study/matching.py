"""Where the names of a file are in a table of costs."""

from collections.abc import Sequence

from mwcore import _names
from mwcore._joining import loose, respelling_note, respellings
from mwcore.io._costs.cost_table import CostTable
from mwcore.io._options import SIDES, StudyOptions
from mwcore.io._study.rosters import Roster


def point_side(
    options: StudyOptions, costs: CostTable, main: Roster | None, of_sites: Sequence[Roster]
) -> int:
    """By the flag, else by the other files, else by the table alone."""
    if options.points_are is not None:
        return SIDES.index(options.points_are)
    keys = [set(map(loose, names)) for names in costs.sides]

    def misfit(roster: Roster, side: int) -> int:
        own, whole = (
            set(map(loose, roster.every)),
            roster is main or roster.source.options is options.sites,
        )
        if not costs.named[side]:
            return abs(len(roster.every) - len(costs.sides[side])) * whole
        return len(own ^ keys[side] if roster is main else own - keys[side])

    misfits = [
        (misfit(main, side) if main else 0) + sum(misfit(r, 1 - side) for r in of_sites)
        for side in (0, 1)
    ]
    return costs.point_side_alone() if misfits[0] == misfits[1] else int(misfits[1] < misfits[0])


def matched(
    roster: Roster,
    side: Sequence[str],
    kind: str,
    other: Roster | None = None,
    *,
    complete: bool = True,
) -> list[int]:
    """Where its names are on one side of the costs.

    `complete`: with the `other` roster, it has to hold every name on that side.
    """
    position, path = {name: i for i, name in enumerate(side)}, roster.source.path
    spelled, faults = respellings(roster.every, side), []
    names = [spelled.get(name, name) for name in roster.names]
    if unknown := [name for name in names if name not in position]:
        faults.append(f"in {path} but not among the {kind}: {_names.listed(unknown)}")
    listed = {*roster.every, *spelled.values()}
    if other:
        listed.update(other.every, respellings(other.every, side).values())
    if complete and (unlisted := [name for name in side if name not in listed]):
        faults.append(f"among the {kind} but not in {path}: {_names.listed(unlisted)}")
    if faults:
        raise ValueError(f"names do not match; {'; '.join(faults)}")
    if spelled:
        roster.notes.append(f"{path}: {respelling_note(spelled)}")
    return [position[name] for name in names]
