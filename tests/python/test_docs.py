"""The manual's examples run, and its links lead somewhere."""

import re
import shlex
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "examples/README.md", *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda p: p.relative_to(ROOT).as_posix())


def blocks(text, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


def prose(page):
    text = page.read_text(encoding="utf-8")
    return re.sub(r"^```.*?^```", "", text, flags=re.MULTILINE | re.DOTALL)


def anchors(page):
    """Those that GitHub gives to the headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def commands(text):
    """The flags of each, and any file that takes its output."""
    lines = "".join(blocks(text, "sh")).replace("\\\n", "")
    pattern = r"\bmwcore ((?:solve|sweep|evaluate|compare) .*?)(?: > (\S+))?$"
    return re.findall(pattern, lines, re.MULTILINE)


def run_page(text, command):
    """Returns what each command printed."""
    shutil.copytree(ROOT / "examples", "examples")
    exec("\n".join(blocks(text, "python")), {})
    pyplot.close("all")
    command.capsys.readouterr()
    printed = []
    for flags, saved in commands(text):
        if flags.endswith("--help"):
            with pytest.raises(SystemExit, match=r"^0$"):
                command(*shlex.split(flags))
            command.capsys.readouterr()
            continue
        assert command(*shlex.split(flags)) == 0, command.err
        if saved:
            Path(saved).write_text(command.out)
        else:
            printed.append(command.out)
    return printed


def check_study(text, printed):
    """Each quoted line was printed, and the totals are those of a recount from the files."""
    assert len(commands(text)) <= 5
    for quoted, output in zip(blocks(text, "text"), printed, strict=True):
        for line in quoted.splitlines():
            assert any(own.startswith(line) for own in output.splitlines()), line
    assert Path("examples/study.txt").read_text().split("\n", 1)[1] in text
    assert Path("study.xlsx").exists()
    assert "Depot study" in Path("study.html").read_text(encoding="utf-8")

    customers = pd.read_csv("examples/customers.csv")
    depots = pd.read_csv("examples/depots.csv", index_col="name")
    a, b = (np.radians(t[["latitude", "longitude"]].to_numpy()) for t in (customers, depots))
    sines = np.sin((a[:, None] - b) / 2) ** 2
    haversine = sines[..., 0] + np.outer(np.cos(a[:, 0]), np.cos(b[:, 0])) * sines[..., 1]
    km = 1.2 * 2 * 6371.0088 * np.arcsin(np.sqrt(haversine))
    prices = pd.DataFrame(0.11 * km + depots.handling.to_numpy(), columns=depots.index)

    def total(served):
        paid = prices.to_numpy()[customers.index, depots.index.get_indexer(served)]
        used = depots.index.isin(served)
        return customers.tons @ paid + depots.rent[used].sum() + depots.closing[~used].sum()

    opened, closed = (
        set(names.split(", ")) for names in re.findall(r"(?:opens|closes) \d+: (.*)", text)
    )
    chosen = sorted(set(customers.depot) - closed | opened)
    today, plan = total(customers.depot), total(prices[chosen].idxmin(axis=1))
    assert f"{today:,.0f}  {plan:,.0f}   {today - plan:,.0f}" in text
    assert f"least at {len(chosen)} depots" in text


@each_page
def test_page(page, command):
    text = page.read_text(encoding="utf-8")
    printed = run_page(text, command)
    if page.name == "facility-location.md":
        check_study(text, printed)
    compiled = "".join(path.read_text() for path in (ROOT / "tests").glob("*/*.[ch]pp"))
    assert all(block in compiled for block in blocks(text, "cpp"))


@each_page
def test_links(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose(page)):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"
