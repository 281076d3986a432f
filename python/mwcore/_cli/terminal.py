"""Text that is safe to show."""

import sys
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TextIO

_JOINERS = "\u200c\u200d"  # invisible, but some scripts need them


def printable(text: str) -> str:
    """One line, with no character that could steer a terminal or reorder the text."""
    return "".join(
        c if c.isprintable() or c in _JOINERS else " " if c.isspace() else "\ufffd" for c in text
    )


def shortened(text: str, most: int = 40) -> str:
    return printable(text if len(text) <= most else text[: most - 3] + "...")


def show(line: str, stream: TextIO | None) -> None:
    if stream is not None:
        encoding = stream.encoding or "utf-8"
        print(printable(line).encode(encoding, "replace").decode(encoding), file=stream)


def is_watched() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


@contextmanager
def progress_bar(total: int, title: str) -> Iterator[Callable[[int], object]]:
    """Gives the function that advances it. Brief work shows none."""
    if not is_watched():
        yield lambda _: None
        return
    from tqdm import tqdm

    with tqdm(
        total=total, desc=title, unit=" rows", unit_scale=True, leave=False, delay=0.3
    ) as bar:
        yield bar.update


def tell(kind: str, message: str) -> None:
    show(f"mwcore: {kind}: {message}", sys.stderr)


def aligned(rows: Sequence[Sequence[str]], text_columns: int) -> list[str]:
    """A table of numbers, except for its last `text_columns`."""
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        pads = [" " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True)]
        numbers = len(row) - text_columns
        cells = [pads[c] + cell if c < numbers else cell + pads[c] for c, cell in enumerate(row)]
        lines.append("  ".join(cells).rstrip())
    return lines


def _width(text: str) -> int:
    wide = sum(unicodedata.east_asian_width(c) in "WF" for c in text)
    return len(text) + wide - sum(unicodedata.combining(c) > 0 for c in text)
