"""The sum of squares on any dissimilarity: p(C) = (sum of d over ordered pairs) / 2|C|.

The space is a matrix of mean distances between blocks. Trying a move costs O(1); making it, O(n).
"""

from typing import NamedTuple, Self

import numpy as np
from scipy import sparse

from contigua._base.compiled import Floats, Ints, implements, inlined
from contigua._search import criterion
from contigua._search.criterion import Criterion


class _Tally(NamedTuple):
    matrix: Floats
    mass: Floats
    towards: Floats  # (k, n) the summed distance from a unit of each block to each region
    within: Floats  # (k,) the sum over ordered pairs
    size: Floats


class PairSquares(Criterion):
    def tally(self, labels: Ints, k: int) -> _Tally:
        towards = self._membership(labels, k) @ self.space.points
        within = np.bincount(labels, self.mass * towards[labels, np.arange(len(labels))], k)
        size = np.bincount(labels, self.mass, k)
        return _Tally(
            self.space.points, self.mass, towards, within.astype(float), size.astype(float)
        )

    def costs(self, labels: Ints, k: int) -> Floats:
        tally = self.tally(labels, k)
        return tally.within / (2 * tally.size)

    def contracted(self, blocks: Ints, count: int) -> Self:
        tally = self.tally(blocks, count)
        sums = self._membership(blocks, count) @ tally.towards.T
        means = (sums + sums.T) / (2 * np.outer(tally.size, tally.size))
        return type(self)(self.space._replace(points=np.ascontiguousarray(means)), tally.size)

    def _membership(self, labels: Ints, k: int) -> sparse.csc_array:
        n = len(labels)
        return sparse.csc_array((self.mass, labels, np.arange(n + 1)), shape=(k, n))


@inlined
def _sums_after(self: _Tally, movers: Ints, source: int, target: int) -> tuple[float, float, float]:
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
def _cost(within: float, size: float) -> float:
    return within / (2.0 * size) if size > 0.0 else 0.0


@implements(criterion.change, _Tally)
def _change(self: _Tally, labels: Ints, movers: Ints, source: int, target: int) -> float:
    mass, left, joined = _sums_after(self, movers, source, target)
    size, within = self.size, self.within
    after = _cost(left, size[source] - mass) + _cost(joined, size[target] + mass)
    return after - _cost(within[source], size[source]) - _cost(within[target], size[target])


@implements(criterion.commit, _Tally)
def _commit(self: _Tally, labels: Ints, movers: Ints, source: int, target: int) -> None:
    mass, self.within[source], self.within[target] = _sums_after(self, movers, source, target)
    self.size[source] -= mass
    self.size[target] += mass
    losing, gaining = self.towards[source], self.towards[target]
    for unit in movers:
        row, weight = self.matrix[unit], self.mass[unit]
        for other in range(len(row)):
            losing[other] -= weight * row[other]
            gaining[other] += weight * row[other]
