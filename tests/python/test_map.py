"""The map, in headless Chromium."""

import json
import shutil
from dataclasses import replace
from io import BytesIO
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from matplotlib.path import Path as Outline
from PIL import Image
from playwright.sync_api import sync_playwright

import draws
import mwcore
from mwcore._pictures.results import view_of

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
TILE_SERVER = "http://127.0.0.1:8123/"  # never reached: the browser is offline, and intercepts
HOSTILE = "</script><img src=x onerror=alert(1)>$$x$$@name"


class Page:
    """Fails on any error, dialog or request of the page, but for the `tiles` that it answers."""

    def __init__(self, browser, path, tiles=None):
        self.tab = browser.new_page(viewport={"width": 1200, "height": 700}, offline=True)
        self.faults, address = [], Path(path).resolve().as_uri()
        self.tab.on("pageerror", self.faults.append)
        self.tab.on("dialog", self.faults.append)
        self.tab.on("console", lambda line: line.type == "error" and self.faults.append(line.text))
        own = (address, "data:", "blob:", *[TILE_SERVER] * bool(tiles))
        if tiles:
            self.tab.route(f"{TILE_SERVER}**", tiles)
        self.tab.on("request", lambda r: r.url.startswith(own) or self.faults.append(r.url))
        self.tab.goto(address, wait_until="domcontentloaded" if tiles else "load")
        self.frame = self.tab.frames[-1]
        self.frame.wait_for_selector("body[data-ready]")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.tab.close()
        assert self.faults == []

    def get(self, name, member):
        return self.frame.evaluate(f"Bokeh.documents[0].get_model_by_name('{name}').{member}")

    def column(self, layer, name):
        return list(self.get(layer, f"data_source.data.{name}"))

    def pixel(self, x, y):
        return self.tab.evaluate(
            """([x, y]) => {
            const {frame, el} = Bokeh.index.roots[0], box = el.getBoundingClientRect();
            return [box.x + frame.x_scale.compute(x), box.y + frame.y_scale.compute(y)];
        }""",
            [x, y],
        )

    def point_at(self, x, y):
        self.tab.mouse.move(*self.pixel(x, y))

    def show(self, view):
        self.tab.click(f"nav >> text={view}")


def metres(latitude, longitude):
    """EPSG:3857."""
    north = np.log(np.tan(np.pi / 4 + np.radians(latitude) / 2))
    return 6378137 * np.radians(longitude), 6378137 * north


def data_of(html):
    return json.loads(html.split('id="data">')[1].split("</script>")[0])


@pytest.fixture(scope="module")
def browser():
    if CHROMIUM is None:
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


def test_the_commands_map(browser, command):
    Path("towns.csv").write_text(
        f"name,lat,lon,tonnes\n{HOSTILE},-17,178,1\nB,-18,179,9\nC,-14,-172,4\nD,-21,-175,2\n"
    )
    Path("yards.csv").write_text(f"name,lat,lon\nW{HOSTILE},-18,178.5\nEast,-16,-174\nNo,-12,170\n")
    flags = [
        "--sites",
        "yards.csv",
        "--capacity",
        9,
        "--split",
        "--max-distance",
        1200,
        "--certify",
        "--title",
        HOSTILE,
    ]
    assert command("solve", "towns.csv", "--weight", "tonnes", *flags, "--map", "m.html") == 0
    with Page(browser, "m.html") as page:
        text = page.tab.inner_text("aside")
        assert all(fact in text for fact in ("W</script><img", "100.0%", "Optimal: no plan"))
        assert page.tab.inner_text("h1") == page.tab.title() == HOSTILE
        assert sorted(page.column("points", "x")) == pytest.approx(
            metres(0, [178, 179, 185, 188])[0]
        )
        assert np.diff(page.get("points", "data_source.data.size")).max() < 0
        assert len(set(page.get("points", "data_source.data.colour"))) == 2
        assert page.get("lines", "data_source.data.x0.length") == 5
        assert page.get("coasts", "data_source.data.x.length") > 100
        for layer in ("lines", "unused", "reach"):
            page.tab.uncheck(f"#{layer}")
            assert page.get(layer, "visible") is False
        page.point_at(*metres(-17, 178))
        page.tab.locator(".bk-tooltip-row-value").get_by_text(HOSTILE, exact=True).wait_for()
        assert page.tab.locator("img").count() == 0


