"""The flags."""

import argparse
from functools import partial
from typing import Any, NoReturn

import mwcore
from mwcore._cli import saved_flags, values
from mwcore._methods import BY_NAME
from mwcore.io._options import SIDES

_SOLVE_EXAMPLES = """examples:
  mwcore solve customers.xlsx -k 5 --weight volume --map depots.html
  mwcore solve customers.csv --sites plots.csv --site-cost rent --weight volume
  mwcore solve customers.csv -k 3 --costs routes.csv --cost minutes
"""
_SWEEP_EXAMPLES = """examples:
  mwcore sweep customers.csv -k 1:12 --weight volume --plot cost.png
  mwcore sweep points.npy -k 10:100:10 --json
"""
_EVALUATE_EXAMPLES = """examples:
  mwcore evaluate customers.csv --sites depots.csv --current depot --rate 0.12
  mwcore evaluate customers.csv --fixed centers.csv --max-distance 200
"""
_COMPARE_EXAMPLES = """examples:
  mwcore compare today.json plan.json --bands 100,250 --report both.xlsx
"""
_EXAMPLES = (_SOLVE_EXAMPLES, _SWEEP_EXAMPLES, _EVALUATE_EXAMPLES, _COMPARE_EXAMPLES)

# The flags that name a file beside the main one. For --fixed, --delimiter is --fixed-delimiter.
FURTHER_FILES = ("fixed", "sites", "costs", "existing")
# These hold for every file that has none of its own. Files of one user seldom differ in them.
INHERITED_FLAGS = ("decimal", "encoding")
POINTS = "points"  # as --sites, in place of a file


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today could become ambiguous with a new flag.
        layout = partial(argparse.RawDescriptionHelpFormatter, max_help_position=26)
        super().__init__(allow_abbrev=False, formatter_class=layout, **options)

    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message}; see {self.prog} --help")


class _Version(argparse.Action):
    """Looks the version up only when asked, since that is slow."""

    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> NoReturn:
        print(f"mwcore {mwcore.__version__}")
        parser.exit()


def make_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="mwcore",
        description=mwcore.__doc__,
        epilog="examples:\n" + "".join(text.removeprefix("examples:\n") for text in _EXAMPLES),
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    solve = _add_command(commands, "solve", "place the centers", _SOLVE_EXAMPLES)
    count = solve.add_argument_group("number of centers (with none of these, it is chosen)")
    count.add_argument(
        "-k", type=values.one_count, metavar="N", help="this many, fixed ones included"
    )
    count.add_argument("--penalty", type=float, metavar="X", help="the cost of one center")
    count.add_argument("--max-k", type=int, metavar="N", help="an upper limit when k is chosen")

    sweep = _add_command(commands, "sweep", "show the cost for each k", _SWEEP_EXAMPLES)
    sweep.add_argument_group("number of centers").add_argument(
        "-k",
        type=values.counts,
        required=True,
        metavar="KS",
        help="FIRST:LAST, FIRST:LAST:STEP or A,B,C",
    )
    sweep.set_defaults(assignments=None, all_sites=None, penalty=None)

    evaluate = _add_command(commands, "evaluate", "price given centers", _EVALUATE_EXAMPLES)
    add = evaluate.add_argument_group(
        "the centers",
        "Those of --fixed (such as a plan's --centers), or else the sites that exist by\n"
        "--site-status; and any that --current names. With none of these, all sites.",
    ).add_argument
    add("--penalty", type=float, metavar="X", help="the cost of one center")
    add("--threads", type=int, metavar="N", help="default: the processors available")
    evaluate.set_defaults(k=None, method=None, certify=False, max_gap=None)

    for command in (solve, sweep, evaluate):
        _add_problem(command)
        _add_sites(command)
        _add_money(command)
        _add_today(command)
        _add_limits(command)
        _add_goal(command)
        if command is not evaluate:
            _add_method(command)
        _add_outputs(command, assignments=command is not sweep)
        _add_reading(command)
    _add_compare(commands)
    return parser


