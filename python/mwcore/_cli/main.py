"""One run of the command: check, read, solve, write, report."""

import os
import sys
import warnings
from argparse import Namespace
from collections.abc import Sequence

from mwcore._cli import compare, report
from mwcore._cli.arguments import make_parser
from mwcore._cli.combinations import check_combination
from mwcore._cli.facts import as_json
from mwcore._cli.outputs import Outputs
from mwcore._cli.saved_flags import with_saved_flags
from mwcore._cli.solving import in_shell_terms, make_plans, method_of
from mwcore._cli.study import study_options
from mwcore._cli.terminal import is_closed_pipe, prepare_streams, show, tell
from mwcore.io._locks import cause_of
from mwcore.io._study.cost_dataset import CostDataset
from mwcore.io._study.dataset import Dataset
from mwcore.io._study.doubts import repeated_shares, unsummed_lines


def main(argv: Sequence[str] | None = None) -> int:
    prepare_streams()
    try:
        _run(make_parser().parse_args(with_saved_flags(sys.argv[1:] if argv is None else argv)))
    except (ValueError, ImportError) as error:
        tell("error", str(error))
    except OSError as error:
        if is_closed_pipe(error):  # the reader has what it wanted; the exit must not complain
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 141
        path = error.filename
        tell("error", f"{path}: {cause_of(error, str(path))}" if path else str(error))
    except MemoryError:
        tell("error", "there is not enough memory for this input")
    except KeyboardInterrupt:
        return 130
    else:
        return 0
    return 2


def _run(args: Namespace) -> None:
    if args.command == "compare":
        compare.run(args)
        return
    method = method_of(args)
    check_combination(args)
    outputs = Outputs(args)
    study = study_options(args)
    data = Dataset(study) if study.costs is None else CostDataset(study)
    outputs.check_against(data)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        solutions = make_plans(args, method, data)
    notes = [*data.notes, *unsummed_lines(data), *report.choice_notes(solutions[0])]
    doubts = [*data.warnings, *repeated_shares(data)]
    doubts += [in_shell_terms(warning.message, data) for warning in caught]
    remarks = [("note", note) for note in dict.fromkeys(notes)]
    remarks += [("warning", doubt) for doubt in dict.fromkeys(doubts)]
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
