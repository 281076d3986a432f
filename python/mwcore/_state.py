"""Pickles that later releases can open: a public class name, a format version and plain values."""

from dataclasses import fields
from typing import Any, TypeVar

FORMAT_VERSION = 1

_Class = TypeVar("_Class", bound=type)


def public(cls: _Class) -> _Class:
    """Makes pickles name the class by `mwcore.X`, so that its private module is free to move."""
    cls.__module__ = "mwcore"
    return cls


def stamped(state: dict[str, Any]) -> dict[str, Any]:
    return {"format_version": FORMAT_VERSION, **state}


def unstamped(state: dict[str, Any]) -> dict[str, Any]:
    values = dict(state)
    version = values.pop("format_version", None)
    if version != FORMAT_VERSION:
        raise ValueError(
            f"this pickle has format version {version}, but this mwcore reads version "
            f"{FORMAT_VERSION}; upgrade mwcore"
        )
    return values


class Stored:
    """A dataclass that pickles as its constructor's arguments."""

    def __getstate__(self: Any) -> dict[str, Any]:
        return stamped({f.name: getattr(self, f.name) for f in fields(self) if f.init})

    def __setstate__(self: Any, state: dict[str, Any]) -> None:
        self.__init__(**unstamped(state))
