"""Tables 3 and 4 of the paper, recomputed."""

from dataclasses import dataclass
from typing import Any

import geopandas as gpd
import pandas as pd

from contigua._api.evaluation import evaluate
from contigua._api.find_regions import regionalize
from contigua._api.regions_result import Regionalization
from contigua._base.notices import silenced
from contigua._europe.data import INDICATORS, shipped

K = 6
RANDOM_STARTS = 20
VIEW = (-24.5, 34.5, 38.0, 70.5)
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
    "optimum": "Relational, exact search",
}


@dataclass(frozen=True)
class Study:
    table3: pd.DataFrame
    table4: pd.DataFrame
    optimum: Regionalization


def relation() -> dict[str, Any]:
    """The options that give Table 2."""
    return {"weights": shipped("neighbours.csv"), "id": "id"}


def recompute(layer: gpd.GeoDataFrame) -> Study:
    """`layer` has the indicators, and the printed partitions."""
    values: dict[str, Any] = {"columns": list(INDICATORS), "metric": "pearson"}
    table3, table4 = {}, {}
    with silenced():
        for kind, weights in (("ordinary", {"weights": None}), ("relational", relation())):
            options: Any = values | weights
            descents = {
                str(seed + 1): regionalize(
                    layer, K, init="random", seed=seed, effort="cludia", **options
                )
                for seed in range(RANDOM_STARTS)
            }
            descents["Ward"] = regionalize(layer, K, effort="cludia", **options)
            table3[f"{kind} P0"] = {start: run.initial_objective for start, run in descents.items()}
            table3[f"{kind} Pmin"] = {start: run.objective for start, run in descents.items()}
            cut = regionalize(layer, K, effort="none", **options)
            for name, runs in (
                (f"{kind}_hierarchical", [cut]),
                (f"{kind}_local", descents.values()),
            ):
                # Two labellings are one partition if together they still make only K groups.
                same = sum(len(set(zip(layer[name], run.labels, strict=True))) == K for run in runs)
                table4[name] = {
                    "printed": PRINTED[name],
                    "rescored": evaluate(layer, name, weights=None, **values).within_ss,
                    "ours": min(run.objective for run in runs),
                    "found": f"{same} of {len(runs)}",
                }
        optimum = regionalize(layer, K, effort="exact", **values, **relation())
        table4["optimum"] = {"ours": optimum.objective}
    return Study(
        pd.DataFrame(table3).rename_axis("start"),
        pd.DataFrame.from_dict(table4, orient="index"),
        optimum,
    )
