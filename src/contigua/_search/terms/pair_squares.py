"""The sum of squares on any dissimilarity: its sum over ordered pairs, over twice the size.

The space is a matrix of mean distances between blocks. Trying a move costs O(1); making it, O(n).
"""

from typing import Any, NamedTuple, Self

import numpy as np

from contigua._arrays.compiled import Floats, Ints, implements, inlined
from contigua._arrays.space import membership, positive
from contigua._search import tuning
from contigua._search.terms import term
from contigua._search.terms.term import Blocks, Likeness, left_of


class _PairSums(NamedTuple):
    matrix: Floats
    mass: Floats
    towards: Floats  # (k, n) the summed distance from a unit of each block to each region
    within: Floats  # (k,) the sum over ordered pairs
    size: Floats
    nothing: float


class PairSquares(Likeness):
    def statistics(self, labels: Ints, k: int) -> _PairSums:
        towards = membership(labels, k, self.mass) @ self.space.points
        within = np.bincount(labels, self.mass * towards[labels, np.arange(len(labels))], k)
        sums = within.astype(float), np.bincount(labels, self.mass, k).astype(float)
        return _PairSums(self.space.points, self.mass, towards, *sums, self.nothing)

    def costs(self, labels: Ints, k: int) -> Floats:
        statistics = self.statistics(labels, k)
        return squares_of(statistics.within, statistics.size)

    def contracted(self, blocks: Blocks) -> Self:
        statistics = self.statistics(blocks.of, blocks.total)
        sums = membership(blocks.of, blocks.total, self.mass) @ statistics.towards.T
        means = (sums + sums.T) / (2 * np.outer(*[positive(statistics.size)] * 2))
        return type(self)(self.space._replace(points=np.ascontiguousarray(means)), statistics.size)

    @property
    def move_cost(self) -> float:
        return len(self.mass) / tuning.PAIR_UNITS_PER_STEP


@inlined
def _sums_after(
    self: _PairSums, movers: Ints, source: int, target: int
) -> tuple[float, float, float]:
    """The movers' mass, and the two regions' sums once they have moved."""
    mass, left, joined = 0.0, self.within[source], self.within[target]
    for unit in movers:
        among = 0.0
        for other in movers:
            among += self.mass[other] * self.matrix[unit, other]
        mass += self.mass[unit]
        left += self.mass[unit] * (among - 2.0 * self.towards[source, unit])
        joined += self.mass[unit] * (among + 2.0 * self.towards[target, unit])
    return mass, left, joined


@inlined
def squares_of(within: Any, size: Any) -> Any:
    """Regions' sums of squares, from their squared distances over ordered pairs; 0 if empty."""
    return within * (size > 0.0) / (2.0 * size + (size <= 0.0))


@implements(term.change, _PairSums)
def _change(self: _PairSums, labels: Ints, movers: Ints, source: int, target: int) -> float:
    mass, left, joined = _sums_after(self, movers, source, target)
    size, within = self.size, self.within
    change = squares_of(left, left_of(size[source], mass, self.nothing))
    change += squares_of(joined, size[target] + mass) - squares_of(within[target], size[target])
    return change - squares_of(within[source], size[source])


@implements(term.commit, _PairSums)
def _commit(self: _PairSums, labels: Ints, movers: Ints, source: int, target: int) -> None:
    mass, self.within[source], self.within[target] = _sums_after(self, movers, source, target)
    self.size[source] = left_of(self.size[source], mass, self.nothing)
    self.size[target] += mass
    losing, gaining = self.towards[source], self.towards[target]
    for unit in movers:
        row, weight = self.matrix[unit], self.mass[unit]
        for other in range(len(row)):
            losing[other] -= weight * row[other]
            gaining[other] += weight * row[other]
