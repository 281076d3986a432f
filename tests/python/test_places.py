"""Places as people write them, further files of places, and rows that are none."""

from pathlib import Path

import numpy as np
import openpyxl
import pytest
from scipy.optimize import minimize

from mwcore._cli.arguments import FILE_FLAGS

TOWNS = np.array([[52.52, 13.40], [48.14, 11.58], [50.11, 8.68], [53.55, 9.99]])
WORLD = np.array(
    [[52.52, 13.40], [-33.87, 151.21], [40.71, -74.01], [-34.6, -58.38], [-0.5, -0.25]]
)
PLANE = "name,x,y\nA,0,0\nB,10,0\nC,100,50\nD,110,50\n"


def save(header, rows=(), name="in.csv", delimiter=","):
    lines = [header, *(delimiter.join(map(str, row)) for row in rows)]
    Path(name).write_text("\n".join(line for line in lines if line) + "\n", encoding="utf-8")
    return name


def kilometres(places, center):
    (a, b), (c, d) = np.radians(places).T, np.radians(center)
    haversine = np.sin((a - c) / 2) ** 2 + np.cos(a) * np.cos(c) * np.sin((b - d) / 2) ** 2
    return 2 * 6371.0088 * np.arcsin(np.sqrt(haversine))


def least(places, weights, distances=kilometres):
    def cost(center):
        return np.dot(weights, distances(places, center))

    return min(minimize(cost, start, method="Nelder-Mead", tol=1e-9).fun for start in places)


def places_of(command, count, *flags):
    found = command.json("solve", "in.csv", "-k", count, *flags)
    assert found["objective"] == pytest.approx(0, abs=1e-3)
    return sorted(found["centers"])


@pytest.mark.parametrize(
    ("header", "places", "weights", "cells", "flags"),
    [
        (
            "X,Y,w",
            [*TOWNS[:3], [60.17, 24.94]],
            [12, 13, 14, 10],
            "{1},{0}",
            ["--distance", "great_circle"],
        ),
        ("x,y,w", TOWNS, [1] * 4, "{1},{0}", ["--distance", "great_circle", "--columns", "x,y"]),
        ("x,y,w", TOWNS, [1] * 4, "{0},{1}", ["--axis-order", "lat,lon"]),
        (
            "INTPTLAT,INTPTLONG,w",
            [[61.2, -149.9], [64.8, -147.7], [58.3, -134.4], [60.8, -161.8]],
            [10] * 4,
            "{0},{1}",
            [],
        ),
        ("gpslon,gpslat,w", TOWNS, [1] * 4, "{1},{0}", []),
        ("SITELAT,SITELONG,w", TOWNS, [1] * 4, "{0},{1}", []),
        ("Länge,Breite,w", TOWNS, [1] * 4, "{1},{0}", []),
        ("location,staff,w", TOWNS, [10, 20, 30, 15], '"{0},{1}",3', []),
        ("WKT,staff,w", TOWNS, [10, 20, 30, 15], "POINT ({1} {0}),3", []),
    ],
)
def test_the_objective_is_that_on_the_globe(command, header, places, weights, cells, flags):
    save(header, [[cells.format(*place), w] for place, w in zip(places, weights, strict=True)])
    found = command.json("solve", "in.csv", "-k", 1, "--weight", "w", *flags)
    assert found["objective"] == pytest.approx(least(np.array(places), weights), rel=1e-6)


def parts(value, letters):
    degrees, seconds = divmod(round(abs(value) * 3600), 3600)
    return {
        "v": value,
        "a": abs(value),
        "h": letters[int(value < 0)],
        "sign": "-" * int(value < 0),
        "d": degrees,
        "m": seconds // 60,
        "s": seconds % 60,
        "dm": seconds / 60,
    }


def written(form, places=WORLD, between=";"):
    return [
        [form.format(**parts(lat, "NS")) + between + form.format(**parts(lon, "EW"))]
        for lat, lon in places
    ]


ANGLES = ["{a}{h}", "{h} {a}", "{a}° {h}", "{v}°", "{d}°{m}'{s}\"{h}", "{sign}{d}°{m}'{s}''"]
ANGLES += ["{d}º {m}\u2032 {s}\u2033 {h}", "{h}{d}°{dm}'", "{d} {m} {s} {h}", "{d}:{m}:{s}{h}"]
ANGLES += ["{d}d{m}m{s}s{h}", "{d}-{m}-{s}{h}"]


