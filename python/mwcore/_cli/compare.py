"""`mwcore compare`: saved results side by side."""

import json
import math
import sys
from argparse import Namespace
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from mwcore._cli.facts import JSON_FORMAT_VERSION, json_text
from mwcore._cli.outputs import check_report
from mwcore._cli.study import check_standard_input
from mwcore._cli.terminal import aligned, show, tell
from mwcore._names import listed
from mwcore._tables.bands import band_name
from mwcore._tables.columns import Table
from mwcore._tables.saved import finite, saved_scenarios
from mwcore._tables.scenarios import (
    BAND_PREFIX,
    Scenario,
    bands_for,
    common_units,
    comparison,
    doubts,
)
from mwcore._tables.wording import worded
from mwcore.io._display import shortened, text_width
from mwcore.io._options import STANDARD_INPUT
from mwcore.io._reading.decoding import evident_encoding, to_utf8
from mwcore.io._writing.destinations import check_destinations, write_all
from mwcore.io._writing.report import write_comparison

_SIDE_BY_SIDE = 5  # scenarios, in some hundred characters
_FIRST_BYTES = 1024  # which show an encoding
_HOW = "save one with `mwcore solve ... --json > plan.json`, or likewise from evaluate or sweep"


def run(args: Namespace) -> None:
    check_standard_input(args.files)
    if args.report is not None:
        check_destinations({"--report": args.report}, args.files)
        check_report(args.report)
    named = list(zip(_names(args.files), args.files, strict=True))
    scenarios = [each for file in named for each in _read(*file, alone=len(named) == 1)]
    radii = bands_for(scenarios, args.bands)
    table = comparison(scenarios, radii)
    remarks = [("note", note) for note in _blanks(scenarios, table, radii)]
    remarks += [("warning", doubt) for doubt in doubts(scenarios)]
    if args.report is not None:
        write_all({args.report: partial(write_comparison, scenarios, table, named, remarks)})
    for remark in remarks:
        tell(*remark)
    if args.json:
        print(_as_json(scenarios, table, radii), flush=True)
        return
    for line in _side_by_side(scenarios, table):
        show(line, sys.stdout)
    print(end="", flush=True)


def _names(paths: Sequence[str]) -> list[str]:
    """Without folder and ending, unless only those tell two files apart."""
    stems = [Path(path).stem for path in paths]
    return [stem if stems.count(stem) == 1 else p for stem, p in zip(stems, paths, strict=True)]


def _read(name: str, path: str, *, alone: bool) -> list[Scenario]:
    data = sys.stdin.buffer.read() if path == STANDARD_INPUT else Path(path).read_bytes()
    if not data.strip():
        raise ValueError(f"{path} is empty; did the command that was to write it fail?")
    try:
        saved = json.loads(to_utf8(data, evident_encoding(data[:_FIRST_BYTES]))[0])
    except (ValueError, RecursionError):
        raise ValueError(f"{path} is not JSON, so it holds no result; {_HOW}") from None
    version = saved.get("format_version") if isinstance(saved, dict) else None
    if isinstance(version, int) and version > JSON_FORMAT_VERSION:
        raise ValueError(
            f"{path} has format version {version}, but this mwcore reads version "
            f"{JSON_FORMAT_VERSION}; upgrade mwcore"
        )
    try:
        if version == JSON_FORMAT_VERSION and saved["k"]:
            return saved_scenarios(name, saved, with_today=alone)
    except (LookupError, TypeError, ValueError, ArithmeticError):
        pass
    raise ValueError(f"{path} is JSON, but not a result of mwcore; {_HOW}")


def _blanks(scenarios: Sequence[Scenario], table: Table, radii: Sequence[float]) -> list[str]:
    lacking = {
        (repr(scenario.name), band_name(radius))
        for radius in radii
        for scenario, share in zip(scenarios, table[BAND_PREFIX + band_name(radius)], strict=True)
        if math.isnan(share) and scenario.status != "infeasible"
    }
    if not lacking:
        return []
    names, bands = map(set, zip(*lacking, strict=True))
    return [
        f"{listed(sorted(names))} did not record the share at every band, and a blank is not "
        f"guessed; save again with --bands {','.join(sorted(bands, key=float))}"
    ]


def _as_json(scenarios: Sequence[Scenario], table: Table, radii: Sequence[float]) -> str:
    rows = [{"name": scenario.name} for scenario in scenarios]
    for name, column in table.items():
        for row, value in zip(rows, column.tolist(), strict=True):
            known = finite(value) if isinstance(value, float) else value
            row[name] = int(known) if name == "violations" and known is not None else known
    whole = {"format_version": JSON_FORMAT_VERSION, "bands": radii, "scenarios": rows}
    return json_text(whole)


def _side_by_side(scenarios: Sequence[Scenario], table: Table) -> list[str]:
    columns = worded(table, common_units(scenarios))
    labels = ["", *(column.heading[0].lower() + column.heading[1:] for column in columns)]
    width = max(map(text_width, labels))
    cells = [
        [shortened(str(scenario.name)) for scenario in scenarios],
        *([column.text(value) for value in column.values] for column in columns),
    ]
    lines = []
    for first in range(0, len(scenarios), _SIDE_BY_SIDE):
        rows = [
            [label + " " * (width - text_width(label)), *row[first : first + _SIDE_BY_SIDE]]
            for label, row in zip(labels, cells, strict=True)
        ]
        lines += ["", *aligned(rows, 0)]
    return lines[1:]
