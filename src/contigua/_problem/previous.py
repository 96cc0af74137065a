"""The plan in force, from which a new one should differ little."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import min_weight_full_bipartite_matching

from contigua._base.errors import InputError
from contigua._files.tables.plans import labels_from
from contigua._problem.rows import Rows
from contigua._problem.rules import FREE, Coding, as_people_count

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
        if not (texts := coding.texts):
            raise InputError("previous is empty in every row. Name the column of the old regions.")
        order = sorted(range(len(texts)), key=lambda code: as_people_count(texts[code]))
        codes = np.append(np.argsort(order), FREE)[coding.codes]
        return cls(coding.column, codes, [texts[code] for code in order], weights, weighed_by)

    def moved(self, labels: np.ndarray, old: np.ndarray) -> float:
        """The share of the map's weight that moves, if each region continues the `old` one."""
        moves = (self.codes != FREE) & (self.codes != np.asarray(old)[labels])
        return float(self.weights[moves].sum() / (self.weights.sum() or 1.0))

    def continued_by(self, labels: np.ndarray) -> np.ndarray:
        """For each region the old one that it continues, or FREE, such that the least moves."""
        k, count, known = int(labels.max()) + 1, len(self.names), self.codes != FREE
        shares = self.weights[known] / (self.weights.sum() or 1.0) + _LEAST_SHARE
        overlap = sparse.csr_array((shares, (labels[known], self.codes[known])), (k, count))
        overlap.data += 1.0  # A region may also be new, which then counts as an overlap of 0.
        choices = sparse.hstack((overlap, sparse.eye_array(k)), format="csr")
        old = min_weight_full_bipartite_matching(choices, maximize=True)[1]
        return np.where(old < count, old, FREE)
