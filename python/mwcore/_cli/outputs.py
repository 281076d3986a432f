"""The files that the flags ask for. What can be refused is, before the solve."""

from argparse import Namespace
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import BinaryIO

from mwcore._cli import pictures
from mwcore._cli.study import input_paths
from mwcore._extras import require
from mwcore.io._study.inputs import Inputs
from mwcore.io._writing import geojson, sheets, workbooks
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
            for flag in (*_SHEETS, "--plot", "--map")
        }
        self._paths: dict[str, str] = {
            flag: path for flag, path in given.items() if path is not None
        }
        self._sweep = args.command == "sweep"
        check_destinations(self._paths, input_paths(args))
        for flag, path in self._paths.items():
            if flag == "--plot":
                pictures.picture_format(path)
            elif flag == "--map":
                pictures.check_map(path)
            elif _suffix(path) == ".xlsx":
                require("openpyxl", "excel", f"{flag} {path}")
            elif _suffix(path) in _ONLY_READ:
                raise ValueError(f"{flag} writes CSV, .xlsx or .geojson, so {path} would not open")

    def check_against(self, data: Inputs) -> None:
        for flag, path in self._paths.items():
            if _suffix(path) == ".geojson":
                geojson.axes_of(data)
            if _suffix(path) == ".xlsx" and flag == "--assignments":
                workbooks.check_size(len(data.table), data.table.width)

    def write(self, solutions: Sequence[Plan], remarks: Sequence[tuple[str, str]] = ()) -> None:
        """`remarks` are the notes and warnings, each after its kind."""
        self._remarks = remarks
        write_all({path: self._writer(flag, path, solutions) for flag, path in self._paths.items()})

    def _writer(self, flag: str, path: str, solutions: Sequence[Plan]) -> Writer:
        if flag == "--plot":
            kind = pictures.picture_format(path)
            return partial(pictures.write_picture, solutions, kind, sweep=self._sweep)
        if flag == "--map":
            return partial(pictures.write_map, solutions[0])
        if flag == "--centers":
            sheet = sheets.centers_sheet(solutions, sweep=self._sweep)
        else:
            sheet = (Assignments if flag == "--assignments" else sheets.sites_sheet)(solutions[0])
        return partial(_FORMATS.get(_suffix(path), write_csv), sheet)


def _suffix(path: str) -> str:
    return Path(path).suffix.lower()
