"""Tables 3 and 4 of the paper, recomputed."""

from dataclasses import dataclass
from typing import Any

import geopandas as gpd
import pandas as pd

from contigua._api.evaluation import evaluate
from contigua._api.regionalization import Regionalization
from contigua._api.regions import regionalize
from contigua._base.notices import silenced
from contigua._europe.data import INDICATORS, shipped

K = 6
RANDOM_STARTS = 20
VIEW = (-18.0, 34.5, 38.0, 70.5)
PRINTED = {
    "ordinary_hierarchical": 2.897,
    "ordinary_local": 2.801,
    "relational_hierarchical": 3.031,
    "relational_local": 3.023,
}
TITLES = {
    "ordinary_hierarchical": "Ordinary, hierarchical",
    "ordinary_local": "Ordinary, local optimization",
    "relational_hierarchical": "Relational, hierarchical",
    "relational_local": "Relational, local optimization",
    "optimum": "Relational, strong search",
}


@dataclass(frozen=True)
class Study:
    table3: pd.DataFrame
    table4: pd.DataFrame
    results: dict[str, Regionalization]


def relation() -> dict[str, Any]:
    """The options that give Table 2."""
    return {"weights": shipped("neighbours.csv"), "id": "id"}


def recompute(layer: gpd.GeoDataFrame) -> Study:
    """`layer` has the indicators, and the printed partitions."""
    values: dict[str, Any] = {"columns": list(INDICATORS), "metric": "pearson"}
    results, table3 = {}, {}
    with silenced():
        for kind, weights in (("ordinary", {"weights": None}), ("relational", relation())):
            options = values | weights
            runs = {
                str(seed + 1): regionalize(
                    layer, K, init="random", seed=seed, effort="cludia", **options
                )
                for seed in range(RANDOM_STARTS)
            }
            runs["Ward"] = regionalize(layer, K, effort="cludia", **options)
            table3[f"{kind} P0"] = {start: run.initial_objective for start, run in runs.items()}
            table3[f"{kind} Pmin"] = {start: run.objective for start, run in runs.items()}
            results[f"{kind}_hierarchical"] = regionalize(layer, K, effort="none", **options)
            results[f"{kind}_local"] = min(runs.values(), key=lambda run: run.objective)
        results["optimum"] = regionalize(layer, K, **values, **relation())
        table4 = {}
        for name, result in results.items():
            table4[name] = {"printed": PRINTED.get(name), "ours": result.objective}
            if name in PRINTED:
                paper = evaluate(layer, name, against=result.labels, weights=None, **values)
                table4[name] |= {"rescored": paper.within_ss, "same": paper.adjusted_rand == 1}
    return Study(
        pd.DataFrame(table3).rename_axis("start"),
        pd.DataFrame.from_dict(table4, orient="index"),
        results,
    )
