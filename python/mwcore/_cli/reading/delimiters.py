"""What separates the cells of a text file."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence

from mwcore._cli.reading.cells import is_number
from mwcore._cli.reading.layout import Body
from mwcore._cli.reading.table import Row, column_of

SPACES = " "  # stands for any run of spaces and tabs

_BY_PRIORITY = ("\t", ";", ",", "|", SPACES)
_DEBRIS = re.compile(r"(?=.*[\s,;|])[-+\d\s.,;|eE\"]+")  # numbers cut at the wrong place


def cell_reader(lines: Iterable[str], delimiter: str, *, padded: bool) -> Iterator[Row]:
    """If `padded`, spaces may stand between a delimiter and a quote."""
    if delimiter == SPACES:
        lines = (line.replace("\t", " ").strip(" ") for line in lines)
        padded = True
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=padded)


def find_delimiter(head: Sequence[str]) -> str:
    """The one that cuts these lines most cleanly into columns of numbers."""
    tables = {delimiter: list(_filled_rows(head, delimiter)) for delimiter in _BY_PRIORITY}
    bodies = {delimiter: Body(rows) for delimiter, rows in tables.items() if rows}
    useful = [delimiter for delimiter, body in bodies.items() if body.width > 1 and body.numeric]
    if not useful:
        one_column = ";" in bodies and bodies[";"].numeric and any("," in line for line in head)
        splitting = (delimiter for delimiter, body in bodies.items() if body.width > 1)
        return ";" if one_column else next((d for d in splitting if d != SPACES), ",")
    best = max(useful, key=lambda d: (not _has_debris(bodies[d]), bodies[d].even))

    # "1,5" under a header of one cell may be one number.
    filled = [line for line in head if line.strip()]
    top, *rest = filled
    if len(tables[best][0]) == 1 and not is_number(top) and all(map(is_number, rest)):
        if bodies[best].even:
            raise ValueError(
                f"{rest[0].strip()!r} could be one number or several cells; "
                f"give --delimiter ';' for one, or --delimiter {best!r}"
            )
        return ";"
    return best


def _filled_rows(head: Sequence[str], delimiter: str) -> Iterator[Row]:
    return (
        row
        for row in cell_reader(head, delimiter, padded=True)
        if any(str(cell).strip() for cell in row)
    )


def _has_debris(body: Body) -> bool:
    for c in set(range(body.width)).difference(body.numeric):
        cells = [str(cell).strip() for cell in column_of(body.rows, c)]
        if 2 * sum(_DEBRIS.fullmatch(cell) is not None for cell in cells) > len(cells):
            return True
    return False
