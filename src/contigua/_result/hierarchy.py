"""A dendrogram in the caller's numbering, with its distances and descriptors."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, get_args

import numpy as np
import pandas as pd
from scipy.cluster.hierarchy import cophenet
from scipy.spatial.distance import squareform

from contigua._arrays.space import require_matrix_fits, square_matrix
from contigua._base.errors import InputError, require_choice, require_number, require_whole
from contigua._driver.feasibility import require_count
from contigua._hierarchy.dendrogram import Dendrogram
from contigua._options.remedies import worded
from contigua._problem.problem import Problem

Fusion = Literal["lower", "upper", "natural"]


@dataclass(frozen=True, eq=False)
class Hierarchy:
    problem: Problem
    dendrogram: Dendrogram
    with_all_intervals: Callable[[], Dendrogram]

    @cached_property
    def ids(self) -> np.ndarray:
        """Each node's id: the row position of a unit; the number of rows and up for merges."""
        merges = np.arange(len(self.dendrogram.lower))
        return np.concatenate((self.problem.order, len(self.problem.rows.frame) + merges))

    def node_of(self, id: int) -> int:
        found = np.flatnonzero(self.ids == require_whole("node", id, 0))
        if len(found) == 0:
            raise InputError(
                f"The tree has no node {id}. Its ids run up to {self.ids.max()}, dropped rows "
                "excepted."
            )
        return int(found[0])

    @cached_property
    def _complete(self) -> Dendrogram:
        return self.with_all_intervals()

    def heights(self, fusion: str, merges: int | slice = slice(None)) -> np.ndarray:
        """Fusion values; the dear intervals of huge ties are worked out only if among them."""
        require_choice("fusion", fusion, get_args(Fusion))
        known = getattr(self.dendrogram, fusion)[merges]
        return np.copy(getattr(self._complete, fusion)[merges] if np.isnan(known).any() else known)

    @cached_property
    def lifetimes(self) -> np.ndarray:
        """Per node, its parent's lower height less its own; NaN for a root."""
        tree = self.dendrogram
        born = np.concatenate((np.zeros(tree.units), tree.lower))
        return np.where(tree.parent >= 0, born[tree.parent] - born, np.nan)

    def reversals(self) -> np.ndarray:
        """The merges that lie below one of their children by more than rounding."""
        tree = self.dendrogram
        lifetimes = self.lifetimes[tree.units :]
        return np.unique(tree.parent[tree.units :][lifetimes < -1e-10 * tree.lower])

    def labels_at_count(self, k: int) -> np.ndarray:
        require_count(self.problem, k)
        counts, made = self.dendrogram.cuts
        if k not in counts:
            raise InputError(
                f"A tie steps over {k} clusters: the nearest counts are {counts[counts < k].max()} "
                f"and {counts[counts > k].min()}. Take one of those, or "
                f"{worded('ties', 'pair')}; regionalize always gives exactly k."
            )
        return self.dendrogram.labels_after(made[counts == k][0])

    def labels_at_height(self, height: float) -> np.ndarray:
        above = self.dendrogram.lower > require_number("height", height) * (1 + 1e-12)
        return self.dendrogram.labels_after(int(above.argmax()) if above.any() else len(above))

    def scipy_matrix(self, fusion: str, bridge: float) -> np.ndarray:
        """Pair merges over the kept rows in their order; separate trees join at `bridge`."""
        tree, heights = self.dendrogram, self.heights(fusion).tolist()
        n = tree.units
        number = np.argsort(np.argsort(self.problem.order)).tolist()
        size = tree.size.tolist()
        matrix: list[tuple[float, ...]] = []
        for merge, height in enumerate([*heights, bridge]):
            first, *others = (tree.children(merge) if merge < len(heights) else tree.roots).tolist()
            joined, count = number[first], size[first]
            for child in others:
                count += size[child]
                matrix.append((*sorted((joined, number[child])), height, count))
                joined = n + len(matrix) - 1
            number.append(joined)
        return np.array(matrix, float).reshape(-1, 4)

    def cophenetic(self, fusion: str) -> np.ndarray:
        require_matrix_fits(self.problem.units, "Cophenetic distance", "Use a sample of the rows.")
        matrix = self.scipy_matrix(fusion, np.inf)
        return cophenet(matrix) if len(matrix) else np.empty(0)

    def paired_distances(self, fusion: str) -> tuple[np.ndarray, np.ndarray]:
        """Input and cophenetic distances, for the pairs that the tree joins."""
        cophenetic = self.cophenetic(fusion)
        joined = np.isfinite(cophenetic)
        return condensed_distances(self.problem)[joined], cophenetic[joined]

    def descriptors(self) -> pd.Series:
        tree, n = self.dendrogram, self.dendrogram.units
        if len(tree.lower) == 0:
            raise InputError("The tree has no merges to describe. Link the units.")
        given, cophenetic = self.paired_distances("lower")
        child = np.flatnonzero(tree.parent >= 0)
        merge, sizes = tree.parent[child] - n, tree.size[child]
        shares = sizes / tree.size[n + merge]
        extremes = pd.Series(sizes).groupby(merge)
        with np.errstate(divide="ignore", invalid="ignore"):
            values = {
                "cor": correlation(given, cophenetic),
                "sdr": np.ptp(cophenetic) / np.ptp(given),
                "ac": 1 - np.nanmean(self.lifetimes[:n]) / tree.lower[-1],
                "cc": np.float64((extremes.max() - extremes.min()).sum()) / ((n - 1) * (n - 2) / 2),
                "tb": np.mean(
                    np.bincount(merge, -shares * np.log(shares)) / np.log(tree.child_counts)
                ),
            }
        return pd.Series(values, dtype=float)


def condensed_distances(problem: Problem) -> np.ndarray:
    """As SciPy's `pdist` would give them for the kept rows, in their order."""
    require_matrix_fits(problem.units, "A table of dissimilarities", "Use a sample of the rows.")
    space = problem.dissimilarity.space.among(np.argsort(problem.order))
    return squareform(square_matrix(space), checks=False)


def correlation(left: np.ndarray, right: np.ndarray) -> float:
    varies = len(left) > 1 and np.ptp(left) > 0 and np.ptp(right) > 0
    return float(np.corrcoef(left, right)[0, 1]) if varies else np.nan
