"""Flags that need or exclude each other."""

from argparse import Namespace

from mwcore._cli.arguments import FILE_FLAGS, INHERITED_FLAGS, POINTS

# A flag, and those of which it needs one.
_NEEDS = {
    "site-cost": ("sites",),
    "cost": ("costs",),
    "points-are": ("costs",),
    "all-sites": ("sites", "costs"),
}
_NOT_WITH_COSTS = ("distance", "standardize", "costs-name", "costs-axis-order")


def check_combination(args: Namespace) -> None:
    def given(flag: str) -> bool:
        value = getattr(args, flag.replace("-", "_"))
        return value is not None and (flag == "header" or value != 0)

    for flag, needed in _NEEDS.items():
        if given(flag) and not any(map(given, needed)):
            raise ValueError(f"--{flag} needs --{' or --'.join(needed)}")
    if args.costs is None:
        if args.file is None:
            raise ValueError(
                f"the following arguments are required: FILE; see mwcore {args.command} --help"
            )
        return
    for flag in filter(given, _NOT_WITH_COSTS):
        raise ValueError(f"--{flag} does not apply to --costs")
    if args.k is None and args.penalty is None and args.site_cost is None:
        raise ValueError("--costs needs -k, --penalty or --site-cost")
    if args.file is None:
        if args.sites == POINTS:
            raise ValueError(f"--sites {POINTS} needs FILE")
        for flag in ("weight", *FILE_FLAGS):
            if flag not in INHERITED_FLAGS and given(flag):
                own = f"; for the costs, give --costs-{flag}" * (flag not in ("weight", "name"))
                raise ValueError(f"--{flag} needs FILE{own}")
