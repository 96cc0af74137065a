"""A search problem, on units, on blocks of them, or on a few of the regions."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from contigua._base.compiled import Ints
from contigua._problem.adjacency import Adjacency
from contigua._problem.limits import Limits
from contigua._problem.space import MATRIX, Dissimilarity, Space, require_matrix_fits, square_matrix
from contigua._search.centroid_squares import CentroidSquares
from contigua._search.criterion import Criterion
from contigua._search.diameter import Diameter
from contigua._search.pair_squares import PairSquares

_DEAREST_BORDERS = 1e290  # A higher price for all links together could overflow.
CRITERIA = ("ssq", "diameter")


class Score(NamedTuple):
    """Lower is better, and meeting the bounds comes first."""

    miss: float
    energy: float  # P, plus the price of the borders
    spread: float  # the sum of the regions' costs, which tells equal maxima apart


class Solution(NamedTuple):
    score: Score
    labels: Ints


def by_score(solution: Solution) -> Score:
    return solution.score


@dataclass(frozen=True, eq=False)
class Task:
    criterion: Criterion
    adjacency: Adjacency | None
    limits: Limits
    k: int
    border_price: float  # per link between two regions

    @property
    def units(self) -> int:
        return len(self.criterion.mass)

    @property
    def bounded(self) -> bool:
        return len(self.limits.low) > 0

    def solution(self, labels: Ints) -> Solution:
        costs = self.criterion.costs(labels, self.k)
        energy = self.criterion.combined(costs)
        if self.border_price and self.adjacency is not None:
            crossing = labels[self.adjacency.owners()] != labels[self.adjacency.other]
            energy += self.border_price * self.adjacency.weight[crossing].sum() / 2
        # Squares spread a miss over neighbours, from where it can be passed on.
        miss = float(np.square(self.limits.misses(labels, self.k)).sum()) if self.bounded else 0.0
        return Solution(Score(miss, energy, float(costs.sum())), labels)

    def contracted(self, blocks: Ints) -> "Task":
        count = int(blocks.max()) + 1
        return replace(
            self,
            criterion=self.criterion.contracted(blocks, count),
            adjacency=self.adjacency and self.adjacency.contracted(blocks, count),
            limits=self.limits._replace(load=self.limits.totals(blocks, count)),
        )

    def among(self, units: Ints, k: int) -> "Task":
        """The task of dividing these units alone into k regions."""
        place = np.full(self.units, -1, np.int32)
        place[units] = np.arange(len(units))
        return replace(
            self,
            criterion=self.criterion.among(units),
            adjacency=self.adjacency and self.adjacency.contracted(place, len(units)),
            limits=self.limits._replace(load=self.limits.load[units]),
            k=k,
        )


def new_criterion(name: str, dissimilarity: Dissimilarity) -> Criterion:
    space = dissimilarity.squares if name == "ssq" else dissimilarity.space
    mass = np.ones(len(space.points))
    if name == "ssq" and space.has_centroids:
        # Centred, so that a large offset costs no precision; on the median, for outliers' sake.
        centred = space.points - np.median(space.points, axis=0)
        return CentroidSquares(space._replace(points=centred), mass)
    require_matrix_fits(
        len(mass),
        f"The criterion {name!r} on this metric",
        "The criterion 'ssq' needs none with euclidean, sqeuclidean, pearson, chisquare or "
        "mahalanobis distances; nor does cutting a tree from agglomerate.",
    )
    if space.kind != MATRIX or space.power != 1.0:
        space = Space(square_matrix(space), MATRIX, 1.0)
    return (PairSquares if name == "ssq" else Diameter)(space, mass)


def new_task(
    criterion: Criterion, adjacency: Adjacency | None, limits: Limits, k: int, compactness: float
) -> Task:
    """With a compactness of 1, cutting every link costs as much as P of the undivided map."""
    links = 0 if adjacency is None else len(adjacency.other) // 2
    border_price = 0.0
    if compactness and links:
        undivided = criterion.value(np.zeros(len(criterion.mass), np.int32), 1)
        border_price = min(compactness * undivided, _DEAREST_BORDERS) / links
    return Task(criterion, adjacency, limits, k, border_price)
