"""Flags that need or exclude each other."""

from argparse import Namespace

from mwcore._cli.arguments import FILE_FLAGS, INHERITED_FLAGS, POINTS
from mwcore.io._study.amounts import LOAD_LIMITS
from mwcore.io._study.amounts import flag as as_flag

# A flag, and those of which it needs one.
_NEEDS = {
    "site-cost": ("sites",),
    "fixed-capacity": ("fixed",),
    "fixed-min-load": ("fixed",),
    "split": ("capacity", "min-load", "fixed-capacity", "fixed-min-load"),
    "cost": ("costs",),
    "points-are": ("costs",),
    "costs-layout": ("costs",),
    "all-sites": ("sites", "costs"),
    "bands": ("report", "json"),
    "title": ("report", "map", "plot"),
    "tiles": ("map",),
    "tiles-attribution": ("tiles",),
}
_GOAL_NEEDS = {"worst": ("-k",), "covered": ("-k", "--max-distance")}
_NOT_WITH_COSTS = ("distance", "standardize", "costs-name", "costs-axis-order")


def check_combination(args: Namespace) -> None:
    def given(flag: str) -> bool:
        value = getattr(args, flag.replace("-", "_"))
        if flag == "skip-lines":
            return bool(value)
        return value is not None and (flag == "header" or value is not False)

    for flag, needed in _NEEDS.items():
        if given(flag) and not any(map(given, needed)):
            raise ValueError(f"--{flag} needs --{' or --'.join(needed)}")
    for flag in _GOAL_NEEDS.get(args.goal, ()):
        if not given(flag.lstrip("-")):
            raise ValueError(f"--goal {args.goal} needs {flag}")
    for name in LOAD_LIMITS:
        if isinstance(column := getattr(args, name), str) and not (args.sites or args.fixed):
            raise ValueError(
                f"{as_flag(name)} needs a number, or --sites or --fixed with the column {column!r}"
            )
    if args.costs is None:
        if args.file is None:
            raise ValueError(
                f"the following arguments are required: FILE; see mwcore {args.command} --help"
            )
        return
    for flag in filter(given, _NOT_WITH_COSTS):
        raise ValueError(f"--{flag} does not apply to --costs")
    counts = ("k", "penalty", "site-cost", "capacity", "fixed-capacity", "max-distance")
    if not any(map(given, counts)):
        raise ValueError(
            "--costs needs -k, --penalty or --site-cost, or --capacity or --max-distance"
        )
    if args.file is None:
        if args.sites == POINTS:
            raise ValueError(f"--sites {POINTS} needs FILE")
        if isinstance(column := args.unserved_cost, str):
            raise ValueError(f"--unserved-cost needs a number, or FILE with the column {column!r}")
        for flag in ("weight", "demand", *FILE_FLAGS):
            if flag not in INHERITED_FLAGS and given(flag):
                own = f"; for the costs, give --costs-{flag}" * (
                    flag not in ("weight", "demand", "name")
                )
                raise ValueError(f"--{flag} needs FILE{own}")
