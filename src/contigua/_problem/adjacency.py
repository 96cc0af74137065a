"""The neighbour relation as arrays."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, dijkstra, reverse_cuthill_mckee

from contigua._base.compiled import Flags, Floats, Ints, kernel


class Adjacency(NamedTuple):
    """Unit u's neighbours are `other[start[u]:start[u + 1]]`. Symmetric, with no self-links."""

    start: Ints  # (n + 1,) int64
    other: Ints  # (2 * links,) uint32, which spares kernels the test for negative indices
    weight: Floats  # (2 * links,) how many links between units each entry stands for

    @classmethod
    def from_matrix(cls, matrix: sparse.csr_array) -> "Adjacency":
        return cls(
            matrix.indptr.astype(np.int64), matrix.indices.astype(np.uint32), np.ones(matrix.nnz)
        )

    @classmethod
    def complete(cls, n: int) -> "Adjacency":
        other = np.nonzero(~np.eye(n, dtype=bool))[1].astype(np.uint32)
        return cls(np.arange(n + 1) * (n - 1), other, np.ones(len(other)))

    @property
    def units(self) -> int:
        return len(self.start) - 1

    def owners(self) -> Ints:
        """The unit that each entry of `other` belongs to."""
        return np.repeat(np.arange(self.units, dtype=np.int32), np.diff(self.start))

    def pairs(self) -> tuple[Ints, Ints]:
        """Each link once."""
        owners = self.owners()
        once = owners < self.other
        return owners[once], self.other[once]

    def cut_links(self, labels: Ints) -> int:
        """The number of links whose ends have different labels."""
        return int(np.count_nonzero(labels[self.owners()] != labels[self.other])) // 2

    def keeping(self, kept: Flags) -> "Adjacency":
        """Keep the entries flagged; the flags must be symmetric."""
        before = np.concatenate(([0], np.cumsum(kept)))
        return Adjacency(before[self.start], self.other[kept], self.weight[kept])

    def inside(self, labels: Ints) -> "Adjacency":
        """Keep the links whose ends have one label."""
        return self.keeping(np.repeat(labels, np.diff(self.start)) == labels[self.other])

    def pieces(self) -> Ints:
        """Number the connected pieces."""
        # In a symmetric graph the strong components are the pieces, and need no transpose.
        return connected_components(self._matrix(), connection="strong")[1]

    def nearest_of(self, seeds: Ints) -> Ints:
        """For each unit, the seed that is the fewest links away."""
        options = {"return_predecessors": True, "unweighted": True, "min_only": True}
        return dijkstra(self._matrix(), indices=seeds, **options)[2]

    def local_order(self) -> Ints:
        """An order of the units in which neighbours are close, and so are cached together."""
        return reverse_cuthill_mckee(self._matrix(), symmetric_mode=True).copy()

    def _matrix(self) -> sparse.csr_array:
        return sparse.csr_array(
            (self.weight, self.other.view(np.int32), self.start.astype(np.int32)),
            (self.units, self.units),
        )

    def contracted(self, blocks: Ints, count: int) -> "Adjacency":
        """The relation between blocks 0..count-1. Units of block -1 are left out."""
        members = np.argsort(blocks, kind="stable")
        result = Adjacency(
            np.zeros(count + 1, np.int64), np.empty_like(self.other), np.empty_like(self.weight)
        )
        used = _contract(self, blocks, members, np.full(count, -1), result)
        return Adjacency(result.start, result.other[:used], result.weight[:used])


@kernel
def _contract(fine: Adjacency, blocks: Ints, members: Ints, entry: Ints, coarse: Adjacency) -> int:
    """Write `coarse`, and return its number of entries. `members` lists the units by block.

    `entry` is scratch: where each neighbouring block was last listed.
    """
    used = 0
    for unit in members:
        block = blocks[unit]
        if block < 0:
            continue
        for link in range(fine.start[unit], fine.start[unit + 1]):
            beside = blocks[fine.other[link]]
            if beside == block or beside < 0:
                continue
            if entry[beside] < coarse.start[block]:
                entry[beside] = used
                coarse.other[used] = beside
                coarse.weight[used] = 0.0
                used += 1
            coarse.weight[entry[beside]] += fine.weight[link]
        coarse.start[block + 1] = used
    return used


def link_matrix(heads: Ints, tails: Ints, n: int) -> sparse.csr_array:
    """A symmetric matrix of flags from links given in either direction, self-links dropped."""
    apart = heads != tails
    ends = heads[apart].astype(np.int32), tails[apart].astype(np.int32)
    matrix = sparse.csr_array((np.ones(len(ends[0]), bool), ends), shape=(n, n))
    return matrix + matrix.T
