"""The pieces into which regions cut some wholes, such as counties. Each split makes one more.

Unlike the number of wholes that are split, this adds up over the regions, and so over patches.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from scipy import sparse

from contigua._arrays.compiled import Floats, Ints, implements, inlined, kernel, routine, wide
from contigua._search.terms import term
from contigua._search.terms.term import Blocks, Part, Term


class _Pieces(NamedTuple):
    """Each whole has a slot for a piece of each of its units, and uses the first few."""

    start: Ints  # (n + 1,) into `whole`
    whole: Ints  # those that each unit has a share in
    first: Ints  # per whole: its first slot
    end: Ints  # per whole: its first unused slot
    region: Ints  # per slot
    size: Ints  # per slot: its units
    moving: Ints  # per whole: scratch, all 0 in between


@dataclass(frozen=True, eq=False)
class Pieces(Term):
    shares: sparse.csr_array  # (n, wholes): a unit is in one at most, and a block in any number

    @classmethod
    def of(cls, wholes: Ints) -> Self:
        """Units with a negative number belong to none."""
        units = np.flatnonzero(wholes >= 0)
        shape = len(wholes), int(wholes.max(initial=0)) + 1
        return cls(sparse.csr_array((np.ones(len(units)), (units, wholes[units])), shape))

    @cached_property
    def wholes(self) -> Ints:
        """A number that the units of a whole share. Any other unit or block has one of its own."""
        shares, wholes = self.shares, self.shares.shape[1] + np.arange(self.shares.shape[0])
        single = np.diff(shares.indptr) == 1
        wholes[single] = shares.indices[shares.indptr[:-1][single]]
        return wholes

    @property
    def fewest(self) -> int:
        return len(np.unique(self.shares.indices))

    def statistics(self, labels: Ints, k: int) -> _Pieces:
        shares = self.shares
        units = np.bincount(shares.indices, minlength=shares.shape[1])
        first, (region, size) = units.cumsum() - units, np.zeros((2, shares.nnz), np.int64)
        start, whole = shares.indptr.astype(np.int64), shares.indices.astype(np.int64)
        pieces = _Pieces(start, whole, first, first.copy(), region, size, 0 * first)
        _count(pieces, labels.astype(np.int32))
        return pieces

    def costs(self, labels: Ints, k: int) -> Floats:
        pieces = self.statistics(labels, k)
        return np.bincount(pieces.region, pieces.size > 0, k).astype(float)

    def contracted(self, blocks: Blocks) -> Self:
        return type(self)(blocks.row_sums(self.shares))

    def among(self, part: Part) -> Self:
        return type(self)(self.shares[part.units])


@inlined
def _slot(self: _Pieces, whole: int, region: int) -> int:
    """That of the region's piece; or else the first unused one."""
    slot = self.first[whole]
    while slot < self.end[whole] and self.region[slot] != region:
        slot += 1
    return slot


@routine
def _add(self: _Pieces, unit: int, region: int, units: int) -> None:
    """Put a unit in, or with -1 take it out."""
    for at in range(self.start[unit], self.start[unit + 1]):
        whole = self.whole[at]
        slot = _slot(self, whole, region)
        self.end[whole] = max(self.end[whole], slot + 1)
        self.region[slot] = region
        self.size[slot] += units
        if self.size[slot] == 0:
            last = self.end[whole] = self.end[whole] - 1
            self.region[slot], self.size[slot] = self.region[last], self.size[last]
            self.size[last] = 0


@kernel
def _count(self: _Pieces, labels: Ints) -> None:
    """Write the pieces, of which there are none before."""
    for unit in range(len(labels)):
        _add(self, unit, wide(labels[unit]), wide(1))


@implements(term.change, _Pieces)
def _change(self: _Pieces, labels: Ints, movers: Ints, source: int, target: int) -> float:
    change = 0.0
    for unit in movers:
        for at in range(self.start[unit], self.start[unit + 1]):
            whole = self.whole[at]
            self.moving[whole] += 1
            change += self.moving[whole] == 1 and _slot(self, whole, target) == self.end[whole]
            change -= self.moving[whole] == self.size[_slot(self, whole, source)]
    for unit in movers:
        for at in range(self.start[unit], self.start[unit + 1]):
            self.moving[self.whole[at]] = 0
    return change


@implements(term.commit, _Pieces)
def _commit(self: _Pieces, labels: Ints, movers: Ints, source: int, target: int) -> None:
    for unit in movers:
        _add(self, wide(unit), source, wide(-1))
        _add(self, wide(unit), target, wide(1))
