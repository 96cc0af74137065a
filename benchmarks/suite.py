"""The suite of 131 cases on twelve real maps, and what each mechanism of the search is worth."""

import contextlib
import io
import runpy
from concurrent.futures import ProcessPoolExecutor
from functools import cache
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
_FAMILIES = ("alike", "solid", "floor", "districts")
_TRIAL_MAPS = ("Maricopa", "Harris")
_LARGE_MAP = "WI"  # Only a map of this size has levels.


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


# An operator that is switched off leaves its trials to anneal the regions as they are.
_SWITCHES = {
    "nothing": [],
    "expansion": [(large_neighbourhood, "expand", _unchanged)],
    "split and merge": [(large_neighbourhood, "split_and_merged", _unchanged)],
    "its corridors": [(split_merge, "cheapest_paths", _neighbours_only)],
    "V-cycles": [(large_neighbourhood, "v_cycle", _unchanged)],
    "fresh regions in V-cycles": [(block_annealing, "drawn_afresh", _unchanged)],
    "several runs, and crossover": [(multilevel, "_affordable_runs", lambda *_: 1)],
    "undoing a trial's losses": [
        (module, "best_of_both", _not_recombined) for module in (large_neighbourhood, multilevel)
    ],
    "annealing the whole map": [(multilevel, "anneal", _unchanged)],
    "nothing, on a large map": [],
    "levels, on that map": [(tuning, "COARSEST_UNITS", float("inf"))],
}


_ON_LARGE_MAP = ("nothing, on a large map", "levels, on that map")
_USED_BY = {
    "nothing, on a large map": ["solid"],
    "levels, on that map": ["solid"],
    "expansion": ["alike"],
    "split and merge": ["alike", "solid"],
    "its corridors": ["alike", "solid"],
    "V-cycles": ["floor", "districts"],
    "fresh regions in V-cycles": ["floor", "districts"],
}


def _without(mechanism: str) -> list[object]:
    cases = _cases()
    cases = cases[cases["map"].isin([_LARGE_MAP] if mechanism in _ON_LARGE_MAP else _TRIAL_MAPS)]
    cases = cases[cases.family.isin(_USED_BY.get(mechanism, _FAMILIES))]
    with contextlib.ExitStack() as switched:
        for switch in _SWITCHES[mechanism]:
            switched.enter_context(patch.object(*switch))
        results = pd.DataFrame(_solved(case, 1) for case in cases.to_dict("records"))
    gaps = (100 * (results.value / results.best - 1)).groupby(results.family)
    cells = {family: f"{one.mean():z.1f}% ({one.max():z.1f}%)" for family, one in gaps}
    return [mechanism, *(cells.get(family, "") for family in _FAMILIES)]


def mechanisms() -> None:
    with ProcessPoolExecutor(2) as pool:
        rows = pool.map(_without, _SWITCHES)
        table(["switched off", *(f"`{family}`" for family in _FAMILIES)], rows)
