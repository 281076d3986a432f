"""`--report`: what the workbook says, and how it is laid out."""

import sys
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from python_calamine import CalamineWorkbook
from scipy.spatial.distance import cdist

BANDS = (15, 40)
COSTS = ["Transport cost", "Handling cost", "Site cost", "Penalty for centers", "Unserved cost"]


class Report:
    """As a reader sees it that computes no formula."""

    def __init__(self, path="r.xlsx"):
        book = CalamineWorkbook.from_path(path)
        self.sheets = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
        self.summary = {row[0]: row[1:] for row in self.sheets["Summary"]}
        self.text = "\n".join(" ".join(map(str, row)) for row in self.sheets["Summary"])

    def table(self, name):
        """Its rows, and those that stand below them."""
        header, *rows = self.sheets[name]
        end = next((i for i, row in enumerate(rows) if set(row) == {""}), len(rows))
        return pd.DataFrame(rows[:end], columns=header), pd.DataFrame(
            rows[end + 1 :], columns=header
        )


class Study:
    """Made-up customers, and eight sites of which the first three serve them today."""

    def __init__(self, seed):
        rng = np.random.default_rng(seed)
        self.points, self.sites = rng.uniform(0, 100, (40, 2)), rng.uniform(0, 100, (8, 2))
        self.tons, self.pallets = rng.lognormal(2, 0.8, (2, 40))
        self.rate, self.price = rng.uniform(1, 3, 40), rng.uniform(60, 300, 40)
        self.rent, self.handling = rng.uniform(500, 2000, 8), rng.uniform(0, 9, 8)
        self.closing = rng.uniform(100, 400, 8) * (np.arange(8) < 3)
        self.today = np.eye(8)[np.arange(40) % 3]
        self.capacity = round(self.pallets.sum() / 3.2)
        points = {
            "name": [f"c{i}" for i in range(40)],
            "x": self.points[:, 0],
            "y": self.points[:, 1],
        }
        points |= {"tons": self.tons, "pallets": self.pallets, "rate": self.rate}
        points |= {"price": self.price, "depot": [f"s{i % 3}" for i in range(40)]}
        pd.DataFrame(points).to_csv("points.csv", index=False)
        sites = {"name": [f"s{j}" for j in range(8)], "x": self.sites[:, 0], "y": self.sites[:, 1]}
        sites |= {"rent": self.rent, "handling": self.handling, "closing": self.closing}
        sites["status"] = [
            "must stay",
            "exists",
            "excluded" if seed % 2 else "exists",
            *["candidate"] * 5,
        ]
        pd.DataFrame(sites).to_csv("sites.csv", index=False)
        self.flags = (
            "points.csv --columns x,y --weight tons --demand pallets --rate rate --circuity 1.2 "
            "--sites sites.csv --site-cost rent --handling-cost handling --closing-cost closing "
            f"--site-status status --current depot --capacity {self.capacity} "
            "--unserved-cost price --bands 15,40 --report r.xlsx"
        ).split()

    def recount(self, shares, used, penalty=0):
        """The summary's lines, for these shares of each point at each site."""
        distances, tons = 1.2 * cdist(self.points, self.sites), shares * self.tons[:, None]
        lost = self.tons * (shares.sum(1) == 0)
        costs = [
            (tons * distances * self.rate[:, None]).sum(),
            self.pallets @ shares @ self.handling,
            self.rent[used].sum() + np.delete(self.closing, used).sum(),
            penalty * len(used),
            lost @ self.price,
        ]
        return {
            **dict(zip(COSTS, costs, strict=True)),
            "Total cost": sum(costs),
            "Centers": len(used),
            "Mean distance": (tons * distances).sum() / tons.sum(),
            "Greatest distance": distances[shares > 0].max(),
            "Weight unserved (tons)": lost.sum(),
            "Limits broken": (self.pallets @ shares > self.capacity * (1 + 1e-9)).sum(),
            **{f"Served within {r}": tons[distances <= r].sum() / self.tons.sum() for r in BANDS},
        }


