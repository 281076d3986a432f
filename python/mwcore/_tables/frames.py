"""The tables as pandas data frames."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from types import ModuleType
from typing import TYPE_CHECKING, Any

from mwcore._extras import require
from mwcore._frames import warn
from mwcore._result import Result
from mwcore._sweep import Sweep
from mwcore._tables import columns, scenarios
from mwcore._tables.service import Service

if TYPE_CHECKING:
    from pandas import DataFrame


def result_tables(result: Result, bands: Iterable[float] | None) -> dict[str, "DataFrame"]:
    pandas = require("pandas", "tables", "tables()")
    service = Service(result)
    alone = [scenarios.scenario_of(0, service)]
    summary = scenarios.comparison(alone, [])
    del summary["change"], summary["change_share"]
    assignments = columns.assignments_table(service)
    index = _input_index(pandas, result).take(assignments["point"])
    return {
        "summary": _frame(pandas, summary),
        "centers": _centers(pandas, service),
        "assignments": pandas.DataFrame(assignments, index=index),
        "coverage": pandas.DataFrame(
            columns.coverage_table(service, scenarios.bands_for(alone, bands))
        ),
    }


def sweep_table(sweep: Sweep, bands: Iterable[float] | None = None) -> "DataFrame":
    pandas = require("pandas", "tables", "table()")
    each = [scenarios.scenario_of(result.k, Service(result)) for result in sweep]
    table = scenarios.sweep_rows(each, scenarios.bands_for(each, bands))
    return _frame(pandas, table | {"silhouette": sweep.silhouettes})


def compare(results: object, bands: Iterable[float] | None) -> "DataFrame":
    pandas = require("pandas", "tables", "compare")
    each = [scenarios.scenario_of(name, Service(result)) for name, result in _named(results)]
    if not each:
        raise ValueError("results is empty, so there is nothing to compare")
    table = scenarios.comparison(each, scenarios.bands_for(each, bands))
    for doubt in scenarios.doubts(each):
        warn(doubt)
    names = [scenario.name for scenario in each]
    return _frame(pandas, table, pandas.Index(names, name="scenario", tupleize_cols=False))


def _named(results: object) -> Iterator[tuple[Hashable, Result]]:
    if isinstance(results, Sweep):
        yield from ((f"k = {result.k}", result) for result in results)
        return
    if isinstance(results, str) or not isinstance(results, Iterable):
        raise ValueError(
            'results must be a dict such as {"today": a, "plan": b}, or a list, not a '
            + type(results).__name__
        )
    for name, given in results.items() if isinstance(results, Mapping) else enumerate(results):
        if isinstance(given, Sweep):
            yield from ((f"{name}, {k}", result) for k, result in _named(given))
        elif isinstance(given, Result):
            yield name, given
        else:
            raise ValueError(
                f"results[{name!r}] must be a Result or a Sweep, not a {type(given).__name__}"
            )


def _frame(pandas: ModuleType, table: columns.Table, index: Any = None) -> "DataFrame":
    """Of scenarios. A count stays whole beside the blank of an infeasible one."""
    frame: DataFrame = pandas.DataFrame(table, index=index)
    return frame.astype({"violations": "Int64"}) if "violations" in table else frame


def _centers(pandas: ModuleType, service: Service) -> "DataFrame":
    table = columns.centers_table(service)
    count, places = len(table["load"]), {}
    for c, name in enumerate(columns.coordinate_names(service.result)):
        while name in table or name in places:
            name += "_"
        places[name] = service.result.centers[:count, c]
    frame: DataFrame = pandas.DataFrame(places | table, pandas.RangeIndex(count, name="center"))
    return frame


def _input_index(pandas: ModuleType, result: Result) -> Any:
    """A pickle has only its labels and names."""
    if result._index is None:
        return pandas.RangeIndex(len(result.labels))
    if isinstance(result._index, pandas.Index):
        return result._index
    names = list(result._index_names or [None])
    if len(names) > 1:
        return pandas.MultiIndex.from_tuples(result._index, names=names)
    return pandas.Index(result._index, name=names[0], tupleize_cols=False)
