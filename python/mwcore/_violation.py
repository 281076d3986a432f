"""A limit that a given plan breaks."""

from typing import NamedTuple

from mwcore._state import public

_SENTENCES = {
    "capacity": "center {center} has a load of {value}, above its capacity of {bound}",
    "min_load": "center {center} has a load of {value}, below its min_load of {bound}",
    "max_distance": "row {point} is {value} from center {center}, beyond max_distance {bound}",
    "route": "row {point} has no route to center {center}",
    "max_unserved": "{value} of the weight is left out, but max_unserved is {bound}",
    "k": "there are {value} centers, but k is {bound}",
    "max_k": "there are {value} centers, but max_k is {bound}",
}


@public
class Violation(NamedTuple):
    """A limit that a plan breaks. `str` gives it as a sentence.

    Attributes:
        limit: The argument that states it, such as "capacity"; or "route" for a pair that has no
            finite cost.
        center: The center that it is about, or None; and so `point`.
        value: What the plan has.
        bound: What is allowed.
    """

    limit: str
    center: int | None
    point: int | None
    value: float
    bound: float

    def __str__(self) -> str:
        figures = {"value": f"{self.value:.10g}", "bound": f"{self.bound:.10g}"}
        return _SENTENCES[self.limit].format_map(self._asdict() | figures)