def plan_of(report):
    """Only who serves whom is taken from the report."""
    rows, shares = report.table("Assignments")[0], np.zeros((40, 8))
    for _, row in rows[rows["Center"] != ""].iterrows():
        shares[int(row["Name"][1:]), int(row["Center's name"][1:])] = row.get("Share", 1)
    return shares, [int(name[1:]) for name in report.table("Centers")[0]["Name"]]


def figures(report, label):
    rows = [row[1:] for row in report.sheets["Summary"] if row[0] == label]
    return next((row for row in rows if not isinstance(row[0], str)), [0, 0, 0])


@pytest.mark.parametrize("seed", range(6))
def test_each_total_equals_a_recount(command, seed):
    study, penalty = Study(seed), 150 * (seed % 3 == 1)
    how = [["solve"], ["solve", "--penalty", penalty], ["sweep", "-k", "2:4"]][seed % 3]
    assert command(*how, *study.flags, *["--split"] * (seed > 2)) == 0, command.err
    report = Report()
    shares, used = plan_of(report)
    today, plan = (
        study.recount(study.today, [0, 1, 2], penalty),
        study.recount(shares, used, penalty),
    )
    for label in plan:
        expected = [today[label], plan[label], plan[label] - today[label]]
        assert figures(report, label)[:3] == pytest.approx(expected), label
    saving = today["Total cost"] - plan["Total cost"]
    assert report.summary["Saving"][1] == pytest.approx(saving)

    for name, figure, served, sites in (
        ("Centers", plan, shares, used),
        ("Centers today", today, study.today, [0, 1, 2]),
    ):
        rows, below = report.table(name)
        assert rows["Load"].tolist() == pytest.approx(study.pallets @ served[:, sites])
        assert rows["Site cost"].tolist() == pytest.approx(study.rent[sites])
        for heading in ("Weight (tons)", "Load", *COSTS[:3], "Total cost"):
            assert below[heading][0] == pytest.approx(rows[heading].sum())
        for heading in ("Mean distance", "Greatest distance", *COSTS[:2]):
            assert below[heading][0] == pytest.approx(figure[heading])
        *parts, total = below["Total cost"]
        assert [sum(parts) if parts else total, total] == pytest.approx([figure["Total cost"]] * 2)

    rows = report.table("Assignments")[0]
    for heading in ("Transport cost", "Handling cost", "Unserved cost"):
        assert np.sum(rows.get(heading, 0)) == pytest.approx(plan[heading])
    assert rows["Weight (tons)"].sum() == pytest.approx(study.tons.sum())
    assert rows["Cost today"].sum() == pytest.approx(sum(today[kind] for kind in COSTS[:2]))
    assert rows["Center today"].tolist() == rows["depot"].tolist()
    moving = (shares * (1 - study.today)).sum(1)
    assert set(rows["Name"][rows["Moves"] == "yes"]) == {f"c{i}" for i in np.flatnonzero(moving)}
    assert (rows["Moves"] == "no longer served").sum() == (shares.sum(1) == 0).sum()
    assert figures(report, "    of which closing sites")[1] == pytest.approx(
        np.delete(study.closing, used).sum()
    )
    assert figures(report, "Points that move")[0] == np.count_nonzero(moving)
    assert figures(report, "Weight that moves (tons)")[0] == pytest.approx(moving @ study.tons)
    for label, sites in (("Opened", set(used) - {0, 1, 2}), ("Closed", {0, 1, 2} - set(used))):
        names = report.summary[f"{label}: {len(sites)}"][0].split("; ")
        assert set(names) == ({f"s{j}" for j in sites} or {"none"})

    rows, below = report.table("Coverage")
    for when, figure in (("", plan), (" today", today)):
        within = [figure[f"Served within {radius}"] for radius in BANDS]
        assert rows[f"Share served{when}"].tolist() == pytest.approx(within)
        *parts, total = [
            *rows[f"Weight in this band{when} (tons)"],
            *below[f"Weight in this band{when} (tons)"],
        ]
        assert [sum(parts), total] == pytest.approx([study.tons.sum()] * 2)
    assert len(report.table("Limits broken")[0]) == today["Limits broken"] > 0

    if how[0] == "sweep":
        rows = report.table("Sweep")[0].set_index("Centers")
        assert f"k = {len(used)}, which has the lowest total cost" in report.text
        assert rows["Total cost"].min() == pytest.approx(plan["Total cost"])
        assert rows["Saving on today"][len(used)] == pytest.approx(saving)


