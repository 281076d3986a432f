"""Pickles that later releases can open: a public class name, a format version and plain values."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any, ClassVar, TypeVar

FORMAT_VERSION = 5

# For each format version, the fields that it added and what they are in an older pickle.
Added = Mapping[int, Mapping[str, Any]]

_Class = TypeVar("_Class", bound=type)


def public(cls: _Class) -> _Class:
    """Makes pickles name the class by `mwcore.X`, so that its private module is free to move."""
    cls.__module__ = "mwcore"
    return cls


def stamped(state: dict[str, Any]) -> dict[str, Any]:
    return {"format_version": FORMAT_VERSION, **state}


def unstamped(state: dict[str, Any], added: Added | None = None) -> dict[str, Any]:
    """The values of a pickle, brought up to the present format."""
    values = dict(state)
    version = values.pop("format_version", None)
    if version not in range(1, FORMAT_VERSION + 1):
        raise ValueError(
            f"this pickle has format version {version}, but this mwcore reads versions "
            f"1 to {FORMAT_VERSION}; upgrade mwcore"
        )
    for since, defaults in (added or {}).items():
        if version < since:
            values = {**defaults, **values}
    return values


class Stored:
    """A dataclass that pickles as its constructor's arguments."""

    _ADDED: ClassVar[Added] = {}

    def __getstate__(self: Any) -> dict[str, Any]:
        return stamped({f.name: getattr(self, f.name) for f in fields(self) if f.init})

    def __setstate__(self: Any, state: dict[str, Any]) -> None:
        self.__init__(**unstamped(state, self._ADDED))
