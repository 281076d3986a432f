"""One run of the command: check, read, solve, write, report."""

import os
import re
import sys
import warnings
from argparse import Namespace
from collections.abc import Sequence
from importlib import import_module
from typing import Any

from mwcore._cli import report
from mwcore._cli.arguments import make_parser
from mwcore._cli.combinations import check_combination
from mwcore._cli.facts import as_json
from mwcore._cli.outputs import Outputs
from mwcore._cli.study import study_options
from mwcore._cli.terminal import show, tell
from mwcore._infeasible import RowsWarning
from mwcore._methods import Method, Search, as_method
from mwcore._result import Result
from mwcore._solve import solve, sweep
from mwcore.io._display import is_watched
from mwcore.io._study.amounts import flag
from mwcore.io._study.cost_dataset import CostDataset
from mwcore.io._study.dataset import Dataset
from mwcore.io._study.inputs import Inputs
from mwcore.io._writing.plans import Plan

_ARGUMENT = re.compile(r"\b(goal|max_unserved|unserved_cost|max_gap)\b(?:[ =]['\"](\w+)['\"])?")


def main(argv: Sequence[str] | None = None) -> int:
    try:
        _run(make_parser().parse_args(argv))
    except (ValueError, ImportError) as error:
        tell("error", str(error))
    except BrokenPipeError:  # the reader has what it wanted; the flush at exit must not complain
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except OSError as error:
        tell("error", f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except MemoryError:
        tell("error", "there is not enough memory for this input")
    except KeyboardInterrupt:
        return 130
    else:
        return 0
    return 2


def _run(args: Namespace) -> None:
    if args.command == "compare":
        import_module("mwcore._cli.compare").run(args)
        return
    method = _method(args)
    check_combination(args)
    outputs = Outputs(args)
    study = study_options(args)
    data = Dataset(study) if study.costs is None else CostDataset(study)
    outputs.check_against(data)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        solutions = [Plan(data, result) for result in _solve(args, method, data)]
    remarks = [("note", note) for note in [*data.notes, *report.choice_notes(solutions[0])]]
    doubts = [*data.warnings, *(_in_shell_terms(w.message, data) for w in caught)]
    remarks += [("warning", doubt) for doubt in doubts]
    outputs.write(solutions, remarks)

    for kind, text in remarks:  # only now, so that a failure is one line
        tell(kind, text)
    sweeping = args.command == "sweep"
    if args.json:
        print(as_json(solutions, args.method, args.bands, sweep=sweeping), flush=True)
        return
    for line in report.sweep_summary(solutions) if sweeping else report.solve_summary(solutions[0]):
        show(line, sys.stdout)
    print(end="", flush=True)


def _method(args: Namespace) -> Method:
    if args.effort is None:
        return as_method(args.method)
    if args.method != "search":
        raise ValueError(f"--effort applies to the method 'search', not {args.method!r}")
    return Search(args.effort)


def _solve(args: Namespace, method: Method, data: Inputs) -> Sequence[Result]:
    options: dict[str, Any] = {
        **data.problem(),
        "method": method,
        "restarts": args.restarts,
        "seed": args.seed,
        "certify": args.certify,
        "max_gap": args.max_gap,
        "threads": args.threads,
        "time_limit": args.time_limit,
        "progress": is_watched(),
    }
    try:
        if args.command == "sweep":
            return sweep(ks=args.k, **options)
        return [solve(k=args.k, penalty=args.penalty, max_k=args.max_k, **options)]
    except ValueError as error:
        raise ValueError(_in_shell_terms(error, data)) from error


def _in_shell_terms(fault: Exception | str, data: Inputs) -> str:
    """The solver's message, with flags for the arguments that it suggests and names for rows."""
    text = _ARGUMENT.sub(lambda name: f"{flag(name[1])} {name[2] or ''}".rstrip(), str(fault))
    return data.with_row_names(RowsWarning(text, getattr(fault, "rows", ())))