def _add_compare(commands: Any) -> None:
    add = commands.add_parser(
        "compare",
        help="set results side by side",
        description="Sets results side by side, with the change against the first.",
        epilog=_COMPARE_EXAMPLES,
    ).add_argument
    add("files", metavar="FILE", nargs="+", help="the --json of solve, sweep or evaluate")
    add("--bands", type=values.bands, metavar="A,B,C", help="distances for the share served within")
    add("--report", metavar="OUT.xlsx", help="write the comparison as a workbook")
    add("--title", metavar="TEXT", help="of the report")
    add("--json", action="store_true", help="print one JSON object instead of the table")


def _add_command(commands: Any, name: str, job: str, examples: str) -> argparse.ArgumentParser:
    command: argparse.ArgumentParser = commands.add_parser(
        name,
        help=job,
        usage=f"%(prog)s [FILE] [flags] [{saved_flags.FLAG} FILE_OF_FLAGS]",
        description="FILE is CSV or similar, a workbook, Parquet, JSON, a GIS file, .npy, ARFF or\n"
        "TSPLIB; - is standard input. A COL goes by name, or by position from 1.",
        epilog=examples,
        add_help=False,
    )
    command.add_argument("-h", "--help", action="help", help=argparse.SUPPRESS)
    command.add_argument(saved_flags.FLAG, help=argparse.SUPPRESS)  # replaced before parsing
    command.add_argument("file", metavar="FILE", nargs="?", help=argparse.SUPPRESS)
    return command


