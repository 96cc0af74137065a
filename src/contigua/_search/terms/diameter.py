"""The largest distance within any region.

The space is a matrix of maxima between blocks.
A region's diameter can fall only when an end of its widest pair leaves, so most moves cost O(n).
"""

from typing import NamedTuple, Self

import numpy as np

from contigua._arrays.compiled import (
    Flags,
    Floats,
    Ints,
    implements,
    inlined,
    kernel,
    routine,
    wide,
)
from contigua._search import tuning
from contigua._search.terms import term
from contigua._search.terms.term import Blocks, Likeness


class _WidestPairs(NamedTuple):
    width: Floats
    ends: Ints  # (len(width), 2) two units that far apart


class _Diameters(NamedTuple):
    matrix: Floats
    regions: _WidestPairs
    after: _WidestPairs  # scratch: the source and the target after a move
    leaving: Flags  # scratch
    staying: Ints  # scratch


_SOURCE, _TARGET = 0, 1  # their places in `after`


class Diameter(Likeness):
    is_sum = False

    def statistics(self, labels: Ints, k: int) -> _Diameters:
        n = len(labels)
        statistics = _Diameters(
            self.space.points,
            _WidestPairs(np.zeros(k), np.zeros((k, 2), np.int64)),
            _WidestPairs(np.zeros(2), np.zeros((2, 2), np.int64)),
            np.zeros(n, bool),
            np.empty(n, np.int64),
        )
        _measure(statistics, labels)
        return statistics

    def costs(self, labels: Ints, k: int) -> Floats:
        return self.statistics(labels, k).regions.width

    def contracted(self, blocks: Blocks) -> Self:
        maxima = np.zeros((blocks.total, blocks.total))
        _block_maxima(self.space.points, blocks.of, maxima)
        return type(self)(self.space._replace(points=maxima), blocks.sums(self.mass))

    @property
    def move_cost(self) -> float:
        return len(self.mass) / tuning.NUMBERS_PER_STEP


@kernel
def _block_maxima(matrix: Floats, blocks: Ints, maxima: Floats) -> None:
    """Raise each entry of `maxima` to the largest distance between its two blocks."""
    for a in range(len(blocks)):
        row = maxima[blocks[a]]
        for b in range(len(blocks)):
            row[blocks[b]] = max(row[blocks[b]], matrix[a, b])


@kernel
def _measure(self: _Diameters, labels: Ints) -> None:
    """Write each region's widest pair into `self.regions`."""
    for region in range(len(self.regions.width)):
        _remeasure(self, labels, region, self.regions, region)


@inlined
def _widen(pairs: _WidestPairs, slot: int, width: float, a: int, b: int) -> None:
    if width > pairs.width[slot]:
        pairs.width[slot], pairs.ends[slot, 0], pairs.ends[slot, 1] = width, a, b


@inlined
def _copy(origin: _WidestPairs, at: int, pairs: _WidestPairs, slot: int) -> None:
    pairs.width[slot] = origin.width[at]
    pairs.ends[slot, 0], pairs.ends[slot, 1] = origin.ends[at, 0], origin.ends[at, 1]


@routine
def _remeasure(self: _Diameters, labels: Ints, region: int, pairs: _WidestPairs, slot: int) -> None:
    """Put in a slot of `pairs` the region's widest pair, without the units that are leaving."""
    count = 0
    pairs.width[slot] = 0.0
    for unit in range(len(labels)):
        if labels[unit] == region and not self.leaving[unit]:
            self.staying[count] = unit
            count += 1
            for other in self.staying[:count]:
                _widen(pairs, slot, self.matrix[unit, other], unit, other)


@routine
def _try_move(self: _Diameters, labels: Ints, movers: Ints, source: int, target: int) -> None:
    """Write `self.after`."""
    regions, after = self.regions, self.after
    _copy(regions, source, after, _SOURCE)
    _copy(regions, target, after, _TARGET)
    for unit in movers:
        self.leaving[unit] = True
    if self.leaving[regions.ends[source, 0]] or self.leaving[regions.ends[source, 1]]:
        _remeasure(self, labels, source, after, wide(_SOURCE))
    for unit in movers:
        row, width = self.matrix[unit], after.width[_TARGET]
        for other in range(len(labels)):
            if row[other] > width and (labels[other] == target or self.leaving[other]):
                width = row[other]
                _widen(after, _TARGET, width, wide(unit), other)
    for unit in movers:
        self.leaving[unit] = False


@implements(term.change, _Diameters)
def _change(self: _Diameters, labels: Ints, movers: Ints, source: int, target: int) -> float:
    _try_move(self, labels, movers, source, target)
    width, after = self.regions.width, self.after.width
    others = 0.0
    for region in range(len(width)):
        if region != source and region != target:
            others = max(others, width[region])
    return max(others, after[_SOURCE], after[_TARGET]) - max(others, width[source], width[target])


@implements(term.commit, _Diameters)
def _commit(self: _Diameters, labels: Ints, movers: Ints, source: int, target: int) -> None:
    _try_move(self, labels, movers, source, target)
    _copy(self.after, _SOURCE, self.regions, source)
    _copy(self.after, _TARGET, self.regions, target)
