"""What the search needs from a term.

A term owns its data, and works on units or on blocks of them alike, so that the same moves can
shift a whole part of a region. Kernels see only its sufficient statistics: a named tuple of arrays,
from which `change` prices a move, and which `commit` keeps up to date.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
from scipy import sparse

from contigua._arrays.adjacency import Adjacency
from contigua._arrays.compiled import Floats, Ints, inlined, operation
from contigua._arrays.space import (
    MATRIX,
    Space,
    least_of,
    membership,
    require_matrix_fits,
    square_matrix,
)

Statistics = Any  # each term's own named tuple


class Blocks(NamedTuple):
    """A coarser map."""

    of: Ints  # each unit's block, 0..total-1
    total: int  # how many there are
    links: Adjacency  # between them

    def sums(self, values: Floats) -> Floats:
        return np.bincount(self.of, values, self.total).astype(float)

    def row_sums(self, matrix: sparse.csr_array) -> sparse.csr_array:
        return membership(self.of, self.total, np.ones(len(self.of))).tocsr() @ matrix


class Part(NamedTuple):
    """A few regions. They and their units are numbered anew, in the order given here."""

    units: Ints
    regions: Ints
    links: Adjacency  # among the units


class Term(ABC):
    is_sum: ClassVar[bool] = True  # of the regions' costs; else it is their maximum

    @abstractmethod
    def statistics(self, labels: Ints, k: int) -> Statistics:
        """New sufficient statistics of these regions."""

    @abstractmethod
    def costs(self, labels: Ints, k: int) -> Floats:
        """Each region's cost, 0 or more. On blocks, a sum may leave out what no move alters."""

    @abstractmethod
    def contracted(self, blocks: Blocks) -> Self:
        """The same term, with blocks for units."""

    @abstractmethod
    def among(self, part: Part) -> Self:
        """The same term on a part of the map."""

    @property
    def move_cost(self) -> float:
        """The steps that it adds to weighing one move."""
        return 0.0

    def costs_by_row(self, labels: Ints, k: int) -> Floats | None:
        """What each region would cost under each other's label, if that makes any difference."""
        return None

    def undivided(self, units: int) -> float:
        """The least value that the map has as one region."""
        labels = np.zeros(units, np.int32)
        by_row = self.costs_by_row(labels, 1)
        return self.value(labels, 1) if by_row is None else float(by_row.min())

    def value(self, labels: Ints, k: int) -> float:
        costs = self.costs(labels, k)
        return float(costs.sum() if self.is_sum else costs.max())


class Weighted(NamedTuple):
    weight: float
    term: Term


@dataclass(frozen=True, eq=False)
class Likeness(Term):
    """A term on how far apart the units of a region lie in a space."""

    space: Space  # a row for each unit or block
    mass: Floats  # how much each of them counts

    @cached_property
    def nothing(self) -> float:
        """A region's running mass below this is what rounding has left of 0."""
        return least_of(self.mass) / 2

    def among(self, part: Part) -> Self:
        return type(self)(self.space.among(part.units), self.mass[part.units])


@inlined
def left_of(size: float, taken: float, nothing: float) -> float:
    """What remains of a running sum, which is 0 if it is only rounding."""
    return size - taken if size - taken > nothing else 0.0


@operation
def change(statistics: Statistics, labels: Ints, movers: Ints, source: int, target: int) -> float:
    """How the term would change if `movers` went from one region to another.

    It may write scratch arrays of the statistics, and nothing else. The target can be empty.
    """
    raise NotImplementedError


@operation
def commit(statistics: Statistics, labels: Ints, movers: Ints, source: int, target: int) -> None:
    """Update the statistics for that move, before the labels change.

    During an exchange the source can be left empty for a moment.
    """
    raise NotImplementedError


def as_matrix(space: Space, criterion: str) -> Space:
    """All distances, for a term that looks at pairs of units."""
    require_matrix_fits(
        len(space.points),
        f"The criterion {criterion!r} on this metric",
        "The criterion 'ssq' needs none with euclidean, sqeuclidean, pearson, chisquare or "
        "mahalanobis distances; nor does cutting a tree from agglomerate.",
    )
    if space.kind == MATRIX and space.power == 1.0:
        return space
    return Space(square_matrix(space), MATRIX, 1.0)
