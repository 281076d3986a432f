import csv
import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import mwcore
from mwcore._cli import solving
from mwcore.io._writing.assignments import Assignments

SHEET = "name,x,y,volume\na,0,0,3\nb,0,4,1\n,10,0,5\nd,10,3,1\n"
SOLVE = ("solve", "in.csv", "-k", 2, "--weight", "volume")


@pytest.fixture(autouse=True)
def sheet(command):
    Path("in.csv").write_text(SHEET)


def rows_of(path, **dialect):
    with Path(path).open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.reader(stream, **dialect))


def test_summary(command):
    assert command(*SOLVE) == 0
    assert "objective 7," in command.out
    assert [line.split() for line in command.out.splitlines()[-2:]] == [
        ["0", "0", "0", "4", "1.000", "4", "a"],
        ["1", "10", "0", "6", "0.500", "3", "d"],
    ]
    assert "columns x, y (not numeric: name); weight volume; distance l2" in command.err


def test_json(command):
    found = command.json(*SOLVE)
    assert found.pop("iterations") > 0
    assert found.pop("coverage")["shares"][-1] == 1
    assert found == {
        "breakdown": {"transport": 7, "handling": 0, "sites": 0, "penalty": 0, "unserved": 0},
        "violations": [],
        "in_money": False,
        "total_weight": 10,
        "mean_distance": 0.7,
        "greatest_distance": 4,
        "goal": "sum",
        "goal_value": 7,
        "unserved": 0,
        "unserved_lines": [],
        "silhouette": None,
        "k_candidates": [],
        "format_version": 1,
        "k": 2,
        "objective": 7,
        "penalized_objective": 7,
        "centers": [[0, 0], [10, 0]],
        "loads": [4, 6],
        "mean_distances": [1, 0.5],
        "max_distances": [4, 3],
        "nearest": ["a", "d"],
        "status": "converged",
        "columns": ["x", "y"],
        "weight": "volume",
        "distance": "l2",
        "standardized": False,
        "method": "search",
        "fixed": 0,
        "rows": 4,
        "dropped_lines": [],
    }


def test_sweep(command):
    flags = ("sweep", "in.csv", "-k", "1:3", "--columns", " X,3", "--distance", "l1")
    found = command.json(*flags, "--centers", "c.csv", "--plot", "cost.png")
    assert (found["k"], found["objective"]) == ([1, 2, 3], [27, 7, 3])
    assert [row[0] for row in rows_of("c.csv")] == list("k122333")
    assert Path("cost.png").read_bytes().startswith(b"\x89PNG")
    assert command(*flags) == 0
    assert command.out.splitlines()[-1].split()[:3] == ["3", "3", "4"]


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        (["--penalty", 2, "--max-k", 4], {"penalty": 2, "max_k": 4}),
        (["-k", 5, "--effort", 0, "--seed", 7], {"k": 5, "method": mwcore.Search(0), "seed": 7}),
        (
            ["-k", 3, "--method", "abdca", "--restarts", 2],
            {"k": 3, "method": "abdca", "restarts": 2},
        ),
        (["-k", 3, "--time-limit", 0, "--threads", 1], {"k": 3, "time_limit": 0}),
        ([], {}),
    ],
)
def test_flags_reach_the_solver(command, rng, flags, options):
    raw = rng.normal(size=(60, 3)) * [1, 50, 0.01] + 7
    np.save("raw.npy", raw)
    mean, deviation = raw.mean(axis=0), raw.std(axis=0, ddof=1)
    expected = mwcore.solve((raw - mean) / deviation, **options)
    found = command.json("solve", "raw.npy", "--standardize", *flags)
    assert (found["objective"], found["status"]) == (
        pytest.approx(expected.objective),
        expected.status,
    )
    np.testing.assert_allclose(found["centers"], expected.centers * deviation + mean, rtol=1e-6)


def test_tiny_and_constant_columns_are_standardised(command):
    Path("in.csv").write_text("1e-300,0.1\n2e-300,0.1\n3e-300,0.1\n")
    found = command.json("solve", "in.csv", "-k", 1, "--standardize")
    assert found["objective"] == pytest.approx(2)


def test_centers_come_back_as_fixed_ones(command):
    command.json("solve", "in.csv", "-k", 1, "--weight", "volume", "--centers", "old.csv")
    old = [float(cell) for cell in rows_of("old.csv")[1][1:3]]
    found = command.json(*SOLVE, "--fixed", "old.csv", "--standardize")
    assert (found["centers"][0], found["fixed"]) == (old, 1)


@pytest.mark.parametrize(("distance", "center"), [("great_circle", [50, 8]), ("l2", [8, 50])])
def test_fixed_columns_are_matched_by_meaning(command, distance, center):
    Path("geo.csv").write_text("lng,lat\n7,51\n9,49\n")
    Path("old.csv").write_text("site;Latitude;Longitude\nMain;50,0;8,0\n")
    found = command.json("solve", "geo.csv", "-k", 1, "--fixed", "old.csv", "--distance", distance)
    assert found["centers"] == [center]


def test_assignments_keep_the_rows_and_their_dialect(command):
    Path("in.csv").write_bytes(
        'Ort;x;Center\n"Köln; Süd";-1,50;007\nUlm;1.000,5;008\n'.encode("cp1252")
    )
    command.json("solve", "in.csv", "-k", 1, "--columns", "x", "--assignments", "out.csv")
    assert rows_of("out.csv", delimiter=";") == [
        ["Ort", "x", "Center", "center_2", "distance"],
        ["Köln; Süd", "-1,50", "007", "0", "501,0"],
        ["Ulm", "1.000,5", "008", "0", "501,0"],
    ]


