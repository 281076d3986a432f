"""The files that the command reads, each with reading flags of its own."""

import re
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields, replace
from typing import Any

from mwcore._cli.arguments import FILE_FLAGS, FURTHER_FILES, INHERITED_FLAGS, POINTS
from mwcore._cli.reading.files import STANDARD_INPUT, read_table
from mwcore._cli.reading.table import Hints, Table

_FLAG = re.compile(rf"(?<![\w-])--(?=(?:{'|'.join(FILE_FLAGS)}|no-header)(?![\w-]))")


class Source:
    """The main file, or with `flag` the further one that this flag names."""

    def __init__(self, args: Namespace, flag: str | None = None) -> None:
        self._args = args
        self._flag = flag
        self._table: Table | None = None  # a pipe can be read only once
        self.path: str = getattr(args, flag or "file")
        self._title = "standard input" if self.path == STANDARD_INPUT else self.path

    def option(self, name: str) -> Any:
        """What one of FILE_FLAGS, spelled with underscores, says about this file."""
        if self._flag is None:
            return getattr(self._args, name)
        own = getattr(self._args, f"{self._flag}_{name}")
        return getattr(self._args, name) if own is None and name in INHERITED_FLAGS else own

    def read(self, wanted: Sequence[str]) -> Table:
        """`wanted` are names of columns that the table should have."""
        if self._table is None:
            self._table = read_table(self.path, replace(self._hints(), wanted=tuple(wanted)))
        return self._table

    def read_as_list(self) -> Table:
        """Without taking spaces for delimiters."""
        return read_table(self.path, replace(self._hints(), delimiter=","))

    def _hints(self) -> Hints:
        said = [f.name for f in fields(Hints) if f.name.replace("_", "-") in FILE_FLAGS]
        return Hints(**{name: self.option(name) for name in said})

    def remark(self, message: str) -> str:
        """A note or a warning about this file, naming the flags that reach it."""
        if self._flag is None:
            return message
        return f"{self._title}: {_FLAG.sub(f'--{self._flag}-', message)}"

    @contextmanager
    def errors(self) -> Iterator[None]:
        try:
            yield
        except ValueError as error:
            message = self.remark(str(error)) if self._flag else f"{self._title}: {error}"
            raise ValueError(message) from error


def input_paths(args: Namespace) -> list[str]:
    """Also refuses flags for a file that is not there."""
    paths = [] if args.file is None else [args.file]
    for flag in FURTHER_FILES:
        path = getattr(args, flag)
        if path is not None and (flag, path) != ("sites", POINTS):
            paths.append(path)
            continue
        for name in FILE_FLAGS:
            value = getattr(args, f"{flag}_{name.replace('-', '_')}")
            if value or (name == "header" and value is False):
                needed = f"--{flag}" if path is None else f"a file as --{flag}"
                raise ValueError(f"--{flag}-{name if value else 'no-header'} needs {needed}")
    if paths.count(STANDARD_INPUT) > 1:
        raise ValueError("only one file can come from standard input")
    return paths