@pytest.mark.parametrize(
    ("header", "form", "between"),
    [
        *(("lat;lon", form, ";") for form in ANGLES),
        *(("where", form, between) for form in ANGLES for between in (", ", " ")),
        ("lat;ns;lon;ew", "{a};{h}", ";"),
        ("lat;a;lon;b", "{a};{h}", ";"),
        ("lat;Hemisphere;lon;side EW", "{v};{h}", ";"),
        ("GPSLatitudeRef;n;GPSLatitude;GPSLongitudeRef;o;GPSLongitude", "{h};7;{a}", ";"),
        ("LatD;LatM;LatS;NS;LonD;LonM;LonS;EW", "{d};{m};{s};{h}", ";"),
        ("latd;latm;lats;longd;longm;longs", "{sign}{d};{m};{s}", ";"),
        ("lat_deg;lat_min;lon_deg;lon_min", "{sign}{d};{dm}", ";"),
        ("Latitude;min;sec;dir;Longitude;min;sec;dir", "{d};{m};{s};{h}", ";"),
        ("first;second", "{a}{h}", ";"),
        ("location", "{v}", ","),
        ("location", "{v}", " "),
    ],
)
def test_every_form_gives_the_same_places(command, header, form, between):
    rows = [[f"n{i}", *row, i + 1] for i, row in enumerate(written(form, between=between))]
    save(f"name;{header};volume", rows, delimiter=";")
    found = places_of(command, 5, "--weight", "volume", "--centers", "old.csv")
    np.testing.assert_allclose(found, sorted(WORLD.tolist()), atol=1e-9)
    for fixed in ("old.csv", "in.csv"):
        np.testing.assert_allclose(places_of(command, 5, "--fixed", fixed), found, atol=1e-9)


def test_hemispheres_in_columns(command):
    volumes = [10, 20, 40, 5]
    rows = [[*row, w] for row, w in zip(written("{a},{h}", WORLD[:4], ","), volumes, strict=True)]
    found = command.json("solve", save("lat,ns,lon,ew,w", rows), "-k", 1, "--weight", "w")
    assert found["objective"] == pytest.approx(least(WORLD[:4], volumes), rel=1e-6)


@pytest.mark.parametrize(
    ("content", "flags", "place"),
    [
        ("lat,lon,region\n10,20,South", [], [10, 20]),
        ("lat,lon,minutes\n10,20,30", [], [10, 20]),
        ("lat,lat_min,lat_max,lon,lon_min,lon_max\n10,9,11,20,19,21", [], [10, 20]),
        ("lat,lon,lon_m\n10,20,30", [], [10, 20]),
        ("lat,lon,hemisphere\n10,20,S", [], [-10, 20]),
        ("Lat (N),Lon (W)\n10,20", [], [10, -20]),
        ("Lat (N),Lon (W)\n10,-20", [], [10, -20]),
        ("Breite;Länge;n\n52,5 N;13,25 O;1", [], [52.5, 13.25]),
        ("Latitud;Longitud;n\n40,5 N;3,25 O;1", [], [40.5, -3.25]),
        ("x,y\n40.5,-104.5", ["--distance", "great_circle"], [40.5, -104.5]),
        ('x,y,position\n1,2,"52.5,13.4"', [], [1, 2]),
        ('a,b,sizes\n1,2,"[3, 4]"', [], [1, 2]),
        ("a,b,phone\n1,2,555 1234", [], [1, 2]),
        ("n,geom\n1,POINT (500000.5 4100000)", [], [500000.5, 4100000]),
        ("n,geom\n1,POINT Z (1 2 3)", [], [1, 2, 3]),
        ("n,geom\n1,SRID=4326;POINT(13 52)", ["--delimiter", ","], [52, 13]),
        ("n,geom\n1,POINT (13.5 52.5)", ["--distance", "l2"], [13.5, 52.5]),
        ('n,lonlat\n1,"13.5,52.5"', [], [52.5, 13.5]),
        ('n,place\n1,"[13.5, 52.5]"', ["--axis-order", "lon,lat"], [52.5, 13.5]),
        ('from,to\n"1.5, 2.5","(3.5, 4.5)"', ["--columns", "to"], [3.5, 4.5]),
        ("NAME,x,y\n101,1,2", [], [1, 2]),
    ],
)
def test_one_place(command, content, flags, place):
    save(content)
    np.testing.assert_allclose(places_of(command, 1, "--centers", "old.csv", *flags), [place])
    np.testing.assert_allclose(places_of(command, 1, "--fixed", "old.csv", *flags), [place])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("lat,lon,n\n13.4E,52.5N,1", "line 2, column 1 ('lat'): '13.4E' is not a number or a lat"),
        ("lat,lon,n\n-52.5N,13.4E,1", "line 2, column 1"),
        ("lat,lon,n\n52°75'N,13°E,1", "line 2, column 1"),
        ("lat,lon,n\n52.5N,13.4O,1", "east or west"),
        ("lat,ns,lon,ew\n1,N,2,E\n3,,4,W\n5,S,6,W", "line 3, column 2 ('ns'): the cell is empty"),
        ('n,place\n1,"[13.5, 52.5]"', "--axis-order"),
        ('a,b,c\n1,2,"13.5, 52.5"', "--columns"),
        ("n,a,b\n1,POINT (1 2),POINT (3 4)", "--columns"),
        ("n,g\n1,POINT (1 2)\n2,POINT EMPTY\n3,POINT (3 4)", "line 3, column 2"),
        ("n,lat,lon\na,50,8\nb,52,9\nTotal,102,17", "line 4 looks like a total"),
        ("n,lat,lon\na,50,8\nb,52,9\n,102,17", "line 4 looks like a total"),
        ("n,lat,lon,w\na,50,8,1\nEast Total,,,1\nb,52,9,2", "line 3 looks like a total"),
    ],
)
def test_a_doubtful_place_is_refused(command, content, message):
    assert message in command.error("solve", save(content), "-k", 1)


