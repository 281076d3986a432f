"""Sheets that are laid out to be read and printed: a table, and a page of labelled lines."""

import heapq
import math
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from mwcore._tables.wording import Column
from mwcore.io._display import progress_bar, text_width
from mwcore.io._reading.cells import Cell
from mwcore.io._writing.workbooks import Page

_DARK, _WHITE = "1F3864", "FFFFFF"
_LINE_HEIGHT = 15  # points, of the default font
_TITLE_SIZE = 15  # points
_TALLEST_ROW = 409  # points; Excel's limit
# Widths count digits of the default font.
_MARGIN = 3  # also for a bold font, or a filter's button
_CAPITAL = 0.3  # by which one is wider than a digit
_WIDEST_TEXT = 45
_WIDEST_SENTENCE = 90  # in a table's last column, where it pushes nothing out of view
_HEADING_WIDTH = 14  # a longer heading is wrapped
_NOTE_WIDTH = 70
_MEASURED_TEXTS = 100  # the longest of a column; one of them is the widest
_WIDEST_UPRIGHT = 125  # on paper
_WIDEST_PAGE = 260  # a wider table would be too small to read on one page


@dataclass(frozen=True)
class _Headings:
    texts: Sequence[str]  # of the columns of figures that follow


class _StyledPage(Page):
    def __init__(self, book: Any, title: str) -> None:
        super().__init__(book, title)
        styles = self.openpyxl.styles
        self.rows = 0
        self.bold = {"font": styles.Font(name="Calibri", size=11, bold=True)}
        self.total = self.bold | {"border": styles.Border(top=styles.Side("thin"))}
        self.heading = {
            "font": styles.Font(name="Calibri", size=11, bold=True, color=_WHITE),
            "fill": styles.PatternFill("solid", fgColor=_DARK),
        }
        self.left, self.right = (
            styles.Alignment(horizontal=side, vertical="top", wrap_text=True, indent=indent)
            for side, indent in (("left", 1), ("right", 0))
        )

    def lay_out(self, widths: Sequence[float]) -> None:
        self.set_widths(widths)
        sheet, width = self.sheet, sum(widths)
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.page_setup.fitToHeight = 0
        sheet.page_setup.fitToWidth = math.ceil(width / _WIDEST_PAGE)
        sheet.page_setup.orientation = "landscape" if width > _WIDEST_UPRIGHT else "portrait"
        sheet.page_margins.left = sheet.page_margins.right = 0.5  # inches
        sheet.oddFooter.left.text, sheet.oddFooter.right.text = "&A", "&P / &N"

    def append(self, cells: Iterable[Any], lines: float | None = None) -> None:
        self.rows += 1
        if lines is not None:  # not every program fits a row to its text, and none a merged one
            self.sheet.row_dimensions[self.rows].height = min(lines * _LINE_HEIGHT, _TALLEST_ROW)
        self.sheet.append(list(cells))

    def figure(self, column: Column, value: Cell, **style: Any) -> Any:
        """A cell in the column's format. Other text than a column of text has is set right."""
        if column.kind == "text":
            return self.cell(value, **{"alignment": self.left} | style)
        if isinstance(value, str) or not math.isfinite(value):
            return self.cell(column.text(value), **{"alignment": self.right} | style)
        if column.kind != "given":
            style["number_format"] = _number_format(column)
        return self.cell(value, **style)


def write_table(
    book: Any,
    title: str,
    columns: Sequence[Column],
    *,
    frozen: int = 1,
    below: Sequence[Sequence[Cell]] = (),
) -> None:
    """With the headings in its first row. The rows `below` stand apart, out of the filter's way."""
    page, count = _StyledPage(book, title), len(columns[0].values)
    spans = [_widest(column, [row[c] for row in below]) for c, column in enumerate(columns)]
    limits = [*[_WIDEST_TEXT] * (len(columns) - 1), _WIDEST_SENTENCE]
    widths = [min(pair) + _MARGIN for pair in zip(spans, limits, strict=True)]
    page.lay_out(widths)
    page.sheet.freeze_panes = f"{page.letter(frozen)}2"
    page.sheet.print_title_rows = "1:1"
    page.sheet.print_title_cols = f"A:{page.letter(frozen - 1)}"
    page.sheet.auto_filter.ref = f"A1:{page.letter(len(columns) - 1)}{count + 1}"
    headings = [
        page.cell(
            c.heading, alignment=page.left if c.kind == "text" else page.right, **page.heading
        )
        for c in columns
    ]
    lines = max(_lines(c.heading, width + 1) for c, width in zip(columns, widths, strict=True))
    page.append(headings, lines + 1)  # the last line is for the filter's buttons
    wrapped = [c for c, column in enumerate(columns) if _wraps(column, limits[c])]
    with progress_bar(count, f"writing {title.lower()}") as advance:
        for row in zip(*(column.values for column in columns), strict=True):
            lines = max((_lines(str(row[c]), widths[c]) for c in wrapped), default=1)
            page.append(map(page.figure, columns, row), lines if lines > 1 else None)
            advance(1)
    if below:
        page.append([])
    for cells in below:
        page.append(page.figure(*pair, **page.bold) for pair in zip(columns, cells, strict=True))


