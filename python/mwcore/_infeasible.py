"""The error for a problem without a solution."""

from mwcore._state import public


@public
class Infeasible(ValueError):
    """No solution serves every point within the problem's limits. The message has the cause.

    Attributes:
        proven: True if there is no solution; False if the search only found none.
    """

    def __init__(self, message: str, proven: bool = False) -> None:
        super().__init__(message)
        self.proven = proven
