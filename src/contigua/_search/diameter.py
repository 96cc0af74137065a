"""The largest distance within any region. The space is a matrix of maxima between blocks.

A region's diameter can fall only when an end of its widest pair leaves, so most moves cost O(n).
"""

from typing import NamedTuple, Self

import numpy as np

from contigua._base.compiled import Flags, Floats, Ints, implements, inlined, kernel, routine, wide
from contigua._hierarchy.store import COMPLETE, Formula
from contigua._search import criterion
from contigua._search.criterion import Criterion


class _Tally(NamedTuple):
    matrix: Floats
    width: Floats  # (k + 2,); the last two are scratch for the source and the target
    ends: Ints  # (k + 2, 2) a pair at that distance
    leaving: Flags  # scratch
    staying: Ints  # scratch


class Diameter(Criterion):
    formula = Formula(COMPLETE)
    is_sum = False

    def tally(self, labels: Ints, k: int) -> _Tally:
        n = len(labels)
        tally = _Tally(
            self.space.points,
            np.zeros(k + 2),
            np.zeros((k + 2, 2), np.int64),
            np.zeros(n, bool),
            np.empty(n, np.int64),
        )
        _measure(tally, labels)
        return tally

    def costs(self, labels: Ints, k: int) -> Floats:
        return self.tally(labels, k).width[:k]

    def contracted(self, blocks: Ints, count: int) -> Self:
        maxima = np.zeros((count, count))
        _block_maxima(self.space.points, blocks, maxima)
        return type(self)(
            self.space._replace(points=maxima), np.bincount(blocks, self.mass, count).astype(float)
        )

    @property
    def move_cost(self) -> float:
        return 1.0 + len(self.mass) / 60


@kernel
def _block_maxima(matrix: Floats, blocks: Ints, maxima: Floats) -> None:
    for a in range(len(blocks)):
        row = maxima[blocks[a]]
        for b in range(len(blocks)):
            row[blocks[b]] = max(row[blocks[b]], matrix[a, b])


@kernel
def _measure(self: _Tally, labels: Ints) -> None:
    for region in range(len(self.width) - 2):
        _remeasure(self, labels, region, region)


@inlined
def _widen(self: _Tally, slot: int, a: int, b: int) -> None:
    if self.matrix[a, b] > self.width[slot]:
        self.width[slot], self.ends[slot, 0], self.ends[slot, 1] = self.matrix[a, b], a, b


@inlined
def _copy(self: _Tally, origin: int, slot: int) -> None:
    self.width[slot] = self.width[origin]
    self.ends[slot, 0], self.ends[slot, 1] = self.ends[origin, 0], self.ends[origin, 1]


@routine
def _remeasure(self: _Tally, labels: Ints, region: int, slot: int) -> None:
    """Put in `slot` the diameter of the region without the units that are leaving."""
    count = 0
    self.width[slot] = 0.0
    for unit in range(len(labels)):
        if labels[unit] == region and not self.leaving[unit]:
            self.staying[count] = unit
            count += 1
            for other in self.staying[:count]:
                _widen(self, slot, unit, other)


@routine
def _try_move(self: _Tally, labels: Ints, movers: Ints, source: int, target: int) -> None:
    """Put the two regions' diameters after the move in the scratch slots."""
    k = len(self.width) - 2
    _copy(self, source, k)
    _copy(self, target, k + 1)
    for unit in movers:
        self.leaving[unit] = True
    if self.leaving[self.ends[source, 0]] or self.leaving[self.ends[source, 1]]:
        _remeasure(self, labels, source, k)
    for unit in movers:
        row, width = self.matrix[unit], self.width[k + 1]
        for other in range(len(labels)):
            if row[other] > width and (labels[other] == target or self.leaving[other]):
                _widen(self, k + 1, wide(unit), other)
                width = row[other]
    for unit in movers:
        self.leaving[unit] = False


@implements(criterion.change, _Tally)
def _change(self: _Tally, labels: Ints, movers: Ints, source: int, target: int) -> float:
    _try_move(self, labels, movers, source, target)
    width, k = self.width, len(self.width) - 2
    others = 0.0
    for region in range(k):
        if region != source and region != target:
            others = max(others, width[region])
    return max(others, width[k], width[k + 1]) - max(others, width[source], width[target])


@implements(criterion.commit, _Tally)
def _commit(self: _Tally, labels: Ints, movers: Ints, source: int, target: int) -> None:
    _try_move(self, labels, movers, source, target)
    _copy(self, len(self.width) - 2, source)
    _copy(self, len(self.width) - 1, target)
