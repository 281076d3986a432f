"""From the flags to the options of `mwcore.io`."""

from argparse import Namespace
from dataclasses import fields
from typing import Any

from mwcore._cli.arguments import FILE_FLAGS, FURTHER_FILES, INHERITED_FLAGS, POINTS
from mwcore.io._options import STANDARD_INPUT, FileOptions, StudyOptions

_SETTING_K = ("k", "penalty", "site_cost", "closing_cost")


def study_options(args: Namespace) -> StudyOptions:
    plain = {f.name: getattr(args, f.name) for f in fields(StudyOptions) if hasattr(args, f.name)}
    sweeping = args.command == "sweep"  # whose plot shows no places
    pictures = [f"--{flag}" for flag in ("plot", "map")[sweeping:] if getattr(args, flag)]
    derived: dict[str, Any] = {
        **{flag: _file_options(args, flag) for flag in ("file", *FURTHER_FILES)},
        "certify": args.certify or args.max_gap is not None,
        "sites_are_points": args.sites == POINTS,
        "k": None if sweeping else args.k,
        "k_is_chosen": all(getattr(args, name) is None for name in _SETTING_K),
        "evaluating": args.command == "evaluate",
        "needs_places": pictures[0] if pictures else None,
    }
    return StudyOptions(**plain | derived)


def _file_options(args: Namespace, flag: str) -> FileOptions | None:
    path = getattr(args, flag)
    if path is None or (flag, path) == ("sites", POINTS):
        return None
    said = {}
    for name in (name.replace("-", "_") for name in FILE_FLAGS):
        own = getattr(args, name if flag == "file" else f"{flag}_{name}")
        said[name] = getattr(args, name) if own is None and name in INHERITED_FLAGS else own
    return FileOptions(path, **said)


def input_paths(args: Namespace) -> list[str]:
    """Also refuses flags for a file that is not there."""
    paths = [] if args.file is None else [args.file]
    for flag in FURTHER_FILES:
        path = getattr(args, flag)
        if path is not None and (flag, path) != ("sites", POINTS):
            paths.append(path)
            continue
        for name in FILE_FLAGS:
            value = getattr(args, f"{flag}_{name.replace('-', '_')}")
            if value or (name == "header" and value is False):
                needed = f"--{flag}" if path is None else f"a file as --{flag}"
                raise ValueError(f"--{flag}-{name if value else 'no-header'} needs {needed}")
    check_standard_input(paths)
    return paths


def check_standard_input(paths: list[str]) -> None:
    if paths.count(STANDARD_INPUT) > 1:
        raise ValueError("only one file can come from standard input")
