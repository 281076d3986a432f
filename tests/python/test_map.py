"""The map, in headless Chromium."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.path import Path as Outline
from playwright.sync_api import sync_playwright

import mwcore

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
HOSTILE = "</script><img src=x onerror=alert(1)>$$x$$@name"


class Page:
    """Fails on any error, dialog or request of the page."""

    def __init__(self, browser, path):
        self.tab = browser.new_page(viewport={"width": 1200, "height": 700}, offline=True)
        self.faults, address = [], Path(path).resolve().as_uri()
        self.tab.on("pageerror", self.faults.append)
        self.tab.on("dialog", self.faults.append)
        self.tab.on("console", lambda line: line.type == "error" and self.faults.append(line.text))
        own = (address, "data:", "blob:")
        self.tab.on("request", lambda r: r.url.startswith(own) or self.faults.append(r.url))
        self.tab.goto(address)
        self.frame = self.tab.frames[-1]
        self.frame.wait_for_selector("body[data-ready]")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.tab.close()
        assert self.faults == []

    def get(self, name, member):
        return self.frame.evaluate(f"Bokeh.documents[0].get_model_by_name('{name}').{member}")

    def point_at(self, x, y):
        self.tab.mouse.move(
            *self.tab.evaluate(
                """([x, y]) => {
                const {frame, el} = Bokeh.index.roots[0], box = el.getBoundingClientRect();
                return [box.x + frame.x_scale.compute(x), box.y + frame.y_scale.compute(y)];
            }""",
                [x, y],
            )
        )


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
    ]
    assert command("solve", "towns.csv", "--weight", "tonnes", *flags, "--map", "m.html") == 0
    with Page(browser, "m.html") as page:
        text = page.tab.inner_text("aside")
        assert all(fact in text for fact in ("W</script><img", "100.0%", "optimal: no plan"))
        assert sorted(page.get("points", "data_source.data.x")) == pytest.approx(
            [178, 179, 185, 188]
        )
        assert np.diff(page.get("points", "data_source.data.size")).max() < 0
        assert len(set(page.get("points", "data_source.data.colour"))) == 2
        assert page.get("lines", "data_source.data.x0.length") == 5
        assert page.get("coasts", "data_source.data.x.length") > 100
        for layer in ("lines", "unused", "reach"):
            page.tab.uncheck(f"#{layer}")
            assert page.get(layer, "visible") is False
        page.point_at(178, -17)
        page.tab.get_by_text(HOSTILE, exact=True).wait_for()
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
    result = mwcore.solve(points, 1, distance=distance, max_distance=900)
    ax = result.plot(points, Figure().subplots())
    (outline,) = (patch.get_path().vertices for patch in ax.patches if patch.get_gid() == "reach")
    places = outline[:, ::-1] if distance == "great_circle" else outline
    np.testing.assert_allclose(mwcore.assign(places, result.centers, distance=distance)[1], 900)