def test_many_points_show_more_on_a_closer_look(browser, rng, tmp_path):
    points = np.vstack([rng.normal(size=(60_000, 2)), [30, 30]]) + 5e6
    mwcore.solve(points, 3, method=mwcore.Search(0)).map(points, tmp_path / "m.html")
    with Page(browser, tmp_path / "m.html") as page:
        before = page.get("points", "data_source.data.name")
        assert (len(before), "row 60000" in before) == (20_000, True)
        assert "of the 60,001 points" in page.tab.inner_text("#drawn")
        page.point_at(5e6 + 2.5, 5e6)
        width = page.get("map", "x_range.end") - page.get("map", "x_range.start")
        page.tab.mouse.wheel(0, -100)
        view = "Bokeh.documents[0].get_model_by_name('map').x_range"
        page.tab.wait_for_function(f"{view}.end - {view}.start < {width}")
        page.get("map", "x_range.setv({start: 5e6 + 1.5, end: 5e6 + 3})")
        page.tab.wait_for_function("document.getElementById('drawn').textContent == ''")
        assert set(page.get("points", "data_source.data.name")) - set(before)


@pytest.mark.parametrize("n", [1, 2, 5])
def test_it_shows_in_a_notebook(browser, rng, tmp_path, n):
    points = rng.normal(size=(30, n))
    shown = mwcore.solve(points, 2).map(points, names=[HOSTILE] * 30)
    (tmp_path / "cell.html").write_text(shown._repr_html_(), encoding="utf-8")
    with Page(browser, tmp_path / "cell.html") as page:
        assert page.get("points", "data_source.data.name") == [HOSTILE] * 30


def test_what_is_refused(command):
    with pytest.raises(ValueError, match="names has 1 values"):
        mwcore.solve([1, 2], 1).map([1, 2], names=["a"])
    with pytest.raises(ValueError, match="map needs coordinates"):
        mwcore.solve([[1.0]], 1, distance="precomputed").map([[1.0]])
    assert "ends in .html" in command.error("solve", "any.csv", "--map", "m.png")
    Path("plane.csv").write_text("x,y\n0,0\n1,1\n")
    flags = ("solve", "plane.csv", "-k", 1, "--map", "m.html", "--tiles")
    assert "--tiles needs latitudes" in command.error(*flags)
    for address in ("http://a;b/{z}/{x}/{y}", "file:///{z}/{x}/{y}", "http://a/{s}/{z}/{x}/{y}"):
        assert "--tiles needs an address" in command.error(*flags, address)


LINE = np.array([[0.0, 0], [1, 0], [4, 0], [9, 1]])
COSTS = np.array([[1.0, 9, 9], [2, 9, 9], [9, 3, 1], [9, 1, 9]])


@pytest.mark.parametrize(
    ("today", "fault"),
    [
        (lambda: mwcore.evaluate(LINE + 1, [[0, 0]]), "same points"),
        (lambda: mwcore.evaluate(LINE, [[0, 0]], weights=[1, 2, 3, 4]), "same weights"),
        (lambda: mwcore.evaluate(LINE, [[0, 0]], distance="l1"), "same distance"),
        (lambda: mwcore.evaluate(LINE, [[0, 0]], rate=2), "same unit of cost"),
        (lambda: [[0, 0]], "must be a Result"),
    ],
)
def test_today_must_be_of_the_same_study(today, fault):
    with pytest.raises(ValueError, match=fault):
        mwcore.solve(LINE, 2).map(LINE, today=today())


