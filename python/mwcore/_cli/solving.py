"""From the inputs to plans: the calls of the solver, with its messages in the shell's terms."""

import re
from argparse import Namespace
from typing import Any

import numpy as np

from mwcore import _names, evaluate, solve, sweep
from mwcore._infeasible import RowsWarning
from mwcore._methods import Method, Search, as_method
from mwcore._result import Result
from mwcore.io._display import is_watched
from mwcore.io._study.amounts import flag
from mwcore.io._study.inputs import Inputs
from mwcore.io._study.statuses import Status
from mwcore.io._writing.plans import Plan

_ARGUMENT = re.compile(
    r"\b(goal|max_unserved|unserved_cost|max_gap|(?:handling|closing)_cost)(?:(?<=_cost)s)?\b"
    r"(?:[ =]['\"](\w+)['\"])?"
)


def method_of(args: Namespace) -> Method | None:
    """None where the centers are given."""
    if args.command == "evaluate":
        return None
    if args.effort is None:
        return as_method(args.method)
    if args.method != "search":
        raise ValueError(f"--effort applies to the method 'search', not {args.method!r}")
    return Search(args.effort)


def make_plans(args: Namespace, method: Method | None, data: Inputs) -> list[Plan]:
    """One for each k."""
    try:
        today = None if data.baseline.network is None else _priced(args, data.baseline)
        if method is None:
            assert today is not None
            return [today]
        return [Plan(data, result, today) for result in _solved(args, method, data)]
    except ValueError as error:
        raise ValueError(in_shell_terms(error, data)) from error


def in_shell_terms(fault: Exception | str, data: Inputs) -> str:
    """The solver's message, with flags for the arguments that it suggests and names for rows."""
    text = _ARGUMENT.sub(lambda name: f"{flag(name[1])} {name[2] or ''}".rstrip(), str(fault))
    return data.with_row_names(RowsWarning(text, getattr(fault, "rows", ())))


def _solved(args: Namespace, method: Method, data: Inputs) -> list[Result]:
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
    if args.command == "sweep":
        results = list(sweep(ks=args.k, **options))
    else:
        results = [solve(k=args.k, penalty=args.penalty, max_k=args.max_k, **options)]
    sites = data.candidates
    if sites is None or sites.closing_costs is None:
        return results
    # The solver was not offered the sites that must close, so it has not paid for them.
    paid = float(sites.closing_costs[sites.status == Status.MUST_CLOSE].sum())
    return [result._with_closing_cost(paid) if paid else result for result in results]


def _priced(args: Namespace, data: Inputs) -> Plan:
    """The given network."""
    assert data.network is not None
    labels = data.network.labels
    options: dict[str, Any] = {
        **data.problem(every_site=True),
        "centers": data.fixed[:0] if data.candidates is None else data.network.sites,
        "penalty": args.penalty,
        "threads": args.threads,
    }
    if labels is not None and len(blank := np.flatnonzero(labels < 0)):
        if data.may_leave_out:
            fate = "count as not served"
        else:
            fate = "go to their cheapest center"
            labels = np.where(labels < 0, evaluate(**options).labels, labels)
        names = _names.listed(data.names_or_lines(blank.tolist()))
        data.warnings.append(
            f"--current is empty for {len(blank):,} of the rows, which {fate}: {names}"
        )
    return Plan(data, evaluate(labels=labels, **options))
