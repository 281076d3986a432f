"""Lines and tables on the terminal."""

import errno
import io
import os
import sys
from collections.abc import Sequence
from typing import TextIO

from mwcore.io._display import printable, text_width


def prepare_streams() -> None:
    """On Windows a file or a pipe would get the local code page, which lacks most letters."""
    if os.name == "nt" and "PYTHONIOENCODING" not in os.environ:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(encoding="utf-8", errors=stream.errors)


def is_closed_pipe(error: OSError) -> bool:
    """Windows reports one as an invalid argument."""
    invalid = os.name == "nt" and error.errno == errno.EINVAL and error.filename is None
    return invalid or isinstance(error, BrokenPipeError)


def show(line: str, stream: TextIO | None) -> None:
    if stream is not None:
        encoding = stream.encoding or "utf-8"
        print(printable(line).encode(encoding, "replace").decode(encoding), file=stream)


def tell(kind: str, message: str) -> None:
    show(f"mwcore: {kind}: {message}", sys.stderr)


def aligned(rows: Sequence[Sequence[str]], text_columns: int) -> list[str]:
    """A table of numbers, except for its last `text_columns`."""
    widths = [max(map(text_width, column)) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        pads = [" " * (width - text_width(cell)) for cell, width in zip(row, widths, strict=True)]
        numbers = len(row) - text_columns
        cells = [pads[c] + cell if c < numbers else cell + pads[c] for c, cell in enumerate(row)]
        lines.append("  ".join(cells).rstrip())
    return lines
