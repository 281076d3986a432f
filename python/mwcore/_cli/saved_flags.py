"""--flags FILE: the flags that several commands share, in any shell."""

import shlex
from collections.abc import Sequence
from pathlib import Path

from mwcore.io._reading.decoding import evident_encoding, to_utf8

FLAG = "--flags"


def with_saved_flags(words: Sequence[str]) -> list[str]:
    """Each such file's words stand in its place."""
    expanded, rest = [], iter(words)
    for word in rest:
        name, joined, path = word.partition("=")
        if name != FLAG:
            expanded.append(word)
        elif path := path if joined else next(rest, ""):
            expanded += _words_in(path)
        else:
            raise ValueError(f"{FLAG} needs the name of a file")
    return expanded


def _words_in(path: str) -> list[str]:
    data = Path(path).read_bytes()
    words: list[str] = []
    try:
        text = to_utf8(data, evident_encoding(data))[0].decode()
    except ValueError:
        raise ValueError(f"{FLAG} needs a text file, which {path} is not") from None
    for number, line in enumerate(text.splitlines(), 1):
        # Backslashes are in paths, and apostrophes and number signs in headings.
        reader = shlex.shlex("" if line.lstrip().startswith("#") else line, posix=True)
        reader.whitespace_split, reader.quotes, reader.escape, reader.commenters = True, '"', "", ""
        try:
            words += reader
        except ValueError:
            raise ValueError(f"{path}, line {number}: a quote is never closed") from None
    if any(word.partition("=")[0] == FLAG for word in words):
        raise ValueError(f"{path} holds {FLAG} itself; give each file on the command line")
    return words
