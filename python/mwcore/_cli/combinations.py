"""Flags that need or exclude each other."""

from argparse import Namespace

from mwcore._cli.arguments import FILE_FLAGS, INHERITED_FLAGS, POINTS
from mwcore.io._study.amounts import CENTER_AMOUNTS
from mwcore.io._study.amounts import flag as as_flag

# A flag, and those of which it needs one.
_NEEDS = {
    "site-cost": ("sites",),
    "closing-cost": ("sites",),
    "site-status": ("sites",),
    "current": ("sites", "fixed", "existing", "costs"),
    "freight": ("costs",),
    "fixed-handling-cost": ("fixed",),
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
_OF_POINTS = ("weight", "demand", "current", "sum-by")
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
    evaluating = args.command == "evaluate"
    if evaluating and not any(map(given, _NEEDS["current"])):
        raise ValueError("evaluate needs the centers, from --fixed, --sites, --existing or --costs")
    if given("existing") and (given("sites") or given("costs")):
        raise ValueError(
            "--existing is for free centers; among --sites or --costs, --current or --site-status "
            "says which exist"
        )
    if args.max_unserved == "auto" and (evaluating or given("existing")) and not given("current"):
        raise ValueError(
            "--max-unserved auto needs --current to say who is left out today; or give a share"
        )
    if given("freight") and given("rate"):
        raise ValueError("--freight takes the place of --rate; give one of them")
    if given("freight") and not given("cost"):
        raise ValueError("--freight needs --cost, the column of distances")
    for flag in _GOAL_NEEDS.get(args.goal, ()):
        if not given(flag.lstrip("-")) and not (evaluating and flag == "-k"):
            raise ValueError(f"--goal {args.goal} needs {flag}")
    has_centers = args.sites or args.fixed or args.existing
    for name in CENTER_AMOUNTS:
        if isinstance(column := getattr(args, name), str) and not has_centers:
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
    counts = (
        "k",
        "penalty",
        "site-cost",
        "closing-cost",
        "capacity",
        "fixed-capacity",
        "max-distance",
    )
    if not (evaluating or any(map(given, counts))):
        raise ValueError(
            "--costs needs -k, --penalty or --site-cost, or --capacity or --max-distance"
        )
    if args.file is None:
        if args.sites == POINTS:
            raise ValueError(f"--sites {POINTS} needs FILE")
        for name in ("unserved_cost", "rate"):
            if isinstance(column := getattr(args, name), str):
                raise ValueError(
                    f"{as_flag(name)} needs a number, or FILE with the column {column!r}"
                )
        for flag in (*_OF_POINTS, *FILE_FLAGS):
            if flag not in INHERITED_FLAGS and given(flag):
                own = f"; for the costs, give --costs-{flag}" * (flag not in (*_OF_POINTS, "name"))
                raise ValueError(f"--{flag} needs FILE{own}")
