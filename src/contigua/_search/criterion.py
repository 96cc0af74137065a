"""What the search needs from a criterion P.

A criterion works on units or on blocks of them alike, so that the same moves can shift a whole
branch of a tree. Its tally is what kernels keep up to date while units move.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar, Self

from contigua._base.compiled import Floats, Ints
from contigua._hierarchy.builder import merge_blocks
from contigua._hierarchy.store import WARD, Formula
from contigua._problem.adjacency import Adjacency
from contigua._problem.space import Space


@dataclass(frozen=True, eq=False)
class Criterion(ABC):
    space: Space
    mass: Floats  # units per block

    formula: ClassVar[Formula] = Formula(WARD)  # the linkage compatible with it (Table 1)
    is_sum: ClassVar[bool] = True  # of the regions' costs; else it is their maximum

    @abstractmethod
    def tally(self, labels: Ints, k: int) -> Any:
        """The state for `change` and `commit`."""

    @abstractmethod
    def costs(self, labels: Ints, k: int) -> Floats:
        """Each region's p(C). On blocks, a sum may leave out a part that no move alters."""

    @abstractmethod
    def contracted(self, blocks: Ints, count: int) -> Self:
        """The same criterion on blocks 0..count-1."""

    @property
    def move_cost(self) -> float:
        """Roughly the time of a move, against one in six columns. Effort is counted in these."""
        return 1.0 + len(self.mass) / 500

    def value(self, labels: Ints, k: int) -> float:
        return self.combined(self.costs(labels, k))

    def combined(self, costs: Floats) -> float:
        return float(costs.sum() if self.is_sum else costs.max())

    def among(self, units: Ints) -> Self:
        return type(self)(self.space.among(units), self.mass[units])

    def merged(self, adjacency: Adjacency, count: int) -> Ints:
        """Labels from merging neighbours greedily down to `count` clusters, or the pieces."""
        return merge_blocks(self.formula, self.space, self.mass, adjacency, count)


def change(tally: Any, labels: Ints, movers: Ints, source: int, target: int) -> float:
    """How P would change if `movers` went from one region to another."""
    raise NotImplementedError


def commit(tally: Any, labels: Ints, movers: Ints, source: int, target: int) -> None:
    """Update the tally for that move, before the labels change."""
    raise NotImplementedError
