"""Limits on the command line. The places lie on a line, so the answers are plain."""

from pathlib import Path

import pandas as pd
import pytest


@pytest.fixture(autouse=True)
def files(command):
    Path("towns.csv").write_text("name,x,y,people,tonnes\nA,0,0,9,4\nB,1,0,1,4\nC,10,0,9,2\n")
    Path("yards.csv").write_text("name,x,y,room\nWest,0,0,6\nEast,10,0,9\nFar,50,0,99\n")
    Path("old.csv").write_text("name,x,y,room\nWest,0,0,4\n")
    Path("roads.csv").write_text(",West,East,Far\nA,0,10,50\nB,1,9,49\nC,10,0,40\n")


TOWNS = ["solve", "towns.csv", "--columns", "x,y", "--weight", "people", "--demand", "tonnes"]


@pytest.mark.parametrize("costs", [[], ["--costs", "roads.csv"]])
def test_shares_are_shown_and_written(command, costs):
    flags = [*TOWNS, *costs, "-k", 2, "--sites", "yards.csv", "--capacity", "room", "--split"]
    assert command(*flags, "--assignments", "a.csv", "--centers", "c.csv") == 0, command.err
    assert "100.0%" in command.out
    assert "44.4%" in command.out
    assert "1 row is shared" in command.out
    assert pd.read_csv("a.csv")[["name", "site", "share", "distance"]].to_numpy().tolist() == [
        ["A", "West", 1, 0],
        ["B", "West", 0.5, 1],
        ["B", "East", 0.5, 9],
        ["C", "East", 1, 0],
    ]
    centers = pd.read_csv("c.csv")[["load", "capacity", "max_distance"]]
    assert centers.to_numpy().tolist() == [[6, 6, 1], [4, 9, 9]]
    facts = command.json(*flags)
    assert (facts["objective"], facts["capacities"]) == (5, [6, 9])
    assert facts["mean_distances"] == pytest.approx([0.5 / 9.5, 4.5 / 9.5])
    assert facts["shares"][1] == {"line": 3, "center": 1, "share": 0.5}


def test_the_fewest_centers(command):
    assert command.json(*TOWNS, "--capacity", 5)["k"] == 3
    assert command.json(*TOWNS, "--max-distance", 4)["k"] == 2
    assert command.json(*TOWNS, "--max-distance", 6)["centers"][0] == pytest.approx(
        [4, 0], abs=1e-3
    )
    assert command.json("solve", "--costs", "roads.csv", "--max-distance", 5)["k"] == 2


def test_fixed_centers_with_limits_of_their_own(command):
    facts = command.json(*TOWNS, "--fixed", "old.csv", "--capacity", "room", "-k", 2)
    assert (facts["capacities"], facts["loads"]) == ([4, None], [4, 6])
    assert "only the fixed centers have a capacity" in command.err
    facts = command.json(*TOWNS, "--fixed", "old.csv", "--fixed-capacity", "room", "--capacity", 5)
    assert facts["capacities"] == [4, 5, 5]
    both = ["--fixed", "old.csv", "--sites", "yards.csv", "--capacity", "room", "-k", 2]
    assert command.json(*TOWNS, *both)["capacities"] == [4, 9]
    assert command.json(*TOWNS, *both, "--costs", "roads.csv")["capacities"] == [6, 9]


def test_a_sweep_reports_an_infeasible_k(command):
    facts = command.json("sweep", *TOWNS[1:], "-k", "1:3", "--capacity", 6, "--min-load", 1)
    assert facts["status"] == ["infeasible", "converged", "converged"]
    assert "the demand is 10, but 1 center can serve at most 6" in command.err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--capacity", 3], "demand of A (line 2) and B (line 3) is up to 4, above"),
        (["--capacity", "room"], "--capacity needs a number, or --sites or --fixed"),
        (["--sites", "yards.csv", "--capacity", "size"], "there is no column 'size'"),
        (["--split"], "--split needs --capacity"),
        (["--sites", "yards.csv", "--max-distance", 0], "no site within 0 for B (line 3)"),
    ],
)
def test_errors(command, flags, message):
    assert message in command.error(*TOWNS, *flags)
