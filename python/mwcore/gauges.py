"""Gauges: distances given by a compact convex set F that has 0 inside.

The gauge of F is ``rho(v) = min {t >= 0 : v in t F}``, and the distance from a point to a center
is ``rho(center - point)``. Each method takes one vector, or an array with one in each row.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, final

import numpy as np
from numpy.typing import ArrayLike

from mwcore import _core
from mwcore._convert import Floats, as_float, as_rows, as_vector
from mwcore._state import Stored

__all__ = ["L1", "L2", "Ellipsoid", "Gauge", "LInf", "Lp", "Polytope"]


def __dir__() -> list[str]:
    return __all__


class Gauge(ABC):
    """For a gauge of your own, subclass this and define `value` and `project_polar`.

    The solver calls both with an (m, n) array, once for each block of points, from one thread.
    """

    @abstractmethod
    def value(self, v: Any) -> Floats:
        """rho of each row."""

    @abstractmethod
    def project_polar(self, v: Any) -> Floats:
        """Each row's Euclidean projection onto ``{g : <g, u> <= 1 for all u in F}``."""

    def envelope(self, v: ArrayLike, mu: float) -> Floats:
        """The Moreau envelope, ``min_u rho(u) + |u - v|^2 / (2 mu)``."""
        return self._apply(v, lambda gauge, rows: gauge.envelope(rows, as_float(mu, "mu")))

    def prox(self, v: ArrayLike, mu: float) -> Floats:
        """The u that attains the envelope."""
        return self._apply(v, lambda gauge, rows: gauge.prox(rows, as_float(mu, "mu")))

    def gradient(self, v: ArrayLike, mu: float) -> Floats:
        """The envelope's gradient, ``project_polar(v / mu)``."""
        return self._apply(v, lambda gauge, rows: gauge.gradient(rows, as_float(mu, "mu")))

    def _native(self) -> _core.Gauge:
        return _core.PythonGauge(
            lambda v: self._checked("value", v, v.shape[:1]),
            lambda v: self._checked("project_polar", v, v.shape),
        )

    def _checked(self, method: str, v: Floats, shape: tuple[int, ...]) -> Floats:
        out = np.asarray(getattr(self, method)(v))
        if out.shape != shape or out.dtype.kind not in "iuf":
            raise ValueError(
                f"{type(self).__name__}.{method} must return real numbers of shape {shape} for "
                f"vectors of shape {v.shape}, not {out.dtype} of shape {out.shape}"
            )
        return out

    def _apply(self, v: ArrayLike, operation: Callable[[_core.Gauge, Floats], Floats]) -> Floats:
        gauge = self._native()
        rows = as_rows(v, "v")
        single = np.ndim(v) == 1
        rows = rows.T if single else rows
        if rows.shape[1] == 0 or gauge.dimension() not in (None, rows.shape[1]):
            wanted = gauge.dimension() or "at least 1"
            raise ValueError(f"v has {rows.shape[1]} coordinates, but the gauge takes {wanted}")
        if not np.isfinite(rows).all():
            raise ValueError(
                f"v holds NaN or infinity in row {np.argwhere(~np.isfinite(rows))[0, 0]}"
            )
        out = operation(gauge, rows)
        return out[0] if single else out


class _BuiltIn(Stored, Gauge):
    """A gauge that the core computes."""

    _gauge: _core.Gauge

    def __init_subclass__(cls) -> None:
        if cls.__module__ != __name__:  # the solver would never call its overrides
            raise TypeError("a built-in gauge cannot be subclassed; subclass mwcore.gauges.Gauge")

    def value(self, v: ArrayLike) -> Floats:
        return self._apply(v, _core.Gauge.value)

    def project_polar(self, v: ArrayLike) -> Floats:
        return self.gradient(v, 1)

    def _native(self) -> _core.Gauge:
        return self._gauge

    def _set(self, **values: object) -> None:
        for name, value in values.items():
            if isinstance(value, np.ndarray):
                value = value.copy()
                value.flags.writeable = False
            object.__setattr__(self, name, value)


@final
@dataclass(frozen=True)
class L1(_BuiltIn):
    """``sum |v_c|``, the city-block distance."""

    _gauge = _core.L1()


@final
@dataclass(frozen=True)
class L2(_BuiltIn):
    """``sqrt(sum v_c^2)``, the straight-line distance."""

    _gauge = _core.L2()


@final
@dataclass(frozen=True)
class LInf(_BuiltIn):
    """``max |v_c|``, the Chebyshev distance."""

    _gauge = _core.LInf()


@final
@dataclass(frozen=True)
class Lp(_BuiltIn):
    """``(sum |v_c|^p)^(1/p)``, for p from 1 to infinity."""

    p: float

    def __post_init__(self) -> None:
        p = as_float(self.p, "p")
        self._set(p=p, _gauge=_core.Lp(p))


@final
@dataclass(frozen=True, eq=False)
class Ellipsoid(_BuiltIn):
    """``F = {v : (v - center)' matrix (v - center) <= 1}``, asymmetric unless the center is 0.

    The inverse of a covariance matrix gives the Mahalanobis distance.
    """

    matrix: ArrayLike
    center: ArrayLike | None = None

    def __post_init__(self) -> None:
        matrix = as_rows(self.matrix, "matrix")
        center = None if self.center is None else as_vector(self.center, "center")
        self._set(matrix=matrix, center=center, _gauge=_core.Ellipsoid(matrix, center))


@final
@dataclass(frozen=True, eq=False)
class Polytope(_BuiltIn):
    """``F = {v : normals @ v <= 1}``, so that ``rho(v) = max(normals @ v)``."""

    normals: ArrayLike

    def __post_init__(self) -> None:
        normals = as_rows(self.normals, "normals")
        self._set(normals=normals, _gauge=_core.Polytope(normals))

    @classmethod
    def from_vertices(cls, vertices: ArrayLike) -> "Polytope":
        """F is the convex hull of these points of the plane, given in any order."""
        return cls(_core.Polytope.from_vertices(as_rows(vertices, "vertices")).normals())
