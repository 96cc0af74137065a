"""The suite of 131 cases on twelve real maps, and what each mechanism of the search is worth."""

import contextlib
import io
import runpy
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from typing import Any
from unittest.mock import patch

import numpy as np
import pandas as pd

from benchmarks.cases import required
from benchmarks.measuring import table
from contigua._search import tuning
from contigua._search.operators.corridors import Paths, cheapest_paths
from contigua._search.strategies import (
    block_annealing,
    large_neighbourhood,
    multilevel,
    split_merge,
)

_SEEDS = {"solid": 3}  # Agreement needs several; the other families get one.
_SMALL = "map in ('Maricopa', 'Harris')"
# The cases on which mechanisms are tried. Few regions on a larger map are the hardest.
_TRIALS = {
    "`alike`": f"family == 'alike' and ({_SMALL} or (map == 'NC' and k == '5'))",
    "`solid`": f"family == 'solid' and {_SMALL}",
    "`floor`": f"family == 'floor' and {_SMALL}",
    "`districts`": "family == 'districts' and map in ('Harris', 'US70')",
    "large": "family == 'districts' and map == 'CA'",
}


@cache
def _runner() -> dict[str, Any]:
    return runpy.run_path(str(required("suite/run.py")))


def _cases() -> pd.DataFrame:
    return pd.read_csv(required("suite/cases.csv"), dtype={"k": str})


def _solved(case: dict[str, Any], seeds: int | None = None) -> dict[str, Any]:
    """The suite's own runner checks the regions, and works out the figure from the labels."""
    seeds = seeds or _SEEDS.get(case["family"], 1)
    with contextlib.redirect_stdout(io.StringIO()):
        return _runner()["solve"](case, required("suite"), seeds, "normal")


def summary(results: pd.DataFrame) -> None:
    counts = results.family.isin(("most", "fewest"))
    gaps = 100 * (results.value / results.best.mask(counts, results.limit) - 1)
    gaps = gaps.mask(results.family == "most", -gaps)
    table(
        ["family", "cases", "met", "mean gap", "worst gap", "agreement", "seconds a case"],
        (
            [
                f"`{family}`",
                len(cases),
                cases.value.notna().sum(),
                f"{gaps[cases.index].mean():z.1f}%",
                f"{gaps[cases.index].max():z.1f}%",
                f"{cases.agreement.mean():.2f}" if family in _SEEDS else "",
                f"{cases.seconds.mean():.1f}",
            ]
            for family, cases in results.groupby("family", sort=False)
        ),
    )


def suite() -> None:
    with ProcessPoolExecutor(2) as pool:
        summary(pd.DataFrame(pool.map(_solved, _cases().to_dict("records"))))


def _unchanged(task: Any, labels: Any, *_: object) -> Any:
    return labels


def _not_recombined(task: Any, new: Any, *_: object) -> Any:
    return task.solution(new)


def _neighbours_only(task: Any, labels: Any, region: int, *others: Any) -> Paths:
    paths = cheapest_paths(task, labels, region, *others)
    return paths._replace(toll=np.where(labels[paths.parent] == region, 0.0, np.inf))


_FREE, _BOUNDED = ["`alike`", "`solid`"], ["`floor`", "`districts`"]
# With the trials that use each. Without its operator, a trial only anneals the regions as they are.
_SWITCHES: dict[str, tuple[list[str], list[tuple[Any, str, Any]]]] = {
    "nothing": ([*_TRIALS], []),
    "expansion": (["`alike`"], [(large_neighbourhood, "expand", _unchanged)]),
    "split and merge": (_FREE, [(large_neighbourhood, "split_and_merged", _unchanged)]),
    "its corridors": (_FREE, [(split_merge, "cheapest_paths", _neighbours_only)]),
    "V-cycles": (_BOUNDED, [(large_neighbourhood, "v_cycle", _unchanged)]),
    "their fresh regions": (_BOUNDED, [(block_annealing, "drawn_afresh", _unchanged)]),
    "several runs, and crossover": (
        _FREE + _BOUNDED,
        [(multilevel, "_affordable_runs", lambda *_: 1)],
    ),
    "undoing a trial's losses": (
        _FREE + _BOUNDED,
        [(module, "best_of_both", _not_recombined) for module in (large_neighbourhood, multilevel)],
    ),
    "annealing the whole map": ([*_FREE, "large"], [(multilevel, "anneal", _unchanged)]),
    "levels": (["large"], [(tuning, "COARSEST_UNITS", float("inf"))]),
}


def _without(mechanism: str, trial: str) -> str:
    used_by, switches = _SWITCHES[mechanism]
    if trial not in used_by:
        return ""
    with contextlib.ExitStack() as switched:
        for switch in switches:
            switched.enter_context(patch.object(*switch))
        cases = _cases().query(_TRIALS[trial]).to_dict("records")
        results = pd.DataFrame(_solved(case, 2) for case in cases)
    gaps = 100 * (results.value / results.best - 1)
    return f"{gaps.mean(skipna=False):z.1f}% ({gaps.max():z.1f}%)"


def mechanisms() -> None:
    with ProcessPoolExecutor(2) as pool:
        rows = {name: pool.map(partial(_without, name), _TRIALS) for name in _SWITCHES}
        table(["switched off", *_TRIALS], ([name, *cells] for name, cells in rows.items()))
