"""--sites, --site-cost and --costs, against enumeration."""

import csv
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.distance import cdist

RANDOM = np.random.default_rng(15)
POINTS, SITES = RANDOM.uniform(0, [100, 900], (9, 2)), RANDOM.uniform(0, [100, 900], (5, 2))
WEIGHTS, RENTS = RANDOM.integers(11, 19, 9), RANDOM.integers(200, 2000, 5)
ROADS = RANDOM.integers(20, 99, (9, 5)).astype(float)
ROADS[[0, 0, 3, 7], [0, 4, 2, 1]] = np.inf
SHOPS, DEPOTS = [f"Shop {i}" for i in range(9)], [f"Depot {j}" for j in range(5)]
SPLIT = "from,to,km\nA,N,1\nB,S,2\nC,S,3\n"


def save(name, rows, delimiter=","):
    with Path(name).open("w", newline="") as stream:
        csv.writer(stream, delimiter=delimiter).writerows(rows)


def load(name):
    return list(csv.DictReader(Path(name).read_text().splitlines()))


def best(costs, k=None, rents=None, fixed=()):
    count = costs.shape[1]
    rents = np.zeros(count) if rents is None else rents
    sizes = range(1, count + 1) if k is None else [k]
    choices = [list(c) for n in sizes for c in combinations(range(count), n) if {*fixed} <= {*c}]
    return min((WEIGHTS @ costs[:, c].min(axis=1) + rents[c].sum(), c) for c in choices)


def pairs(shops=SHOPS, depots=DEPOTS):
    return [(shops[i], depots[j], ROADS[i, j]) for i, j in np.argwhere(np.isfinite(ROADS))][::-1]


def matrix(rows, columns, costs, corner=""):
    cells = [[f"{c:g}".replace("inf", "") for c in row] for row in costs]
    return [[corner, *columns], *([name, *row] for name, row in zip(rows, cells, strict=True))]


@pytest.fixture(autouse=True)
def files(command):
    save("in.csv", [["name", "x", "y", "w"], *zip(SHOPS, *POINTS.T, WEIGHTS, strict=True)])
    save("sites.csv", [["name", "rent", "x", "y"], *zip(DEPOTS, RENTS, *SITES.T, strict=True)])
    save("roads.csv", [["origin", "destination", "km"], *pairs()])


SOLVE = ("solve", "in.csv", "--weight", "w")
RENTED = ("--sites", "sites.csv", "--site-cost", "rent")
BY_ROAD = ("--costs", "roads.csv")


@pytest.mark.parametrize("k", [None, 2])
@pytest.mark.parametrize("how", [(), ("--standardize",), BY_ROAD])
def test_sites_with_costs(command, k, how):
    scale = POINTS.std(axis=0, ddof=1) if "--standardize" in how else 1
    total, chosen = best(
        ROADS if how == BY_ROAD else cdist(POINTS / scale, SITES / scale), k, RENTS
    )
    found = command.json(*SOLVE, *RENTED, *how, *(("-k", k) if k else ()))
    assert found["penalized_objective"] == pytest.approx(total)
    assert found["sites"] == [DEPOTS[j] for j in chosen]
    assert found["centers"] == SITES[chosen].tolist()
    assert found["site_costs"] == RENTS[chosen].tolist()
    assert sorted(found["sites"] + found["unused_sites"]) == DEPOTS


def test_points_as_sites(command):
    total, chosen = best(cdist(POINTS, POINTS), rents=WEIGHTS, k=3)
    found = command.json(*SOLVE, "-k", 3, "--sites", "points", "--site-cost", "w")
    assert found["penalized_objective"] == pytest.approx(total)
    assert found["sites"] == [SHOPS[i] for i in chosen]


@pytest.mark.parametrize("numeric", [False, True])
@pytest.mark.parametrize("form", ["swapped", "reversed", "bare", "unknown", "matrix", "transposed"])
def test_forms_of_costs(command, form, numeric):
    shops, depots = (range(9), range(100, 105)) if numeric else (SHOPS, DEPOTS)
    save("in.csv", [["id", "w"], *zip(shops, WEIGHTS, strict=True)])
    rows = pairs(shops, depots)
    forms = {
        "swapped": [["Total_Miles", "DestinationID", "OriginID"], *(row[::-1] for row in rows)],
        "reversed": [["from", "to", "km"], *((b, a, c) for a, b, c in rows)],
        "bare": rows,
        "unknown": [["a", "b", "c"], *rows, rows[0]],
        "matrix": matrix(shops, depots, ROADS, "customer"),
        "transposed": matrix(depots, shops, ROADS.T),
    }
    save("roads.csv", forms[form], ";" if numeric else ",")
    total, chosen = best(ROADS, 2)
    found = command.json(*SOLVE, *BY_ROAD, "-k", 2)
    assert found["objective"] == total
    assert sorted(found["sites"]) == [str(depots[j]) for j in chosen]


