"""A file to read, with what is said about it."""

import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import fields, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from mwcore.io._options import STANDARD_INPUT, FileOptions
from mwcore.io._reading.files import read_table
from mwcore.io._reading.table import Hints, Table

_FILE_FLAGS = "|".join(field.name.replace("_", "-") for field in fields(FileOptions))
_FLAG = re.compile(rf"(?<![\w-])--(?=(?:{_FILE_FLAGS}|no-header)(?![\w-]))")


class Source:
    """The main file, or with `flag` the further one that this flag names."""

    def __init__(self, options: FileOptions, flag: str | None = None) -> None:
        self.options = options
        self._flag = flag
        self._table: Table | None = None  # a pipe can be read only once
        self._piped: bytes | None = None
        self.path = self._readable = options.path
        self._title = "standard input" if self.path == STANDARD_INPUT else self.path

    def read(self, wanted: Sequence[str]) -> Table:
        """`wanted` are names of columns that the table should have."""
        if self._table is None:
            self._table = read_table(self._readable, replace(self._hints(), wanted=tuple(wanted)))
        return self._table

    def read_again(self, wanted: Sequence[str], hints: Mapping[str, Any]) -> Table:
        """With further hints. A pipe has to be `on_disk`."""
        return read_table(self._readable, replace(self._hints(), wanted=tuple(wanted), **hints))

    @contextmanager
    def on_disk(self) -> Iterator[Path]:
        """The file, or a copy of what came through a pipe."""
        path, standard = Path(self.path), self.path == STANDARD_INPUT
        if not standard and (path.is_file() or path.is_dir()):
            yield path
            return
        if standard and sys.stdin is None:
            raise ValueError("it is closed")
        if self._piped is None:
            self._piped = sys.stdin.buffer.read() if standard else path.read_bytes()
        with TemporaryDirectory() as folder:
            copy = Path(folder, "piped")
            copy.write_bytes(self._piped)
            self._readable = str(copy)
            try:
                yield copy
            finally:
                self._readable = self.path

    def read_as_list(self) -> Table:
        """Without taking spaces for delimiters."""
        return read_table(self.path, replace(self._hints(), delimiter=","))

    def _hints(self) -> Hints:
        said = [f.name for f in fields(Hints) if hasattr(self.options, f.name)]
        role = "fixed" if self._flag == "existing" else self._flag  # their sheets are named alike
        return Hints(role=role, **{name: getattr(self.options, name) for name in said})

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
