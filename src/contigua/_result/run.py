"""A finished run: what was asked, and what came of it."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from contigua._base.errors import InputError
from contigua._driver.solver import Outcome, Solver
from contigua._options.declarations import Count
from contigua._result.comparisons import Comparisons
from contigua._result.faults import faults_of
from contigua._result.given_plan import plan_to_compare
from contigua._result.partition import Partition


@dataclass(frozen=True, eq=False)
class Run:
    solver: Solver
    wanted: Count
    outcome: Outcome
    notices: tuple[str, ...]
    settings: dict[str, Any]  # plain data
    command: str  # repeats the run
    partition: Partition
    against: Any = None  # the plan to compare with, unless another is named

    @cached_property
    def problems(self) -> tuple[str, ...]:
        return tuple(fault.text for fault in faults_of(self.partition))

    def other_labels(self, against: Any) -> Any:
        return self.against if against is None else plan_to_compare(self.partition.whole, against)

    @cached_property
    def comparisons(self) -> Comparisons:
        return Comparisons(self.solver, self.wanted, self.partition)

    @property
    def above_bound(self) -> float | None:
        """The share by which the objective lies above its lower bound."""
        bound = self.outcome.lower_bound
        return self.outcome.objective / bound - 1 if bound else None

    @property
    def verdict(self) -> str | None:
        """What a proof showed, if one was asked for."""
        outcome = self.outcome
        if self.solver.settings["effort"] != "exact":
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
        solver = self.solver
        if self.partition.reviewed:
            return False
        by_values = solver.criterion.compares_columns and solver.problem.groups is None
        return by_values and solver.starts_from_tree and self.outcome.k_limit is None

    def per_unit(self, shares: Any) -> np.ndarray:
        """Check the output of `stability`, and put it in canonical order."""
        problem = self.solver.problem
        if not isinstance(shares, pd.Series) or not shares.index.equals(problem.rows.frame.index):
            raise InputError(
                "stability must be the Series that this result's stability() returned."
            )
        return shares.to_numpy(float)[problem.order]