def test_the_report_of_a_given_network(command):
    study = Study(0)
    assert command("evaluate", *study.flags) == 0, command.err
    report = Report()
    for label, value in study.recount(study.today, [0, 1, 2]).items():
        assert figures(report, label)[0] == pytest.approx(value), label
    assert report.summary["Points"][0] == "points.csv"
    assert all(line.split(": ", 2)[2] in report.text for line in command.err.splitlines())


def test_text_stays_text(command):
    Path("p.csv").write_text(
        'name,x,y,=id,zip\n=1+1,0,0,"=HYPERLINK(""x"")",01234\n007,1,0,#N/A,00501\n@b,9,9,a\x01,10001\n'
    )
    flags = [
        "--columns",
        "x,y",
        "-k",
        2,
        "--sites",
        "points",
        "--title",
        "=A1",
        "--report",
        "r.xlsx",
    ]
    assert command("solve", "p.csv", *flags) == 0, command.err
    book = openpyxl.load_workbook("r.xlsx")
    assert {cell.data_type for page in book for row in page for cell in row} == {"s", "n"}
    assert book["Summary"]["A1"].value == "=A1"
    rows = Report().table("Assignments")[0]
    assert rows["Name"].tolist() == ["=1+1", "007", "@b"]
    assert rows["zip"].tolist() == ["01234", "00501", "10001"]
    assert rows["=id"].tolist()[:2] == ['=HYPERLINK("x")', "#N/A"]


def test_the_layout_and_that_it_needs_no_pandas(command, monkeypatch):
    Path("p.csv").write_text("name,lat,lon,tons\na,50,8,1234567890.5\nb,51,9,7e8\nc,40,-3,9e8\n")
    with monkeypatch.context() as patch:
        patch.setitem(sys.modules, "pandas", None)
        assert command("solve", "p.csv", "--weight", "tons", "-k", 2, "--report", "r.xlsx") == 0
    book = openpyxl.load_workbook("r.xlsx")
    assert book.sheetnames == ["Summary", "Centers", "Assignments", "Coverage"]
    for page in book.worksheets[1:]:
        assert (page.freeze_panes[1:], page.print_title_rows) == ("2", "$1:$1")
        assert page.sheet_properties.pageSetUpPr.fitToPage
    page = book["Centers"]
    assert page.auto_filter.ref.endswith("3")  # without the total
    columns = {column[0].value: column for column in page.columns}
    assert "Mean distance (km)" in columns
    total = columns["Transport cost (tons \u00d7 km)"][-1]
    assert total.number_format == "#,##0"
    assert page.column_dimensions[total.column_letter].width > len(f"{total.value:,.0f}") + 1


def test_a_sweep_without_a_plan(command):
    Path("p.csv").write_text("x,y\n0,0\n10,0\n20,0\n")
    flags = ["-k", "1:2", "--max-distance", 1, "--report", "r.xlsx"]
    assert command("sweep", "p.csv", *flags) == 0, command.err
    report = Report()
    assert list(report.sheets) == ["Summary", "Sweep"]
    assert report.table("Sweep")[0]["Status"].tolist() == ["infeasible"] * 2


def test_a_pair_without_a_route(command):
    Path("p.csv").write_text("name,tons,depot\na,1,N\nb,3,N\nc,2,S\n")
    Path("t.csv").write_text("from,to,minutes\na,N,10\na,S,30\nb,S,20\nc,S,5\n")
    flags = ["--costs", "t.csv", "--weight", "tons", "--current", "depot", "--report", "r.xlsx"]
    assert command("solve", "p.csv", "-k", 2, *flags) == 0, command.err
    report = Report()
    assert report.summary["Total cost (tons \u00d7 minutes)"][:3] == ["infinite", 80, ""]
    assert report.table("Assignments")[0]["Distance today (minutes)"].tolist() == [
        10,
        "infinite",
        5,
    ]


def test_a_report_must_be_a_workbook(command):
    assert ".xlsx" in command.error("solve", "absent.csv", "--report", "r.pdf")