def _add_problem(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("problem").add_argument
    add("--columns", **FILE_FLAGS["columns"])
    add("--weight", metavar="COL", help="the column of weights, such as volume")
    add("--name", **FILE_FLAGS["name"])
    add("--sum-by", metavar="COL", help="add up the order lines of each customer in COL")
    add(
        "--distance",
        metavar="D",
        help="l2, l1, linf, cosine or great_circle (km)",
    )
    add("--fixed", metavar="FILE", help="centers that exist already and stay")
    add("--standardize", action="store_true", help="give each column mean 0 and deviation 1")


def _add_sites(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("candidate sites and road distances").add_argument
    add("--sites", metavar="FILE|points", help="centers stand only at these places, or at rows")
    add("--site-cost", metavar="COL", help="the column of --sites with the cost of using each")
    add(
        "--costs",
        metavar="FILE",
        help="a table of pairs or a matrix; FILE is then optional",
    )
    add("--cost", metavar="COL", help="the column of --costs to use, if it has several")
    add("--points-are", choices=SIDES, metavar="SIDE", help="origins or destinations, in --costs")
    add("--costs-layout", choices=("pairs", "matrix"), metavar="L", help="pairs or matrix")


def _add_money(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("money (distances keep their unit)").add_argument
    number_or_column = partial(add, type=values.number_or_column)
    number_or_column("--rate", metavar="X|COL", help="for a unit of weight over a unit of distance")
    add("--circuity", type=float, metavar="X", help="road over straight distance, such as 1.2")
    add("--freight", metavar="COL", help="of --costs: for a unit of weight, in place of a rate")
    number_or_column("--handling-cost", metavar="N|COL", help="for a unit of a center's load")
    number_or_column("--handling-costs", dest="handling_cost", help=argparse.SUPPRESS)
    number_or_column("--fixed-handling-cost", help=argparse.SUPPRESS)
    add("--closing-cost", metavar="COL", help="of --sites: for giving up one that exists")
    add("--closing-costs", dest="closing_cost", help=argparse.SUPPRESS)


def _add_today(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("today's network").add_argument
    add("--current", metavar="COL", help="the name of the center that serves each row today")
    add("--site-status", metavar="COL", help="of --sites: must stay, exists, candidate, excluded")
    add("--existing", metavar="FILE", help="today's centers, if the plan's are free")


def _add_limits(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group(
        "limits (without -k, the fewest centers; a COL is in --sites or --fixed)"
    ).add_argument
    amount: dict[str, Any] = {"type": values.number_or_column, "metavar": "N|COL"}
    add("--capacity", help="the most demand", **amount)
    add("--min-load", help="the least demand", **amount)
    add("--fixed-capacity", help="also --fixed-min-load and --fixed-handling-cost", **amount)
    add("--fixed-min-load", help=argparse.SUPPRESS, **amount)
    add("--demand", metavar="COL", help="what fills a capacity; default: the weight")
    add("--split", action="store_true", help="several centers may share a row")
    add("--max-distance", type=float, metavar="D", help="no row is served from farther away")


def _add_goal(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("goal, and rows left out").add_argument
    add(
        "--goal",
        choices=("sum", "worst", "covered"),
        default="sum",
        metavar="G",
        help="sum, worst (distance) or covered (in --max-distance)",
    )
    add(
        "--max-unserved",
        type=values.share_or_auto,
        default=0.0,
        metavar="SHARE",
        help="of the weight: 0.05, 5%%, or auto for far outliers",
    )
    add(
        "--unserved-cost",
        type=values.number_or_column,
        metavar="X|COL",
        help="the price of leaving a unit of weight out",
    )


def _add_method(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group(
        "method (also --time-limit SECONDS, --restarts N, --seed S, --threads N)"
    ).add_argument
    add("--method", choices=list(BY_NAME), default="search", metavar="M", help=", ".join(BY_NAME))
    add("--effort", type=float, metavar="E", help="scales the work of the search; default: 1")
    add("--certify", action="store_true", help="prove how far the result can be from the best")
    add(
        "--max-gap",
        type=values.share,
        metavar="SHARE",
        help="certify, until the gap is this small: 0.5%%, or 0",
    )
    add("--restarts", type=int, default=1, help=argparse.SUPPRESS)
    add("--seed", type=int, default=0, help=argparse.SUPPRESS)
    add("--threads", type=int, help=argparse.SUPPRESS)
    add("--time-limit", type=float, help=argparse.SUPPRESS)


def _add_outputs(command: argparse.ArgumentParser, *, assignments: bool) -> None:
    add = command.add_argument_group(
        "output (a table is CSV, or .xlsx or .geojson by its name)"
    ).add_argument
    add("--centers", metavar="OUT", help="write the centers and their loads")
    if assignments:
        add("--assignments", metavar="OUT", help="write the rows with their center and distance")
        add("--all-sites", metavar="OUT", help="write every candidate site, used or not")
    add("--report", metavar="OUT.xlsx", help="write a workbook; see --bands A,B,C and --title TEXT")
    add("--bands", type=values.bands, help=argparse.SUPPRESS)
    add("--title", help=argparse.SUPPRESS)
    add("--map", metavar="OUT.html", help="write a map; offline, unless with --tiles [URL]")
    add("--tiles", nargs="?", const=True, help=argparse.SUPPRESS)
    add("--tiles-attribution", help=argparse.SUPPRESS)
    add("--plot", metavar="OUT.png", help="draw the result; also .svg or .pdf")
    add("--json", action="store_true", help="print one JSON object instead of the summary")


def _add_reading(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group(
        "reading (found out unless given)",
        "--delimiter C  --quote C  --decimal C  --encoding NAME  --header  --no-header\n"
        "--skip-lines N  --sheet NAME  --axis-order lat,lon|lon,lat  --drop-bad-rows\n"
        "These, --columns and --name have a form for each file, such as --sites-sheet.",
    ).add_argument
    for name, options in FILE_FLAGS.items():
        if name not in ("columns", "name"):
            add(f"--{name}", **options, help=argparse.SUPPRESS)
        for flag in FURTHER_FILES:
            hidden = options.copy()
            hidden.update(help=argparse.SUPPRESS, dest=f"{flag}_{name}".replace("-", "_"))
            if name == "header":
                hidden["action"] = "store_const"
                add(f"--{flag}-header", const=True, **hidden)
                add(f"--{flag}-no-header", const=False, **hidden)
            else:
                add(f"--{flag}-{name}", **hidden)


# What can be said of each file that is read.
FILE_FLAGS: dict[str, dict[str, Any]] = {
    "columns": {
        "metavar": "A,B",
        "help": "default: latitude and longitude, or all numeric ones",
    },
    "name": {"metavar": "COL", "help": "the column that names the rows"},
    "delimiter": {"type": values.delimiter, "metavar": "C"},
    "quote": {"choices": ['"', "'", "none"], "metavar": "C"},
    "decimal": {"choices": [".", ","], "metavar": "C"},
    "encoding": {"metavar": "NAME"},
    "header": {"action": argparse.BooleanOptionalAction},
    "skip-lines": {"type": values.line_count, "default": 0, "metavar": "N"},
    "sheet": {"metavar": "NAME"},
    "axis-order": {"choices": ["lat,lon", "lon,lat"], "metavar": "ORDER"},
    "drop-bad-rows": {"action": "store_true"},
}
