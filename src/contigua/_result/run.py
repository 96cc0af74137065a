"""A finished run, and its facts as plain data for reports and programs."""

import math
from contextlib import suppress
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from contigua._base.errors import InfeasibleError, InputError
from contigua._base.notices import silenced
from contigua._base.version import __version__
from contigua._driver.recipe import Outcome, Recipe
from contigua._options.declarations import Count, Effort
from contigua._options.resolving import BY_SHAPE
from contigua._result.partition import Partition

_SLACKS = (0.01, 0.03, 0.08, 0.2)  # shares of the number of regions


@dataclass(frozen=True, eq=False)
class Run:
    recipe: Recipe
    wanted: Count
    outcome: Outcome
    notices: tuple[str, ...]
    settings: dict[str, Any]  # plain data
    command: str  # repeats the run
    names: tuple[str, ...] | None = None

    @cached_property
    def partition(self) -> Partition:
        return Partition(self.recipe.problem, self.outcome.labels, self.names)

    @cached_property
    def without_shape(self) -> Partition | None:
        """The same search with corner links and no price on borders; None if this was that one."""
        problem, settings = self.recipe.problem, self.recipe.settings
        shaped = settings["solid"] or settings["compactness"]
        if problem.relation is None or not shaped or settings["criterion"] in BY_SHAPE:
            return None
        free = Recipe(
            problem.with_corners(),
            settings | {"solid": False, "compactness": 0.0, "effort": self._side_effort},
        )
        try:
            with silenced():
                return Partition(problem, free.solve(self.partition.k).labels)
        except InfeasibleError:
            return None

    @property
    def verdict(self) -> str | None:
        """What a proof showed, if one was asked for."""
        outcome = self.outcome
        if self.recipe.settings["effort"] != "exact":
            return None
        if outcome.proven:
            return "It is proven that no other regions are better."
        if not outcome.lower_bound:
            return "The proof was not finished, so better regions may exist."
        room = math.ceil(1000 * (1 - outcome.lower_bound / outcome.objective)) / 10
        return f"The proof was not finished, but no regions are more than {room:g}% better."

    @property
    def from_the_tree(self) -> bool:
        """Whether the search started from a cut of the tree of the units' values into k."""
        recipe = self.recipe
        by_values = recipe.settings["criterion"] not in BY_SHAPE and recipe.problem.groups is None
        return by_values and self.settings["init"] == "tree" and self.outcome.k_limit is None

    @property
    def _side_effort(self) -> Effort:
        """That of the runs which the report makes for comparison."""
        effort = self.recipe.settings["effort"]
        return "normal" if effort in ("thorough", "exact") else effort

    @cached_property
    def fit_by_count(self) -> dict[int, float]:
        """R² at this number of regions and at a few with more slack, if the number was sought."""
        k, problem = self.partition.k, self.recipe.problem
        if self.outcome.k_limit is None or self.recipe.settings["criterion"] in BY_SHAPE:
            return {}
        recipe, fits = (
            Recipe(problem, self.recipe.settings | {"effort": self._side_effort}),
            {k: self.partition.r2},
        )
        away = -1 if self.wanted == "max" else 1
        for step in {max(least, round(share * k)) for least, share in enumerate(_SLACKS, 1)}:
            with suppress(InputError), silenced():
                fits[k + away * step] = Partition(problem, recipe.solve(k + away * step).labels).r2
        return dict(sorted(fits.items()))

    def per_unit(self, shares: Any) -> np.ndarray:
        """Check the output of `stability`, and put it in canonical order."""
        problem = self.recipe.problem
        if not isinstance(shares, pd.Series) or not shares.index.equals(problem.rows.frame.index):
            raise InputError(
                "stability must be the Series that this result's stability() returned."
            )
        return shares.to_numpy(float)[problem.order]

    def facts(self, against: Any = None, stability: pd.Series | None = None) -> dict[str, Any]:
        partition, problem = self.partition, self.recipe.problem
        measures = partition.measures(against)
        names = [str(name) for name in problem.columns]
        regions = [
            {
                "region": region,
                **({"name": self.names[region]} if self.names else {}),
                **row,
                "totals": {name: sums[region] for name, sums in partition.bounded_totals.items()},
                "deviations": {
                    name: shares[region] for name, shares in partition.deviations.items()
                },
                "commonest": {
                    name: kinds[region] for name, (kinds, _) in partition.commonest.items()
                },
                "means": dict(zip(names, partition.means[region], strict=True)),
                "z_scores": dict(zip(names, partition.profiles[region], strict=True)),
                "description": partition.descriptions[region],
            }
            for region, row in enumerate(measures.by_region.to_dict("records"))
        ]
        overall = {f.name: getattr(measures, f.name) for f in fields(measures) if f.repr}
        overall["r2_by_column"] = measures.r2_by_column.to_dict()
        if self.settings["criterion"] == "distance":
            overall["mean_distance"] = np.average(partition.reaches, weights=partition.masses)
            for region, reach in zip(regions, partition.reaches, strict=True):
                region["mean_distance"] = reach
        if stability is not None:
            shares = self.per_unit(stability)
            overall["stability"] = shares.mean()
            for region, total, size in zip(
                regions, partition.sums(shares[:, None]), partition.sizes, strict=True
            ):
                region["stability"] = total[0] / size
        facts = {
            "version": __version__,
            "command": self.command,
            "k": partition.k,
            "k_limit": self.outcome.k_limit,
            "units": problem.units,
            "dropped": len(problem.rows.frame) - problem.units,
            "columns": [str(one.name) for one in problem.attributes],
            "objective": self.outcome.objective,
            "initial_objective": self.outcome.initial_objective,
            "proven": self.outcome.proven,
            "lower_bound": self.outcome.lower_bound,
            "r2": partition.r2,
            "settings": self.settings,
            "measures": overall,
            "regions": regions,
            "notices": self.notices,
        }
        return plain(facts)


def plain(value: Any) -> Any:
    """Convert to what strict JSON can hold: no NumPy types, and null for NaN."""
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray | pd.Index):
        return [plain(item) for item in value]
    if isinstance(value, np.generic):
        return plain(value.item())
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if isinstance(value, str | int | None) else str(value)