def test_text_stays_text(command):
    names = ["=1+1", "@SUM(A1)", " +x", "-x", "\x1b[2Jred\x9b\u202e", r"$\frac{$"]
    rows = [f'"{name}",{i},{i * i}' for i, name in enumerate(names)]
    Path("in.csv").write_text("\n".join([r"name,=x,$\bad{y$", *rows]), encoding="utf-8")
    outputs = ["--centers", "c.csv", "--assignments", "a.csv", "--plot", "p.svg"]
    assert command("solve", "in.csv", "-k", 6, *outputs) == 0
    assert not set("\x1b\x9b\u202e") & set(command.out + command.err)
    assert [row[0] for row in rows_of("a.csv")[1:5]] == ["'" + name for name in names[:4]]
    assert not any(cell.lstrip()[:1] in "=+-@" for row in rows_of("c.csv") for cell in row)
    assert r"$\frac{$" in Path("p.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("ID,x\n7,1\n3,2", "'ID' looks like an id"),
        ("a,x\n1,1\n2,7\n3,2\n4,9", "'a' looks like an id"),
        ("n,x\na,7\nb,3\nTotal,10", "line 4 looks like a total"),
        ("x,Demand\n7,1\n3,2", "'Demand' looks like a weight"),
        ("lat,lon,pop\n7,1,5\n3,2,5", "'pop' looks like a weight but is not used"),
    ],
)
def test_doubtful_columns(command, content, warning):
    Path("in.csv").write_text(content)
    command.json("solve", "in.csv", "-k", 1)
    assert warning in command.err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["-k", 9], "only 4 rows"),
        (["-k", "two"], "-k"),
        (["-k", 1, "--penalty", 1], "not both"),
        (["--weight", "mass"], "no column 'mass', only name, x, y, volume"),
        (["--weight", "y", "--columns", "x,y"], "--weight"),
        (["--columns", "name,x"], "line 2, column 1"),
        (["--distance", "great_circle", "--columns", "x,y,volume"], "two columns"),
        (["--distance", "hamming"], "hamming"),
        (["--method", "dca", "--effort", 1], "--effort"),
        (["--fixed", "absent.csv"], "absent.csv: No such file"),
        (["--sheet", "a"], "--sheet does not apply"),
        (["--stand"], "unrecognized"),
    ],
)
def test_bad_flags(command, flags, message):
    assert message in command.error("solve", "in.csv", *flags)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--centers", "./in.csv"], "overwrite the input"),
        (["--assignments", "link.csv"], "overwrite the input"),
        (["--centers", "a.csv", "--assignments", "./a.csv"], "same file"),
        (["--centers", "absent/a.csv"], "cannot write absent/a.csv"),
        (["--centers", "."], "name of a file"),
        (["--centers", "a.xls"], "writes CSV"),
        (["--plot", "a.txt"], ".png"),
    ],
)
def test_a_bad_output_fails_before_the_solve(command, monkeypatch, flags, message):
    (os.link if os.name == "nt" else os.symlink)("in.csv", "link.csv")
    monkeypatch.delattr(solving, "solve")
    assert message in command.error(*SOLVE, *flags)
    assert sorted(path.name for path in Path().iterdir()) == ["in.csv", "link.csv"]


def test_a_failed_write_leaves_the_old_files(command, monkeypatch):
    def full_disk(*_):
        raise OSError(28, "No space left on device")

    Path("c.csv").write_text("old")
    monkeypatch.setattr(Assignments, "batches", full_disk)
    assert "cannot write a.csv: No space" in command.error(
        *SOLVE, "--centers", "c.csv", "--assignments", "a.csv"
    )
    assert {path.name: path.read_text() for path in Path().iterdir()} == {
        "in.csv": SHEET,
        "c.csv": "old",
    }


def module(*args, **options):
    line = [sys.executable, "-m", "mwcore", *map(str, args)]
    return subprocess.run(line, stdout=subprocess.PIPE, text=True, check=True, **options).stdout


def test_as_a_module():
    assert module("--version") == f"mwcore {mwcore.__version__}\n"
    assert "examples:" in module("solve", "--help")
    assert json.loads(module("solve", "-", "-k", 1, "--json", input="1\n2\n9\n"))["objective"] == 8


def test_a_terminal_gets_a_bar():
    termios = pytest.importorskip("termios")
    ours, theirs = os.openpty()
    termios.tcsetwinsize(theirs, (24, 80)) if hasattr(termios, "tcsetwinsize") else pytest.skip()
    module(*SOLVE, stderr=theirs)
    assert b"%|" in os.read(ours, 4096)
    os.close(ours)
    os.close(theirs)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_flags_from_a_file(command, encoding):
    Path("my towns.csv").write_text("x,# d'été\n0,5\n10,1\n20,1\n", encoding="utf-8")
    saved = '# shared\r\n"my towns.csv" -k 3\r\n  --weight "# d\'été"\r\n'
    Path("saved.txt").write_bytes(saved.encode(encoding))
    assert command.json("solve", "--flags", "saved.txt")["objective"] == 0
    assert command.json("solve", "--flags=saved.txt", "-k", 1)["objective"] == 30


@pytest.mark.parametrize(
    ("saved", "cause"),
    [
        ('\n--name "a', "line 2: a quote"),
        ("--flags saved.txt", "itself"),
        ("PK\3\4\0\0", "text file"),
    ],
)
def test_a_bad_file_of_flags_is_named(command, saved, cause):
    Path("saved.txt").write_text(saved)
    assert cause in command.error("solve", "--flags", "saved.txt")
    assert "needs the name" in command.error("solve", "--flags")
