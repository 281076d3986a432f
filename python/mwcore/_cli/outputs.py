"""The files that the flags ask for. What can be refused is, before the solve."""

from argparse import Namespace
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import BinaryIO

from mwcore._cli import pictures
from mwcore._cli.breaches import sentences
from mwcore._cli.study import input_paths
from mwcore._extras import require
from mwcore.io._study.inputs import Inputs
from mwcore.io._writing import geojson, report, sheets, workbooks
from mwcore.io._writing.assignments import Assignments
from mwcore.io._writing.csv_files import write_csv
from mwcore.io._writing.destinations import Writer, check_destinations, write_all
from mwcore.io._writing.plans import Plan

_SHEETS = ("--centers", "--assignments", "--all-sites")
_ONLY_READ = (".xls", ".xlsb", ".ods", ".npy", ".parquet", ".feather", ".shp", ".dbf", ".gpkg")
_FORMATS: dict[str, Callable[[sheets.Sheet, BinaryIO], None]] = {
    ".xlsx": workbooks.write_workbook,
    ".geojson": geojson.write_geojson,
}


class Outputs:
    def __init__(self, args: Namespace) -> None:
        given = {
            flag: getattr(args, flag[2:].replace("-", "_"))
            for flag in (*_SHEETS, "--plot", "--map", "--report")
        }
        self._paths: dict[str, str] = {
            flag: path for flag, path in given.items() if path is not None
        }
        self._title, self._bands = args.title, args.bands
        self._args = args
        self._sweep = args.command == "sweep"
        check_destinations(self._paths, input_paths(args))
        for flag, path in self._paths.items():
            if flag == "--plot":
                pictures.picture_format(path)
            elif flag == "--map":
                pictures.check_map(args)
            elif flag == "--report":
                check_report(path)
            elif _suffix(path) == ".xlsx":
                require("openpyxl", "excel", f"{flag} {path}")
            elif _suffix(path) in _ONLY_READ:
                raise ValueError(f"{flag} writes CSV, .xlsx or .geojson, so {path} would not open")

    def check_against(self, data: Inputs) -> None:
        pictures.check_tiles(self._args, data)
        for flag, path in self._paths.items():
            if _suffix(path) == ".geojson":
                geojson.axes_of(data)
            if _suffix(path) == ".xlsx" and flag == "--assignments":
                workbooks.check_size(len(data.table), data.table.width)
            if flag == "--report":
                report.check_size(len(data.rows), data.table.width)

    def write(self, solutions: Sequence[Plan], remarks: Sequence[tuple[str, str]] = ()) -> None:
        """`remarks` are the notes and warnings, each after its kind."""
        paths = self._paths.items()
        write_all({path: self._writer(flag, path, solutions, remarks) for flag, path in paths})

    def _writer(
        self, flag: str, path: str, solutions: Sequence[Plan], remarks: Sequence[tuple[str, str]]
    ) -> Writer:
        if flag == "--report":
            return partial(
                report.write_report,
                solutions,
                sweep=self._sweep,
                title=self._title,
                bands=self._bands,
                breaches=_breaches(solutions[0]),
                remarks=remarks,
            )
        if flag == "--plot":
            return partial(pictures.write_picture, solutions, self._args)
        if flag == "--map":
            return partial(pictures.write_map, solutions, self._args)
        if flag == "--centers":
            sheet = sheets.centers_sheet(solutions, sweep=self._sweep)
        else:
            sheet = (Assignments if flag == "--assignments" else sheets.sites_sheet)(solutions[0])
        return partial(_FORMATS.get(_suffix(path), write_csv), sheet)


def check_report(path: str) -> None:
    if _suffix(path) != ".xlsx":
        raise ValueError(f"--report writes a workbook, so end the name {path} in .xlsx")
    require("openpyxl", "excel", f"--report {path}")


def _breaches(plan: Plan) -> list[tuple[str, str]]:
    """Only a given network can break a limit, so the first plan of a sweep stands for all."""
    return [
        (name, text)
        for name, network in (("Plan", plan), ("Today", plan.today))
        if network is not None and network.result.violations
        for text in sentences(network, network.result.violations)
    ]


def _suffix(path: str) -> str:
    return Path(path).suffix.lower()