def test_today_and_the_plan(browser, tmp_path):
    sites, weights = [[0, 0], [4, 0], [9, 1]], [4e6, 1e6, 1e6, 3e6]
    study = {"sites": sites, "weights": weights, "rate": 2, "site_costs": [5e5] * 3}
    today = mwcore.evaluate(LINE, [1, 0], [1, 0, 0, 0], max_distance=5, **study)
    plan = mwcore.solve(LINE, 2, **study)
    names = {"names": "abcd", "site_names": ["West", HOSTILE, "East"]}
    plan.map(LINE, tmp_path / "m.html", today=today, **{n: list(v) for n, v in names.items()})
    before, after = 2e6 * (3 + 3 * 26**0.5) + 1e6, 2e6 * (1 + 4) + 1e6
    with Page(browser, tmp_path / "m.html") as page:
        saving = f"saves {(before - after) / 1e6:.1f} million ({1 - after / before:.1%})"
        facts = (saving, "Sites\t1 million\t1 million", "3 points, with 55.6%", "Opens: East")
        assert [fact for fact in facts if fact not in page.tab.inner_text("aside")] == []
        assert page.column("closed", "x") == [4]
        assert sorted(page.column("moved", "x")) == pytest.approx([1, 4, 9])
        assert set(page.column("names", "text")) == {"West", "East (opens)", f"{HOSTILE} (closes)"}
        assert page.column("points", "name") == list("adbc")
        assert page.column("points", "center") == ["West", "East", "West", "West"]
        west = page.column("points", "colour")[0]
        page.show("Today")
        assert page.column("points", "center") == ["West", HOSTILE, HOSTILE, HOSTILE]
        assert page.column("points", "distance") == ["0", "5.1", "3", "0"]
        assert [colour == west for colour in page.column("points", "colour")] == [1, 0, 0, 0]
        assert page.column("unused", "name") == ["East"]
        assert "Beyond the service distance: 1 point" in page.tab.inner_text("aside")
        assert page.tab.locator("img").count() == 0


def test_a_sweep_has_a_switch_and_names_that_keep_apart(browser, command, rng):
    places = rng.normal(size=(150, 2)) * rng.choice([0.3, 4], (150, 1)) + [48, 10]
    rows = "".join(f"Town {i},{lat},{lon}\n" for i, (lat, lon) in enumerate(places))
    Path("towns.csv").write_text("name,lat,lon\n" + rows)
    flags = ("-k", "1,3,40", "--max-distance", 1000, "--effort", 0, "--map", "m.html")
    found = command.json("sweep", "towns.csv", *flags)
    with Page(browser, "m.html") as page:
        assert page.tab.is_disabled("nav input >> nth=0")
        for i, k in ((2, 40), (1, 3)):
            page.show(f"k = {k}")
            x, y = metres(*np.transpose(found["centers"][i]))
            np.testing.assert_allclose([page.column("centers", c) for c in "xy"], [x, y])
            boxes = np.array(page.tab.evaluate(NAME_BOXES))
            apart = (boxes[:, None, 2:] <= boxes[:, :2]).any(axis=2)
            assert (apart | apart.T | np.eye(len(boxes), dtype=bool)).all()
            assert len(boxes) >= min(k, 15)


NAME_BOXES = """() => {
    const {frame} = Bokeh.index.roots[0], pen = document.createElement("canvas").getContext("2d");
    const names = Bokeh.documents[0].get_model_by_name("names").data_source.data;
    pen.font = "bold 12px sans-serif";
    return names.text.map((text, i) => {
        const x = frame.x_scale.compute(names.x[i]) + names.right[i];
        const y = frame.y_scale.compute(names.y[i]) + names.down[i];
        const half = pen.measureText(text).width / 2;
        return [x - half, y - 7, x + half, y + 7];
    });
}"""


