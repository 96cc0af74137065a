"""What the search needs from an objective.

An objective works on units or on blocks of them alike, so that the same moves can shift a whole
branch of a tree. Kernels see only its sufficient statistics: a named tuple of arrays, from which
`change` prices a move, and which `commit` keeps up to date.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Self

from contigua._arrays.compiled import Floats, Ints, operation
from contigua._arrays.space import MATRIX, Space, least_of, require_matrix_fits, square_matrix
from contigua._search import tuning

Statistics = Any  # each objective's own named tuple


@dataclass(frozen=True, eq=False)
class Likeness(ABC):
    space: Space  # a row for each unit or block
    mass: Floats  # how much each of them counts

    link_cost: ClassVar[float] = 0.0  # what each cut link adds to the criterion itself
    is_sum: ClassVar[bool] = True  # of the regions' costs; else it is their maximum

    @abstractmethod
    def statistics(self, labels: Ints, k: int) -> Statistics:
        """New sufficient statistics of these regions."""

    @abstractmethod
    def costs(self, labels: Ints, k: int) -> Floats:
        """Each region's cost, 0 or more. On blocks, a sum may leave out what no move alters."""

    @abstractmethod
    def contracted(self, blocks: Ints, count: int) -> Self:
        """The same objective on blocks 0..count-1, given each unit's block."""

    @property
    def move_cost(self) -> float:
        """Roughly the steps that it takes to weigh one move."""
        return 1.0 + len(self.mass) / tuning.PAIR_UNITS_PER_STEP

    @cached_property
    def nothing(self) -> float:
        """A region's running mass below this is what rounding has left of 0."""
        return least_of(self.mass) / 2

    def value(self, labels: Ints, k: int) -> float:
        return self.combined(self.costs(labels, k))

    def combined(self, costs: Floats) -> float:
        return float(costs.sum() if self.is_sum else costs.max())

    def among(self, units: Ints) -> Self:
        return type(self)(self.space.among(units), self.mass[units])


@operation
def change(statistics: Statistics, labels: Ints, movers: Ints, source: int, target: int) -> float:
    """How the objective would change if `movers` went from one region to another.

    It may write scratch arrays of the statistics, and nothing else.
    """
    raise NotImplementedError


@operation
def commit(statistics: Statistics, labels: Ints, movers: Ints, source: int, target: int) -> None:
    """Update the statistics for that move, before the labels change.

    During an exchange the source can be left empty for a moment.
    """
    raise NotImplementedError


def as_matrix(space: Space, criterion: str) -> Space:
    """All distances, for an objective that looks at pairs of units."""
    require_matrix_fits(
        len(space.points),
        f"The criterion {criterion!r} on this metric",
        "The criterion 'ssq' needs none with euclidean, sqeuclidean, pearson, chisquare or "
        "mahalanobis distances; nor does cutting a tree from agglomerate.",
    )
    if space.kind == MATRIX and space.power == 1.0:
        return space
    return Space(square_matrix(space), MATRIX, 1.0)
