"""Reading a CSV file of a million rows, and plotting a million points."""

import csv
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import mwcore
from measuring import print_hardware, print_table, timed
from mwcore._cli.arguments import make_parser
from mwcore._cli.dataset import Dataset

ROWS = 1_000_000


def reading(path: Path) -> Iterator[list[str]]:
    rng = np.random.default_rng(0)
    points = pd.DataFrame(rng.uniform(-80, 80, (ROWS, 2)), columns=["lat", "lon"])
    sheet = points.round(5).assign(volume=rng.integers(1, 5000, ROWS))
    sheet.insert(0, "name", [f"Shop {i}" for i in range(ROWS)])
    forms = {
        "two columns, all digits": (points, {}),
        "two columns, four decimals": (points.round(4), {}),
        "names and volumes": (sheet, {}),
        "quoted names": (sheet.assign(name=sheet["name"] + ", north"), {}),
        "names on two lines": (sheet.assign(name=sheet["name"] + "\nnorth"), {}),
        "tabs and stray quotes": (
            sheet.assign(name=sheet["name"].mask(sheet.index % 1000 == 999, '"Old Town')),
            {"sep": "\t", "quoting": csv.QUOTE_NONE},
        ),
        "semicolons and decimal commas": (sheet, {"sep": ";", "decimal": ","}),
    }
    for name, (frame, dialect) in forms.items():
        frame.to_csv(path, index=False, **dialect)
        args = make_parser().parse_args(
            ["solve", str(path), *["--weight=volume"] * ("volume" in frame)]
        )
        ours = timed(Dataset, args, repeats=3)
        peer = timed(pd.read_csv, path, repeats=3, **dialect)
        same = np.allclose(ours.value.points, peer.value[["lat", "lon"]], rtol=1e-12)
        yield [name, f"{ours.seconds:.2f}", f"{ours.seconds / peer.seconds:.1f}x", str(same)]


def plotting(path: Path) -> Iterator[list[str]]:
    rng = np.random.default_rng(0)
    points = rng.normal(size=(ROWS, 2))
    result = mwcore.solve(points, 50, weights=rng.exponential(size=ROWS))
    run = timed(lambda: result.plot(points, Figure().subplots()).figure.savefig(path))
    yield [f"{run.seconds:.1f}"]


if __name__ == "__main__":
    print_hardware()
    with TemporaryDirectory() as folder:
        header = ["File", "Seconds", "Time against pandas.read_csv", "Same numbers"]
        print_table("Reading", header, reading(Path(folder) / "rows.csv"))
        print_table("Plotting", ["Seconds"], plotting(Path(folder) / "plot.png"))