def test_several_costs_need_a_flag(command):
    save("roads.csv", [["from", "to", "distance", "duration"], *((*r, 2 * r[2]) for r in pairs())])
    assert "distance, duration could be the cost" in command.error(*SOLVE, *BY_ROAD, "-k", 2)
    found = command.json(*SOLVE, *BY_ROAD, "-k", 2, "--cost", "duration")
    assert found["objective"] == 2 * best(ROADS, 2)[0]


def test_direction(command):
    Path("roads.csv").write_text(",A,B\nA,0,1\nB,5,0\n")
    assert command.json("solve", *BY_ROAD, "-k", 1)["sites"] == ["B"]
    assert "differ by direction" in command.err
    assert command.json("solve", *BY_ROAD, "-k", 1, "--points-are", "destinations")["sites"] == [
        "A"
    ]


@pytest.mark.parametrize("fixed", ["name\nDepot 0\nDepot 4\n", "n,site\n1,Depot 0\n2,Depot 4\n"])
def test_fixed_by_name(command, fixed):
    Path("fixed.csv").write_text(fixed)
    found = command.json(*SOLVE, *BY_ROAD, *RENTED, "-k", 3, "--fixed", "fixed.csv")
    assert found["penalized_objective"] == best(ROADS, 3, RENTS, fixed=(0, 4))[0]
    assert found["sites"][:2] == ["Depot 0", "Depot 4"]


@pytest.mark.parametrize("how", [RENTED, BY_ROAD, RENTED + BY_ROAD])
def test_outputs(command, how):
    outputs = ("--centers", "c.csv", "--assignments", "a.csv", "--all-sites", "s.csv")
    found = command.json(*SOLVE, *how, "-k", 2, *outputs)
    assert [row["site"] for row in load("c.csv")] == found["sites"]
    assert all(row["site"] == found["sites"][int(row["center"])] for row in load("a.csv"))
    assert [row["site"] for row in load("s.csv") if row["used"] == "no"] == found["unused_sites"]
    again = command.json(*SOLVE, *how, "-k", 2, "--fixed", "c.csv")
    assert again["sites"] == found["sites"]
    assert again["objective"] == pytest.approx(found["objective"])


@pytest.mark.parametrize("how", [(), BY_ROAD])
def test_summary_and_plot(command, how):
    chosen = best(ROADS if how else cdist(POINTS, SITES), 2, RENTS)[1]
    assert command(*SOLVE, *RENTED, *how, "-k", 2, "--plot", "map.svg") == 0, command.err
    assert f"site costs {RENTS[chosen].sum()}, total" in command.out
    unused = ", ".join(name for j, name in enumerate(DEPOTS) if j not in chosen)
    assert f"unused, 3 of 5 sites: {unused}" in command.out
    assert all(text in Path("map.svg").read_text() for text in ("unused", DEPOTS[chosen[0]]))


def test_sweep_goes_on_after_an_infeasible_k(command):
    Path("roads.csv").write_text(SPLIT)
    found = command.json("sweep", *BY_ROAD, "-k", "1:2", "--centers", "c.csv", "--plot", "k.svg")
    assert (found["objective"], found["sites"]) == ([None, 6], [None, ["N", "S"]])
    assert "A (line 2)" in command.err
    assert [row["k"] for row in load("c.csv")] == ["2", "2"]
    assert command("sweep", *BY_ROAD, "-k", "1:2") == 0
    assert command.out.splitlines()[3].split() == ["1", "infeasible"]


def test_weightless_point_out_of_reach(command):
    Path("roads.csv").write_text(SPLIT)
    Path("in.csv").write_text("name,w\nA,0\nB,1\nC,1\n")
    assert command.json(*SOLVE, *BY_ROAD, "-k", 1, "--assignments", "a.csv")["objective"] == 5
    assert [row["site"] for row in load("a.csv")] == ["", "S", "S"]


@pytest.mark.parametrize(
    ("costs", "flags", "message"),
    [
        (SPLIT + "A,N,7\n", (), "lines 2 and 5 give different costs from A to N"),
        (SPLIT + "A,S,-1\n", (), "line 5, column 3: '-1' is not a cost"),
        (SPLIT + "D,S,1\n", (), "of roads.csv but not in in.csv: D"),
        (SPLIT.replace("C,", "E,"), (), "in in.csv but not among the points of roads.csv: C"),
        (SPLIT, ("--sites", "sites.csv"), "not among the sites of roads.csv: Depot 0"),
        (",N,S\nA,,\nB,1,2\nC,inf,NA\n", (), "for A (line 2) and C (line 4)"),
        (",N,N\nA,1,1\nB,1,2\nC,1,1\n", (), "more than once: N"),
        (SPLIT, ("--fixed", "bare.csv"), "--fixed-no-header"),
        (SPLIT, ("--standardize",), "does not apply to --costs"),
        (SPLIT, ("--site-cost", "w"), "needs --sites"),
        (SPLIT, ("--plot", "map.png"), "--plot needs coordinates"),
    ],
)
def test_refusals(command, costs, flags, message):
    Path("roads.csv").write_text(costs)
    Path("in.csv").write_text("name\nA\nB\nC\n")
    Path("bare.csv").write_text("N\nS\n")
    assert message in command.error("solve", "in.csv", *BY_ROAD, "-k", 2, *flags)