class Overview:
    """A title, and under headings some lines of figures and of text, each after its label."""

    def __init__(self, title: str, *, pinned: bool = False) -> None:
        """If `pinned`, the labels and the first headings stay in view, and not just the title."""
        self._title, self._pinned = title, pinned
        self._lines: list[tuple[str, _Headings | Sequence[tuple[Column, Cell]] | str]] = []

    def heading(self, text: str, columns: Sequence[str] = ()) -> None:
        self._lines.append((text, _Headings(columns)))

    def figures(self, label: str, cells: Sequence[tuple[Column, Cell]]) -> None:
        self._lines.append((label, cells))

    def texts(self, heading: str, lines: Sequence[tuple[str, str]]) -> None:
        """Nothing, if there are no lines."""
        if lines:
            self.heading(heading)
            self._lines += lines

    def write(self, book: Any, name: str) -> None:
        page = _StyledPage(book, name)
        widths = self._widths()
        page.lay_out(widths)
        page.sheet.sheet_view.showGridLines = False
        page.sheet.freeze_panes = "B4" if self._pinned else "A2"
        last = page.letter(len(widths) - 1)
        font = page.openpyxl.styles.Font(name="Calibri", size=_TITLE_SIZE, bold=True, color=_DARK)
        page.append(
            [page.cell(self._title, font=font, alignment=page.left)],
            1.5 * _lines(self._title, sum(widths) / 1.5),
        )
        page.sheet.merged_cells.add(f"A1:{last}1")
        for label, content in self._lines:
            lines = _lines(label, widths[0])
            if isinstance(content, _Headings):
                texts = [*content.texts, *[""] * (len(widths) - 1 - len(content.texts))]
                page.append([])
                page.append(
                    [
                        page.cell(label, alignment=page.left, **page.heading),
                        *(page.cell(t, alignment=page.right, **page.heading) for t in texts),
                    ],
                    max(lines, *map(_lines, texts, widths[1:])),
                )
            elif isinstance(content, str):
                cells = [page.cell(text, alignment=page.left) for text in (label, content)]
                page.append(cells, max(lines, _lines(content, sum(widths[1:]))))
                page.sheet.merged_cells.add(f"B{page.rows}:{last}{page.rows}")
            else:
                style = page.total if content[0][0].name == "total" else {}
                style = page.bold if content[0][0].name == "saving" else style
                page.append(
                    [
                        page.cell(label, alignment=page.left, **style),
                        *(page.figure(*pair, alignment=page.right, **style) for pair in content),
                    ],
                    lines,
                )

    def _widths(self) -> list[float]:
        labels = max(_span(label) for label, _ in self._lines)
        widths = [min(labels, _WIDEST_TEXT) + _MARGIN]
        for _, content in self._lines:
            if isinstance(content, _Headings):
                texts = list(map(_longest_word, content.texts))
            else:
                texts = [] if isinstance(content, str) else [c.text(value) for c, value in content]
            for c, text in enumerate(texts, 1):
                widths += [_HEADING_WIDTH] * (c == len(widths))
                widths[c] = max(widths[c], min(_span(text), _WIDEST_TEXT) + _MARGIN)
        rest = _NOTE_WIDTH - sum(widths[1:])
        return widths + [rest] * (rest > _MARGIN)


def _number_format(column: Column) -> str:
    if column.decimals is None:
        return "0.000E+00"
    digits = "0" + "." * bool(column.decimals) + "0" * column.decimals
    plain = {"share": digits + "%", "place": digits}.get(column.kind, "#,##" + digits)
    if column.kind == "share" and column.name == "change":
        plain += '" pts"'  # a difference of shares, not a share of the first
    return f"+{plain};-{plain};{plain}" if column.signed else plain


def _span(text: str) -> float:
    return text_width(text) + _CAPITAL * sum(map(str.isupper, text))


def _longest_word(text: str) -> str:
    return max(text.split(), key=len, default="")


def _widest(column: Column, more: Sequence[Cell]) -> float:
    if column.kind == "text":
        texts = heapq.nlargest(_MEASURED_TEXTS, map(str, {*column.values, *more}), key=len)
    else:
        cells = [*column.values, *more]
        numbers = [cell for cell in cells if not isinstance(cell, str) and math.isfinite(cell)]
        words = {cell for cell in cells if isinstance(cell, str) or math.isinf(cell)}
        texts = list(map(column.text, [min(numbers, default=0), max(numbers, default=0), *words]))
    heading = textwrap.wrap(column.heading, _HEADING_WIDTH, break_long_words=False)
    return max(map(_span, [*texts, *heading]), default=0)


def _wraps(column: Column, width: float) -> bool:
    texts = map(str, column.values if column.kind == "text" else ())
    return any("\n" in text or _span(text) > width for text in set(texts))


def _lines(text: str, width: float) -> int:
    """That a text takes in a cell so wide."""
    letters = (width - _MARGIN) * len(text) / (_span(text) or 1)
    return sum(
        len(textwrap.wrap(line, max(1, round(letters)))) or 1 for line in text.splitlines() or [""]
    )