def test_a_first_place_is_not_lost_as_the_header(command):
    save("52.5N,13.4E\n33.9S,151.2E\n40.7N,74.0W")
    assert np.allclose(places_of(command, 3), [[-33.9, 151.2], [40.7, -74], [52.5, 13.4]])
    assert "--no-header" in command.error("solve", "in.csv", "-k", 1, "--header")


def test_lengths_and_widths_are_not_degrees(command):
    sizes = np.array([[60, 40, 30, 12], [80, 60, 40, 20], [30, 20, 10, 2], [35, 25, 15, 3]])
    found = command.json("solve", save("Länge,Breite,Höhe,Gewicht", sizes), "-k", 2)
    pairs = np.linalg.norm(sizes[::2] - sizes[1::2], axis=1).sum()
    assert (found["distance"], found["objective"]) == ("l2", pytest.approx(pairs))
    assert command.json("solve", save("Länge,Breite", sizes[:, :2]))["distance"] == "great_circle"
    assert "if they are sizes" in command.err


PIVOT = "East,40,-75,50\nA,41,-74,20\nB,39,-76,30\nEast Total,40,-75,50\nC,37,-122,60\n"


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        (PIVOT + "West Total,37,-122,60", "lines 2, 5, 7 look like totals"),
        ("Grand Total,1,2,9\nA,3,4,1\nB,5,7,2", "line 2 looks like a total"),
        ("A,3,4,1\nB,5,7,2\nTotal North,1,1,3\nC,9,9,9", "line 4 looks like a total"),
        ("A,3,4,1\nB,5,7,2\n,8,11,3", "line 4 looks like a total"),
        ("A,41,-87,1\nD,0,0,8\nE,0,0,5", "lines 3, 4: latitude 0, longitude 0"),
        ("A,3,4,1\nB,5,7,2\nC,0,1,3\nTotal Wine,9,9,7\nSumter,1,0,2", None),
        ("A,3,4,2\nA,3,4,1\nA,3,4,1", None),
    ],
)
def test_rows_that_are_no_customers(command, rows, warning):
    command.json("solve", save("name,lat,lon,w\n" + rows), "-k", 1, "--weight", "w")
    assert warning in command.err if warning else "warning" not in command.err


def test_the_head_of_a_group_is_found_without_weights(command):
    command.json("solve", save("name,lat,lon,w\n" + PIVOT), "-k", 1)
    assert "lines 2, 5 look like totals" in command.err


def test_a_subtotal_is_found_in_a_long_file(command, rng):
    rows = [["a", *row] for row in rng.integers(1, 1000, (60_000, 3)).tolist()]
    rows[31_234] = ["East Total", 5, 5, 10**7]
    command.json("solve", save("name,x,y,w", rows), "-k", 1, "--weight", "w", "--effort", 0)
    assert "line 31236 looks like a total" in command.err


