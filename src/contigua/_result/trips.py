"""The trips from the units to their region's site."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from contigua._base.wording import amounts, lengths
from contigua._problem.problem import Problem
from contigua._problem.shapes import length_unit

_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Trips:
    costs: np.ndarray  # per unit; NaN where there is no way, or no site
    detours: np.ndarray  # flags for the units that have a nearer site
    mass: np.ndarray
    unit: str | None  # of length; None for the user's own costs

    @classmethod
    def of(cls, problem: Problem, sites: np.ndarray) -> "Trips":
        """`sites` has each unit's, or FREE."""
        costs, table = problem.trips(sites), problem.trip_table(1)
        least = np.minimum.reduceat(table.data, table.indptr[:-1])
        unit = length_unit(problem.rows.geometry) if problem.travel is None else None
        return cls(costs, ~(costs <= least * (1 + _ROUNDING)), problem.dissimilarity.mass, unit)

    def by(self, labels: np.ndarray) -> dict[str, np.ndarray]:
        """The figures of each group. Nobody travels from a unit that has no weight."""
        made = ~np.isnan(self.costs) & (self.mass > 0)

        def mean(values: np.ndarray, mass: np.ndarray) -> np.ndarray:
            totals = np.bincount(labels, mass)
            return np.bincount(labels, mass * values) / np.where(totals > 0, totals, np.nan)

        return {
            "mean_trip": mean(np.nan_to_num(self.costs), self.mass * made),
            "longest_trip": pd.Series(self.costs).where(made).groupby(labels).max().to_numpy(),
            "not_nearest": mean(self.detours, self.mass),
        }

    @property
    def overall(self) -> dict[str, float]:
        figures = self.by(np.zeros(len(self.costs), int))
        return {name: float(values[0]) for name, values in figures.items()}

    def text(self, cost: float) -> str:
        return self.written(np.array([cost]))[0]

    def written(self, costs: np.ndarray) -> list[str]:
        numbers = np.nan_to_num(costs)
        texts = lengths(numbers, self.unit) if self.unit else amounts(numbers)
        return np.where(np.isnan(costs), "–", texts).tolist()
