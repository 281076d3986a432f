"""Workbooks: formulas, the choice of the sheet, hidden rows."""

import io
import re
import zipfile

import openpyxl
import pytest

from format_helpers import TOWNS, points_in, save, short, towns_objective, zipped


def book(change=None, **sheets):
    made = openpyxl.Workbook()
    made.remove(made.active)
    for title, rows in sheets.items():
        sheet = made.create_sheet(title)
        for row in rows:
            sheet.append(row)
    if change:
        change(made.active)
    made.save(stream := io.BytesIO())
    return stream.getvalue()


def with_results(data, results, *, calculated):
    """The workbook with a saved value for each formula. XlsxWriter saves 0, not calculated."""
    values = iter(results)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    for name, part in parts.items():
        part = re.sub(r"</f><v ?(/>|></v>)", lambda _: f"</f><v>{next(values)}</v>", part)
        parts[name] = part.replace(' fullCalcOnLoad="1"', "") if calculated else part
    return zipped(parts)


FORMULAS = [["x", "y", "w"], [0, 0, "=1+1"], [3, 4, "=1"], [6, 8, "=5"]]


@pytest.mark.parametrize("zeros", [False, True])
@pytest.mark.parametrize(
    ("rows", "flags", "cell"),
    [
        (FORMULAS, ["--weight", "w"], "C2"),
        (FORMULAS, ["--weight", "w", "--drop-bad-rows"], "C2"),
        (FORMULAS, [], "C2"),
        ([["x", "y"], [0, 0], ["=3", "=4"], [6, 8]], [], "A3"),
        ([["x", "y"], ["=3", "=4"]], [], "A2"),
        ([["=3", "=4"]], [], "A1"),
    ],
    ids=short,
)
def test_formulas_without_a_saved_value_are_refused(command, zeros, rows, flags, cell):
    data = with_results(book(S=rows), [0] * 3, calculated=False) if zeros else book(S=rows)
    error = command.error("solve", save(data), "-k", 1, *flags)
    assert f"cell {cell} " in error
    assert "spreadsheet program" in error


def test_formulas_that_are_saved_or_unused_are_no_obstacle(command):
    def objective(data, *flags):
        return command.json("solve", save(data), "-k", 1, *flags)["objective"]

    data = book(S=[["Made", "=TODAY()"], *FORMULAS])
    assert objective(data, "--columns", "x,y") == pytest.approx(10)
    assert "cell C3" in command.err
    data = book(S=FORMULAS)
    assert objective(with_results(data, [0, 0, 0], calculated=True)) == pytest.approx(10)
    given = with_results(data, [2, 0, 5], calculated=False)
    assert objective(given, "--weight", "w") == pytest.approx(2 * 10)


CUSTOMERS = [["name", "lon", "lat", "volume"], *([name, *row] for name, row in TOWNS.items())]
NOTES = [["Customer list"], ["Year", 2024], ["Author", "Sales"]]


def test_the_sheet_with_the_data_is_read(command):
    found = command.json(
        "solve", save(book(Notes=[["Read me"], ["Draft"]], Data=CUSTOMERS)), "-k", 1
    )
    assert found["objective"] == towns_objective()
    save(book(Notes=NOTES, Prices=[["a", "b"], [1, 2]], Data=CUSTOMERS))
    found = command.json("solve", "in", "-k", 1, "--weight", "Volume")
    assert found["objective"] == towns_objective(weighted=True)
    assert "read the sheet 'Data'" in command.err
    assert "'Data' has name, lon" in command.error("solve", "in", "-k", 1, "--weight", "tons")
    assert "--sheet" in command.error("solve", "in", "-k", 1)
    assert points_in(command, book(A=[["v"], [1], [2]], Data=CUSTOMERS), 2) == [[1], [2]]


@pytest.mark.parametrize("depots", [[["lng", "Latitude"], [8, 50]], [[50, 8]]])
def test_fixed_centers_come_from_the_first_sheet_that_can_give_them(command, depots):
    save(book(Notes=NOTES, Depots=depots, Data=CUSTOMERS), "depots")
    found = command.json("solve", save(book(S=CUSTOMERS)), "-k", 2, "--fixed", "depots")
    assert (found["fixed"], found["centers"][0]) == (1, pytest.approx([50, 8]))


@pytest.mark.parametrize("filtered", [False, True])
def test_hidden_rows_are_named(command, filtered):
    def hide(sheet):
        for row in (2, 3, 5, 9):
            sheet.row_dimensions[row].hidden = True
        if filtered:
            sheet.auto_filter.ref = "A1:D5"
            sheet.auto_filter.add_filter_column(0, ["Frankfurt"])

    found = command.json("solve", save(book(hide, S=CUSTOMERS)), "-k", 1)
    assert found["objective"] == towns_objective()
    assert "warning: rows 2 to 3, 5 are hidden" in command.err
    assert ("by a filter" in command.err) == filtered
