"""Which columns hold the coordinates, the weights and the names."""

import csv
import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import pairwise

from mwcore._cli.reading.cells import is_text, number
from mwcore._cli.reading.table import Row, Table, column_of

_LATITUDE = {"lat", "latitude", "latitud", "latitudine", "breite", "breitengrad", "breedtegraad"}
_LONGITUDE = {"lon", "lng", "long", "longitude", "longitud", "longitudine"}
_LONGITUDE |= {"l\u00e4nge", "l\u00e4ngengrad", "lengtegraad"}
_IDS = {"id", "index", "idx", "no", "nr", "node", "row", "key", "code", "zip", "postcode"}
_IDS |= {"zipcode", "plz", "label", "class", "unnamed"}
_WEIGHTS = {"weight", "weights", "w", "demand", "volume", "pop", "population", "qty", "quantity"}
_WEIGHTS |= {"count", "orders", "sales", "load", "tonnes", "tons", "pallets", "amount"}
_NAMES = {"name", "city", "town", "customer", "site", "place", "location", "store", "depot"}
_TOTALS = {"total", "totals", "grand total", "sum", "summe", "gesamt", "totale", "totaal"}


def matching(table: Table, name: str) -> list[int]:
    """The columns of that name, ignoring case and surrounding spaces unless that leaves several."""
    loose = [c for c, own in enumerate(table.names) if _key(own) == _key(name)]
    return [c for c in loose if table.names[c] == name.strip()] or loose


def find_column(table: Table, name: str, flag: str) -> int:
    """By name, or by its position counted from 1."""
    found = matching(table, name)
    if len(found) > 1:
        positions = " or ".join(str(c + 1) for c in found)
        raise ValueError(f"several columns are named {name!r}; give {flag} {positions}")
    if found:
        return found[0]
    if re.fullmatch(r"\s*[0-9]{1,9}\s*", name) and 1 <= int(name) <= table.width:
        return int(name) - 1
    raise ValueError(
        f"{flag}: there is no column {name!r}, only {listed(table, range(table.width))}"
    )


def find_columns(table: Table, names: str) -> list[int]:
    parts = next(csv.reader([" ".join(names.splitlines())], skipinitialspace=True), []) or [""]
    columns = [find_column(table, name, "--columns") for name in parts]
    if len(set(columns)) < len(columns):
        raise ValueError("--columns names a column twice")
    return columns


def latitude_and_longitude(table: Table, among: Sequence[int]) -> list[int]:
    """Both columns, or none."""
    pair = []
    for names in (_LATITUDE, _LONGITUDE):
        exact = [c for c in among if _key(table.names[c]) in names]
        pair.append(exact or [c for c in among if names & _words(table, c) and c in table.numeric])
    if not all(pair) or pair[0] == pair[1]:
        return []
    if len(pair[0]) > 1 or len(pair[1]) > 1:
        raise ValueError(
            f"any of {listed(table, sorted(pair[0] + pair[1]))} could be the latitude and "
            "longitude; pick two with --columns"
        )
    return [pair[0][0], pair[1][0]]


def name_column(table: Table, taken: Sequence[int]) -> int | None:
    """Text under a usual heading, else any text, else an id."""
    free = [c for c in range(table.width) if c not in taken]
    texts = [
        c for c in free if c not in table.numeric and any(map(is_text, column_of(table.sample, c)))
    ]
    ranks = (
        [c for c in texts if "name" in _words(table, c)],
        [c for c in texts if _NAMES & _words(table, c)],
        texts,
        [c for c in free if c in table.numeric and _IDS & _words(table, c)],
    )
    return next((columns[0] for columns in ranks if columns), None)


def doubts(table: Table, guessed: Sequence[int], unused: Sequence[int]) -> Iterator[str]:
    """Warnings about coordinates that were `guessed`, and about a weight that is `unused`."""
    for c in guessed:
        if _WEIGHTS & _words(table, c):
            yield (
                f"{table.names[c]!r} looks like a weight but is used as a coordinate; "
                "see --weight and --columns"
            )
        elif _IDS & _words(table, c) or (len(guessed) > 1 and _counts_up(table, c)):
            yield f"{table.names[c]!r} looks like an id but is used as a coordinate; see --columns"
    for c in unused:
        if _WEIGHTS & _words(table, c):
            yield f"{table.names[c]!r} looks like a weight but is not used; see --weight"


def looks_like_total(row: Row) -> bool:
    return any(_key(str(cell)).rstrip(":") in _TOTALS for cell in row)


def listed(table: Table, columns: Sequence[int]) -> str:
    names = [table.names[c][:60] for c in columns[:20]]
    return ", ".join(names) + (f" and {len(columns) - 20} more" if len(columns) > 20 else "")


def _key(name: str) -> str:
    return unicodedata.normalize("NFKC", " ".join(name.split())).casefold()


def _words(table: Table, column: int) -> set[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", table.names[column])
    return set(re.findall(r"[^\W\d_]+", _key(spaced)))


def _counts_up(table: Table, column: int) -> bool:
    values = [number(cell, ".") for cell in column_of(table.sample[:10], column)]
    return len(values) >= 4 and all(a.is_integer() and b == a + 1 for a, b in pairwise(values))
