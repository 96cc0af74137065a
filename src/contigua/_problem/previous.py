"""The plan in force, from which a new one should differ little."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from contigua._base.errors import InputError
from contigua._files.tables.plans import labels_from
from contigua._keys.matching import positions_of_names
from contigua._problem.pairing import partners
from contigua._problem.rows import Rows
from contigua._problem.rules import FREE, Coding, in_natural_order

ROUNDING = 1e-9  # A share moved that passes its cap by no more than this still meets it.
_LEAST_SHARE = 1e-13  # Of the map's weight, so that units which weigh nothing settle ties.


def old_regions(rows: Rows, given: Any) -> Coding:
    """From a column, labels or a plan's file. A row that is empty, or labelled -1, is FREE."""
    given = labels_from(given, rows.frame)
    if not pd.api.types.is_list_like(given):
        coding = Coding.of(rows, given)
        column, labels = coding.column, rows.frame[coding.column]
    else:
        column, labels = None, rows.aligned(given, "previous")
        coding = Coding.of(Rows(labels.to_frame("labels"), None, rows.na_values), "labels")
    return Coding(column, np.where(labels.isin([-1, "-1"]), FREE, coding.codes), coding.texts)


@dataclass(frozen=True, eq=False)
class Previous:
    column: Any  # None if labels were given
    codes: np.ndarray  # (n,) places in `names`; FREE for a new unit
    names: list[str]  # in natural order
    weights: np.ndarray  # (n,) what it counts to move each unit
    weighed_by: Any  # a column, or None for the rows

    @classmethod
    def of(cls, coding: Coding, weights: np.ndarray, weighed_by: Any) -> "Previous":
        if not coding.texts:
            raise InputError("previous is empty in every row. Name the column of the old regions.")
        codes, names = in_natural_order(coding.codes, coding.texts)
        return cls(coding.column, codes, names, weights, weighed_by)

    def among(self, units: np.ndarray) -> "Previous":
        return replace(self, codes=self.codes[units], weights=self.weights[units])

    def moves(self, labels: np.ndarray, old: np.ndarray) -> np.ndarray:
        """Flag the units that move, if each region continues the `old` one."""
        return (self.codes != FREE) & (self.codes != np.asarray(old)[labels])

    def moved(self, labels: np.ndarray, old: np.ndarray) -> float:
        """The share of the map's weight that moves."""
        return self.share_of(self.weights[self.moves(labels, old)])

    def share_of(self, weights: np.ndarray) -> float:
        return float(weights.sum() / (self.weights.sum() or 1.0))

    def namesakes(self, names: list[str]) -> np.ndarray:
        """For each of these the old region of that name, or FREE."""
        return positions_of_names(names, self.names)

    def continued_by(self, labels: np.ndarray, known: np.ndarray | None = None) -> np.ndarray:
        """For each region the old one that it continues, or FREE, such that the least moves.

        The pairs that are `known` stay.
        """
        known = np.full(labels.max() + 1, FREE) if known is None else known
        unclaimed = np.where(np.isin(self.codes, known) | (known[labels] != FREE), FREE, self.codes)
        shares = self.weights / (self.weights.sum() or 1.0) + _LEAST_SHARE
        return np.where(known == FREE, partners(labels, unclaimed, shares), known)
