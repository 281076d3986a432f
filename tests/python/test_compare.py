"""`mwcore compare`, on files that were written apart."""

import json
from pathlib import Path

import numpy as np
import pytest
from python_calamine import CalamineWorkbook
from scipy.spatial.distance import cdist

# Of a release before `compare`: points at 0, 1, 3, 10 and 14 with weights 1, 2, 3, 4 and 10.
EARLIER = {
    "format_version": 1,
    "k": 2,
    "objective": 23.0,
    "penalized_objective": 53.0,
    "centers": [[1.0], [14.0]],
    "loads": [6.0, 14.0],
    "mean_distances": [7 / 6, 16 / 14],
    "max_distances": [2.0, 4.0],
    "status": "converged",
    "site_costs": [10.0, 20.0],
    "weight": "w",
    "distance": "l2",
    "standardized": False,
    "rows": 5,
}


@pytest.fixture
def save(command, rng):
    points, weights = rng.lognormal(0, 1.5, (60, 2)), rng.lognormal(0, 1, 60)
    np.savetxt("p.csv", np.c_[points, weights], delimiter=",", header="x,y,w", comments="")

    def save(name, *flags, encoding="utf-8"):
        saved = command.json(flags[0], "p.csv", "--weight", "w", *flags[1:])
        Path(name).write_text(json.dumps(saved) + "\r\n", encoding=encoding)
        return saved

    save.points, save.weights = points, weights
    return save


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_shares_are_exact_at_scales_far_apart(command, save, encoding):
    saved = [save(f"{k}.json", "solve", "-k", k, encoding=encoding) for k in (1, 55, 60)]
    answer = command.json("compare", "1.json", "55.json", "60.json")
    assert command.err == ""
    assert len(answer["bands"]) == 6
    for row, plan in zip(answer["scenarios"], saved, strict=True):
        distances = cdist(save.points, plan["centers"]).min(1)
        total = distances @ save.weights
        assert (row["name"], row["centers"]) == (str(plan["k"]), plan["k"])
        assert [row["total"], row["change"], row["mean_distance"], row["max_distance"]] == (
            pytest.approx(
                [total, total - saved[0]["objective"], total / save.weights.sum(), distances.max()]
            )
        )
        for radius in answer["bands"]:
            share = np.average(distances <= radius, weights=save.weights)
            assert row[f"within_{radius:g}"] == pytest.approx(share)


def test_a_band_that_was_not_saved_is_blank(command, save):
    centers = save("a.json", "solve", "-k", 2, "--bands", 1.23)["centers"]
    save("b.json", "solve", "-k", 2)
    a, b = command.json("compare", "a.json", "b.json", "--bands", "1.23,12345")["scenarios"]
    near = cdist(save.points, centers).min(1) <= 1.23
    assert a["within_1.23"] == pytest.approx(np.average(near, weights=save.weights))
    assert (b["within_1.23"], b["within_12345"]) == (None, 1)
    assert "note: 'b' did not record" in command.err
    assert command.err.endswith("--bands 1.23\n")


def test_a_sweep_gives_a_scenario_for_each_k(command, save):
    flags = ["--capacity", 0.6 * save.weights.sum(), "--split", "--sites", "points"]
    saved = save("s.json", "sweep", "-k", "1:3", *flags)
    rows = command.json("compare", "s.json", "--report", "r.xlsx")["scenarios"]
    assert [row["name"] for row in rows] == ["s, k = 1", "s, k = 2", "s, k = 3"]
    assert [row["total"] for row in rows] == saved["penalized_objective"]
    assert rows[0]["status"] == "infeasible"
    assert [row["change"] for row in rows] == [None, 0, rows[2]["total"] - rows[1]["total"]]
    cells = CalamineWorkbook.from_path("r.xlsx").get_sheet_by_name("Summary").to_python()
    totals = next(row for row in cells if row[0] == "Total cost")
    assert totals[1:4] == ["", *map(pytest.approx, saved["penalized_objective"][1:])]


def test_the_json_of_an_earlier_release(command):
    Path("old.json").write_text(json.dumps(EARLIER))
    Path("pallets.json").write_text(json.dumps(EARLIER | {"loads": [1.0, 2.0]}))
    assert command("compare", "old.json", "pallets.json", "--bands", "2,5") == 0
    assert command.out.splitlines() == [
        "                         old    pallets",
        "transport cost            23         23",
        "site cost                 30         30",
        "total cost                53         53",
        "change                     0          0",
        "change in percent       0.0%       0.0%",
        "centers                    2          2",
        "mean distance           1.15",
        "greatest distance          4          4",
        "limits broken              0          0",
        "served within 2",
        "served within 5       100.0%     100.0%",
        "status             converged  converged",
    ]


def test_costs_that_an_earlier_release_did_not_tell_apart_are_blank(command):
    Path("old.json").write_text(json.dumps(EARLIER | {"unserved": 0.2, "penalized_objective": 60}))
    assert command("compare", "old.json") == 0
    assert "\npenalty for centers\nunserved cost\n" in command.out


def test_a_file_alone_is_set_against_its_today(command):
    Path("p.csv").write_text("name,x,depot\na,0,a\nb,1,a\nc,2,a\n")
    flags = ["--columns", "x", "--sites", "points", "--current", "depot", "-k", 1]
    Path("plan.json").write_text(json.dumps(command.json("solve", "p.csv", *flags)))
    rows = command.json("compare", "plan.json")["scenarios"]
    assert [(row["name"], row["total"]) for row in rows] == [("today", 3), ("plan", 2)]


def test_unlike_files_get_a_warning(command, save):
    save("a.json", "solve", "-k", 1, "--distance", "l1", "--rate", 2)
    Path("old").mkdir()
    Path("old/a.json").write_text(json.dumps(EARLIER))
    assert command("compare", "a.json", "old/a.json") == 0
    assert command.err.count("warning: 'a.json' and 'old/a.json'") == 3


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        ("k = 3 for 5 rows", "is not JSON"),
        ("[1, 2]", "not a result"),
        ('{"type": "FeatureCollection"}', "not a result"),
        ('{"format_version": 1, "scenarios": []}', "not a result"),
        (json.dumps(EARLIER | {"loads": "many"}), "not a result"),
        (json.dumps(EARLIER | {"format_version": 2}), "upgrade mwcore"),
    ],
)
def test_other_files_are_refused(command, content, cause):
    Path("x.json").write_text(content)
    assert cause in command.error("compare", "x.json")
