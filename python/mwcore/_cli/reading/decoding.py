"""From bytes to text."""

import codecs

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


def evident_encoding(start: bytes) -> str | None:
    """The encoding that a file's first bytes show. Refuses what cannot be text."""
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > max(len(start) / 8, 8 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    if even or odd:
        raise ValueError("this is not a text file, a workbook (.xlsx) or a NumPy array (.npy)")
    return None


def decode(data: bytes, encoding: str | None) -> tuple[str, str]:
    """The text with \\n as its line ending, and the encoding that read it."""
    tries = [encoding] if encoding else ["utf-8", "windows-1252"]
    for name in tries:
        try:
            text = data.decode(name)
        except LookupError:
            raise ValueError(f"--encoding {name} is not a known text encoding") from None
        except UnicodeError:
            continue
        if "\r" in text:
            text = text.replace("\r\n", "\n").replace("\r", "\n")
        if "\0" in text:
            line = text.count("\n", 0, text.index("\0")) + 1
            raise ValueError(
                f"line {line} holds a null character; if this is text, give --encoding"
            )
        return text.removeprefix("\ufeff").removesuffix("\x1a"), name
    raise ValueError(f"this is not {' or '.join(tries)} text; give --encoding")
