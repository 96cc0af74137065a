"""All that a run reads from the cells of the data, row by row."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from contigua._options.declarations import Settings
from contigua._options.resolving import PRECOMPUTED, criterion_of
from contigua._problem.bounds import Bound
from contigua._problem.checks.refusals import Refusals
from contigua._problem.rows import Rows
from contigua._problem.values import precomputed
from contigua._problem.values.attributes import (
    Attribute,
    read_attributes,
    read_sample_weight,
    stacked,
)
from contigua._problem.values.columns import read_numbers


@dataclass(frozen=True, eq=False)
class Cells:
    """NaN stands for a missing value."""

    count: int  # of rows
    attributes: list[Attribute] = field(default_factory=list)
    summed: dict[Any, np.ndarray] = field(default_factory=dict)  # the bounded columns
    weights: Attribute | None = None  # the `sample_weight`
    matrix: np.ndarray | None = None  # precomputed, in the place of attributes

    @cached_property
    def values(self) -> np.ndarray:
        return stacked(self.attributes, self.count)

    @cached_property
    def amounts(self) -> dict[Any, np.ndarray]:
        """The columns that are added up: the bounded ones, and the rows' weights."""
        weights = self.weights
        return self.summed | ({} if weights is None else {weights.name: weights.values[:, 0]})

    @cached_property
    def weightless(self) -> np.ndarray:
        """Flags for the rows of weight 0, whose values count nowhere."""
        return (
            np.zeros(self.count, bool) if self.weights is None else self.weights.values[:, 0] == 0
        )

    @cached_property
    def numbers(self) -> dict[Any, np.ndarray]:
        """The amounts, and the attributes that are not categories."""
        numeric = [one for one in self.attributes if one.categories is None]
        return {one.name: one.values[:, 0] for one in numeric} | self.amounts

    @cached_property
    def gaps(self) -> dict[Any, np.ndarray]:
        """By column, flags for the rows that have no value."""
        columns = {one.name: one.values[:, 0] for one in self.attributes} | self.amounts
        return {name: np.isnan(values) for name, values in columns.items()}


def read_cells(
    rows: Rows, settings: Settings, bounds: list[Bound], taken: Collection[Any], refusals: Refusals
) -> Cells:
    """The columns that are `taken` serve another end, and are not compared unasked.

    The cells of excluded rows are not read, so they may hold anything.
    """
    bounded = [bound.column for bound in bounds if bound.column is not None]
    summed = read_numbers(rows.included, bounded, refusals)
    weights, matrix, attributes = None, None, []
    if settings["sample_weight"] is not None:
        weights = read_sample_weight(rows, settings["sample_weight"], refusals)
    taken = [*taken, *bounded, *([weights.name] if weights else [])]
    if settings["metric"] in PRECOMPUTED:
        with refusals.caught():
            matrix = precomputed.matrix_of(rows, taken)
    elif settings["columns"] is not None or criterion_of(settings).compares_columns:
        attributes = read_attributes(rows.included, settings, taken, refusals)
    attributes = [replace(one, values=rows.spread(one.values)) for one in attributes]
    summed = {name: rows.spread(values) for name, values in summed.items()}
    return Cells(len(rows.frame), attributes, summed, weights, matrix)