def test_the_command_maps_costs_and_today(command):
    Path("towns.csv").write_text("name,x,y,depot\na,0,0,W\nb,1,0,W\nc,4,0,M\nd,9,1,M\n")
    Path("yards.csv").write_text("name,x,y\nW,0,1\nE,8,1\nM,4,1\n")
    Path("costs.csv").write_text(",W,E,M\na,1,9,9\nb,2,9,9\nc,9,3,1\nd,9,1,9\n")
    flags = ("--sites", "yards.csv", "--costs", "costs.csv", "--current", "depot", "-k", 2)
    assert command("solve", "towns.csv", *flags, "--rate", 10, "--map", "m.html") == 0, command.err
    html = Path("m.html").read_text(encoding="utf-8")
    (plan,), today = data_of(html)["plans"], data_of(html)["today"]
    places = [dict(zip(v["cells"][0], v["centers"], strict=True)) for v in (today, plan)]
    assert places == [{"W": [0, 1], "M": [4, 1]}, {"W": [0, 1], "E": [8, 1]}]
    assert f"saves {10 * (13 - 7)} ({6 / 13:.1%})" in html


def test_a_further_k_adds_few_bytes_to_the_page(rng):
    points = rng.random((10_000, 2))
    results = mwcore.sweep(points, [2, 3, 4], method=mwcore.Search(0))
    one, three = (len(some.map(points).html) for some in (results[:1], results))
    assert three - one < 2 * 4.5 * len(points)


def test_costs_are_mapped_at_the_places_given():
    result = mwcore.solve(COSTS, 2, distance="precomputed")
    sites = np.array([[0, 1], [8, 1], [4, 1]])
    data = data_of(result.map(LINE, sites=sites, site_names=["A", "B", "C"]).html)
    (plan,) = data["plans"]
    assert dict(zip(plan["cells"][0], plan["centers"], strict=True)) == {"A": [0, 1], "B": [8, 1]}
    assert plan["used"] == [0, 1]
    globe = data_of(result.map(LINE, sites=sites, distance="great_circle").html)
    np.testing.assert_allclose(
        globe["plans"][0]["centers"], np.transpose(metres(*sites[result.sites].T)), atol=1e-6
    )
    with pytest.raises(ValueError, match="sites has 4 rows, but the costs have 3 columns"):
        result.map(LINE, sites="points")


def test_money_may_send_a_point_past_its_nearest_center():
    sites = [[0, 0], [9, 1]]
    result = mwcore.solve(LINE, 2, sites=sites, handling_costs=[3, 0], circuity=1.2)
    colours = result.plot(LINE, Figure().subplots()).collections[0].get_facecolors()
    assert (colours == colours[0]).all(axis=1).tolist() == [True, True, False, False]


def test_a_result_knows_its_own_points_over_the_seeded_combinations():
    checked = 0
    for problem, points, sites in map(draws.priced, range(60)):
        if points is None:
            continue
        labels = np.arange(len(points)) % 3 - 1
        options = problem.options() | {"sites": sites, "k": None, "max_k": None, "goal": "sum"}
        result = mwcore.evaluate(points, [0, 1], labels, **options)
        np.testing.assert_array_equal(view_of(result, points).scene.labels, labels)
        assert not view_of(result, points[::-1]).own
        checked += 1
    assert checked > 10


def test_centers_are_named_after_the_rows_that_have_a_name():
    frame = pd.DataFrame(LINE, list("abcd"), ["x", "y"])
    result = mwcore.evaluate(frame, LINE[[0, 3]])
    maps = result.map(frame), result.map(frame, names=[None, "b", np.nan, "d"])
    names = [data_of(page.html)["plans"][0]["cells"][0] for page in maps]
    assert names == [["a", "d"], ["1 from b", "d"]]


def test_a_center_between_rows_says_how_far_and_a_bound_is_rounded_down():
    corners = np.array([[1, 0], [-1, 0], [0, 1], [0, -0.5]])
    result = mwcore.solve(corners, 1, distance="great_circle", weights=[1e6] * 4, certify=True)
    (plan,) = data_of(result.map(corners, names=["N", "S", "E", "W"]).html)["plans"]
    assert plan["cells"][0] == ["56 km from W"]
    loose = replace(result, lower_bound=299.9e6)
    assert "at least 299 million" in loose.map(corners).html


