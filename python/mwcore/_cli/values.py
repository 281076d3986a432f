"""From the text after a flag to its value."""

import argparse
import math
import re
import string
from collections.abc import Sequence


def one_count(text: str) -> int:
    try:
        return int(text)
    except ValueError:
        several = re.fullmatch(r"\d+(\s*(:|,|-|\.\.)\s*\d+)+", text)
        ks = re.sub(r"-|\.\.", ":", "".join(text.split()))
        hint = f"; for several, use `mwcore sweep -k {ks}`" if several else ""
        raise argparse.ArgumentTypeError(f"{text!r} is not one whole number{hint}") from None


def bands(text: str) -> list[float]:
    parts = [number_or_column(part) for part in text.split(",")]
    distances = [band for band in parts if isinstance(band, float) and 0 <= band < math.inf]
    if len(distances) < len(parts):
        raise argparse.ArgumentTypeError(f"{text!r} is not a list of distances such as 50,100,250")
    return sorted(set(distances))


def counts(text: str) -> Sequence[int]:
    if re.fullmatch(r"\d+(,\s*\d+)*", text):
        return [int(part) for part in text.split(",")]
    span = re.fullmatch(r"(\d+):(\d+)(?::([1-9]\d*))?", text)
    if span is None or int(span[1]) > int(span[2]):
        raise argparse.ArgumentTypeError(f"{text!r} is not a range such as 1:12")
    return range(int(span[1]), int(span[2]) + 1, int(span[3] or 1))


def number_or_column(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def share_or_auto(text: str) -> float | str:
    return text if text == "auto" else share(text, "auto or ")


def share(text: str, alternative: str = "") -> float:
    number = number_or_column(text.removesuffix("%"))
    whole = 100 if text.endswith("%") else 1
    if isinstance(number, str) or not 0 <= number < whole:
        raise argparse.ArgumentTypeError(
            f"{text!r} is not {alternative}a share from 0 to below 1, such as 0.05 or 5%"
        )
    return number / whole


def delimiter(text: str) -> str:
    character = {"tab": "\t", "\\t": "\t", "space": " "}.get(text, text)
    if len(character) != 1 or character not in string.punctuation.replace('"', " \t"):
        raise argparse.ArgumentTypeError(f"{text!r} is not tab, space or one punctuation mark")
    return character


def line_count(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"{text!r} is not a number of lines")
    return int(text)
