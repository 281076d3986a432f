"""What a map shows: plans for the same points, perhaps beside today's network."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from mwcore._changes import Changes
from mwcore._convert import Floats
from mwcore._pictures.scene import Scene
from mwcore._pictures.tiles import Tiles
from mwcore._result import Result


@dataclass(frozen=True)
class View:
    """One position of the map's switch."""

    result: Result
    scene: Scene
    distances: Floats  # of the scene's points
    own: bool = True  # whether those are the result's points, and not others at their nearest
    changes: Changes | None = None  # from today


@dataclass(frozen=True)
class Atlas:
    """All that goes into one page. Its scenes share their points, weights and sites."""

    plans: Sequence[View]
    today: View | None
    title: str | None
    tiles: Tiles | None
    point_names: Sequence[str]
    site_names: Sequence[str]
    unit: str  # of the distances, if it is known
    sweep: bool = False
    infeasible: Sequence[int] = ()  # the ks of a sweep that have no plan
    k_is_chosen: bool = True  # then a bound on the cost holds only for that k
    option: Callable[[str], str] = str  # words an argument for this caller

    @property
    def views(self) -> list[View]:
        """Today's comes last."""
        return [*self.plans, *filter(None, [self.today])]