def send_tile(route):
    """Its colour tells which one it is."""
    z, x, y = map(int, route.request.url.removeprefix(TILE_SERVER).split("/"))
    Image.new("RGB", (256, 256), (x % 4 * 80, y % 4 * 80, z * 12)).save(png := BytesIO(), "png")
    route.fulfill(body=png.getvalue(), headers={"Access-Control-Allow-Origin": "*"})


def test_tiles_lie_under_their_places_and_the_scale_is_true(browser, tmp_path):
    def serve(route):
        send_tile(route) if serving else held.append(route)

    held, serving = [], False
    shops = np.array([[59.90, 10.70], [59.96, 10.82], [59.92, 10.79]])
    result = mwcore.solve(shops, 3, distance="great_circle")
    result.map(shops, tmp_path / "m.html", tiles=TILE_SERVER + "{z}/{x}/{y}", attribution=HOSTILE)
    with Page(browser, tmp_path / "m.html", serve) as page:
        assert len(page.column("names", "text")) == 3  # though no tile has come yet
        assert page.get("credit", "text.text") == HOSTILE
        serving = True
        for route in held:
            send_tile(route)
        page.tab.wait_for_function("Bokeh.index.roots[0].has_finished()")
        picture = Image.open(BytesIO(page.tab.screenshot())).convert("RGB")
        serving = False  # so that none is on its way when the page closes
        for place in ([59.951, 10.713], [59.912, 10.755], [59.905, 10.811]):
            east, north = metres(*place)
            seen = np.array(picture.getpixel(tuple(map(round, page.pixel(east, north)))))
            red, green, blue = (seen - 0.35 * 255) / 0.65  # from under the veil
            shares = 0.5 + np.array([east, -north]) / (2 * np.pi * 6378137)
            expected = np.floor(shares * 2 ** round(blue / 12)) % 4
            assert [round(red / 80), round(green / 80)] == expected.tolist()
        for zoomed in (False, True):
            if zoomed:
                before = page.get("scale", "range.end")
                page.point_at(*metres(59.96, 10.8))
                page.tab.mouse.wheel(0, -300)
                bar = "Bokeh.documents[0].get_model_by_name('scale')"
                page.tab.wait_for_function(f"{bar}.range.end < {before}")
            west, east = (page.pixel(*metres(59.94, longitude))[0] for longitude in (10.7, 10.8))
            per_pixel = page.get("scale", "range.end") / page.get("map", "inner_width")
            truly = 11119.5 * np.cos(np.radians(59.94))
            assert per_pixel * (east - west) == pytest.approx(truly, rel=2e-3)
            assert page.get("scale", "visible")


@pytest.mark.parametrize(
    ("land", "sea"), [((48, 11), (43, 5)), ((67, -178), (62, -178)), ((66, 175), (60, 178))]
)
def test_a_picture_has_land_where_there_is(land, sea):
    points = np.array([land, sea, (land[0], 179.5 if abs(land[1]) > 170 else 0)])
    ax = mwcore.solve(points, 1, distance="great_circle").plot(points, Figure().subplots())
    shapes = {patch.get_gid(): patch.get_path() for patch in ax.patches}
    rings = [Outline(ring) for ring in shapes["land"].to_polygons()]
    places = ax.collections[0].get_offsets()
    assert [any(ring.contains_point(place) for ring in rings) for place in places[:2]] == [
        True,
        False,
    ]
    assert "coasts" in shapes
    assert np.ptp(ax.get_xlim()) < 20


@pytest.mark.parametrize("distance", ["great_circle", mwcore.gauges.Ellipsoid(np.eye(2), [0.5, 0])])
def test_the_outline_lies_at_the_service_distance(distance):
    points = np.array([[60.0, 179], [61, -179]])
    result = mwcore.solve(points, 1, distance=distance, max_distance=1125, circuity=1.25)
    ax = result.plot(points, Figure().subplots())
    (outline,) = (patch.get_path().vertices for patch in ax.patches if patch.get_gid() == "reach")
    places = outline[:, ::-1] if distance == "great_circle" else outline
    np.testing.assert_allclose(mwcore.assign(places, result.centers, distance=distance)[1], 900)
