"""Files that are written whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from mwcore.io._locks import cause_of
from mwcore.io._options import STANDARD_INPUT

Writer = Callable[[BinaryIO], None]


def check_destinations(outputs: Mapping[str, str], inputs: list[str]) -> None:
    """Refuses a path that could not be written, or should not be. `outputs` is by flag."""
    seen: dict[Path, str] = {}
    for flag, path in outputs.items():
        target = Path(path)
        if path in ("", "-") or path.endswith((os.sep, "/")) or target.is_dir():
            raise ValueError(f"{flag} needs the name of a file, not {path!r}")
        if target.exists() and not os.access(target, os.W_OK):
            raise ValueError(f"cannot write {path}: it is read-only")
        if _is_stream(target):
            continue
        if target.exists() and _is_input(target, inputs):
            raise ValueError(f"{flag} would overwrite the input {path}")
        if (other := seen.setdefault(_resolved(path), flag)) != flag:
            raise ValueError(f"{other} and {flag} name the same file, {path}")
        with _draft(path) as draft:
            draft.touch(exist_ok=False)
            if target.exists():
                target.open("r+b").close()  # which Windows refuses while Excel has it


def write_all(writers: Mapping[str, Writer]) -> None:
    """No file is replaced until all of them are ready. `writers` is by path."""
    with ExitStack() as drafts:
        ready = {}
        for path, write in writers.items():
            if _is_stream(Path(path)):
                with Path(path).open("ab") as stream:
                    write(stream)
                continue
            draft = drafts.enter_context(_draft(path))
            with draft.open("xb") as stream:
                if Path(path).exists():
                    shutil.copymode(path, draft)
                write(stream)
                stream.flush()
                os.fsync(stream.fileno())
            ready[path] = draft
        for path, draft in ready.items():
            with _errors_of(path):
                draft.replace(_resolved(path))


def _is_input(target: Path, inputs: list[str]) -> bool:
    """Some network drives number every file 0, and then only the names can tell."""
    own = target.stat()
    for path in inputs:
        with suppress(OSError):  # reading it will say what is wrong
            theirs = os.fstat(0) if path == STANDARD_INPUT else Path(path).stat()
            if os.path.samestat(own, theirs) and (
                own.st_ino or _resolved(path) == target.resolve()
            ):
                return True
    return False


def _resolved(path: str) -> Path:
    return Path(os.path.realpath(path))


def _is_stream(path: Path) -> bool:
    """A pipe or a device, which must not be replaced by a file."""
    return path.exists() and not path.is_file()


@contextmanager
def _draft(path: str) -> Iterator[Path]:
    """An unused name beside `path`. Whatever is left under it is deleted."""
    draft = _resolved(path).with_name(f".mwcore-{secrets.token_hex(8)}")
    try:
        with _errors_of(path):
            yield draft
    finally:
        with suppress(OSError):
            draft.unlink()


@contextmanager
def _errors_of(path: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise ValueError(f"cannot write {path}: {cause_of(error, path)}") from error
