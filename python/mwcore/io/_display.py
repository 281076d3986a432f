"""Text that is safe to show, and the bar of a long step."""

import sys
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_JOINERS = "\u200c\u200d"  # invisible, but some scripts need them


def printable(text: str) -> str:
    """One line, with no character that could steer a terminal or reorder the text."""
    return "".join(
        c if c.isprintable() or c in _JOINERS else " " if c.isspace() else "\ufffd" for c in text
    )


def shortened(text: str, most: int = 40) -> str:
    return printable(text if len(text) <= most else text[: most - 3] + "...")


def text_width(text: str) -> int:
    """In the places of a terminal, where some characters take two and some none."""
    wide = sum(unicodedata.east_asian_width(c) in "WF" for c in text)
    return len(text) + wide - sum(unicodedata.combining(c) > 0 for c in text)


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