@pytest.mark.parametrize(
    ("header", "cells"), [("NAME,STATE_NAME", "{},Ohio"), ("state name,id", "Ohio,{}")]
)
def test_a_row_is_named_by_what_tells_it_apart(command, header, cells):
    save(f"{header},lat,lon", [[cells.format(101 + i), *town] for i, town in enumerate(TOWNS)])
    assert sorted(command.json("solve", "in.csv", "-k", 4)["nearest"]) == [
        "101",
        "102",
        "103",
        "104",
    ]


def test_a_depot_in_x_and_y(command):
    save("X,Y,name\n13.40,52.52,Main", name="old.csv")
    found = command.json("solve", save("lat,lon", TOWNS), "-k", 2, "--fixed", "old.csv")
    best = kilometres(TOWNS[[3]], TOWNS[0])[0] + kilometres(TOWNS[[1]], TOWNS[2])[0]
    assert found["centers"][0] == pytest.approx(TOWNS[0])
    assert found["objective"] == pytest.approx(best)


@pytest.mark.parametrize(
    ("content", "flags"),
    [
        ("y,id,X\n0,7,5", []),
        ("5,0", []),
        ("depot_y,depot_x\n0,5", []),
        ("northing,easting\n0,5", []),
        ("lat,lon\n0,5", []),
        ("n,wkt\n1,POINT (5 0)", []),
        ("a,b,c\n0,1,5", ["--fixed-columns", "c,a"]),
        ("x,y\n5,0", ["--fixed-columns", "y,x"]),
        ("x!y\n5!0", ["--fixed-delimiter", "!"]),
        ("x,y\n9,9\nx,y\n5,0", ["--fixed-skip-lines", 2]),
        ("1,2\n5,0", ["--fixed-header", "--fixed-columns", "1,2"]),
        ("5,0", ["--fixed-no-header"]),
        ("x;y\n5,000;0", ["--fixed-decimal", ",", "--decimal", "."]),
        ("x;y\n5,000;0", ["--decimal", ","]),
        ("x,y\n5,0\n6,?", ["--fixed-drop-bad-rows"]),
    ],
)
def test_a_second_file_is_matched(command, content, flags):
    save(content, name="old.csv")
    found = command.json("solve", save(PLANE), "-k", 2, "--fixed", "old.csv", *flags)
    assert (found["centers"][0], found["objective"]) == ([5, 0], pytest.approx(20))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("id,easting\n1,5", "--fixed-columns"),
        ("staff,rent\n1,5", "--fixed-columns"),
        ("x,z\n1,5", "need the columns x, y"),
        ("x;y\n5,000;0", "--fixed-decimal . or --fixed-decimal ,"),
        ("x,y\n5,0\n6,?", "--fixed-drop-bad-rows"),
    ],
)
def test_a_fault_in_a_second_file_names_its_flag(command, content, message):
    save(content, name="old.csv")
    error = command.error("solve", save(PLANE), "-k", 2, "--fixed", "old.csv")
    assert "old.csv: " in error
    assert message in error


@pytest.mark.parametrize("distance", ["l1", "great_circle"])
def test_a_second_file_without_names_follows_the_centers(command, distance):
    save("50,8", name="old.csv")
    flags = ["-k", 1, "--fixed", "old.csv", "--distance", distance]
    assert command.json("solve", save("lon,lat\n7,51"), *flags)["centers"] == [[50, 8]]


def test_degrees_do_not_go_with_metres(command):
    save("lat,lon\n50,8", name="old.csv")
    save("x,y\n500000,5500000")
    assert "need the columns" in command.error("solve", "in.csv", "-k", 1, "--fixed", "old.csv")


def test_two_sheets_of_one_workbook(command):
    book = openpyxl.Workbook()
    for title, rows in {"new": [["p", "q", 1, 2]], "old": [["r", "Hub", 3, 4]]}.items():
        sheet = book.create_sheet(title)
        for row in [["name", "label", "x", "y"], *rows]:
            sheet.append(row)
    book.save("in.xlsx")
    flags = [
        "--sheet",
        "new",
        "--fixed",
        "in.xlsx",
        "--fixed-sheet",
        "old",
        "--fixed-name",
        "label",
    ]
    assert command("solve", "in.xlsx", "-k", 1, *flags) == 0
    assert " ".join(command.out.split()).endswith(" 0 3 4 1 2.828 2.828 p Hub")


def test_flags_for_a_second_file_need_one(command):
    assert "needs --fixed" in command.error("solve", save(PLANE), "--fixed-sheet", "a")
    assert "standard input" in command.error("solve", "-", "--fixed", "-")
    for name in FILE_FLAGS:
        assert "unrecognized" not in command.error("solve", "absent", f"--fixed-{name}=1")
