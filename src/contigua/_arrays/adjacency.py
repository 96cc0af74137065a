"""The neighbour relation as arrays."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, reverse_cuthill_mckee

from contigua._arrays.compiled import Flags, Floats, Ints, inlined, kernel, wide


class Adjacency(NamedTuple):
    """Unit u's neighbours are `other[start[u]:start[u + 1]]`. Symmetric, with no self-links."""

    start: Ints  # (n + 1,) int64
    other: Ints  # (2 * links,) uint32, which spares kernels the test for negative indices
    weight: Floats  # (2 * links,) the links between units, or the length, that each stands for

    @classmethod
    def from_matrix(cls, matrix: sparse.csr_array) -> "Adjacency":
        return cls(
            matrix.indptr.astype(np.int64), matrix.indices.astype(np.uint32), np.ones(matrix.nnz)
        )

    @classmethod
    def random(cls, n: int, chains: int, rng: np.random.Generator) -> "Adjacency":
        """Random chains through all units, to stand in where any two may share a region."""
        return cls.chained(np.array([rng.permutation(n) for _ in range(chains)]))

    @classmethod
    def chained(cls, orders: Ints) -> "Adjacency":
        """A chain through all units for each row."""
        heads, tails = orders[:, :-1].ravel(), orders[:, 1:].ravel()
        return cls.from_matrix(link_matrix(heads, tails, orders.shape[1]))

    @classmethod
    def unlinked(cls, n: int) -> "Adjacency":
        return cls(np.zeros(n + 1, np.int64), np.empty(0, np.uint32), np.empty(0))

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

    def around(self, units: Ints) -> Ints:
        """The neighbours of any of these units, at a cost that does not grow with the map."""
        degrees = self.start[units + 1] - self.start[units]
        skips = np.repeat(self.start[units + 1] - degrees.cumsum(), degrees)
        return np.unique(self.other[skips + np.arange(len(skips))]).astype(np.int64)

    def cut_links(self, labels: Ints) -> int:
        """The number of links between units that the labels part."""
        return round(self.borders(labels, int(labels.max()) + 1).sum() / 2)

    def borders(self, labels: Ints, k: int) -> Floats:
        """For each label, the weight of the links to other labels."""
        weights = np.zeros(k)
        _add_borders(self, labels.astype(np.int32, copy=False), weights)
        return weights

    def keeping(self, kept: Flags) -> "Adjacency":
        """Keep the entries flagged; the flags must be symmetric."""
        before = np.concatenate(([0], np.cumsum(kept)))
        return Adjacency(before[self.start], self.other[kept], self.weight[kept])

    def inside(self, labels: Ints) -> "Adjacency":
        """Keep the links whose ends have one label."""
        kept = Adjacency(
            np.empty_like(self.start), np.empty_like(self.other), np.empty_like(self.weight)
        )
        used = _keep_inside(self, labels.astype(np.int32, copy=False), kept)
        return Adjacency(kept.start, kept.other[:used], kept.weight[:used])

    def pieces(self) -> Ints:
        """Number the connected pieces, by SciPy and so independently of our kernels."""
        # In a symmetric graph the strong components are the pieces, and need no transpose.
        return connected_components(self.matrix(), connection="strong")[1]

    def flooded(self, seeds: Ints) -> Ints:
        """Label each unit 0, 1, ... by the seed that is the fewest links away.

        A piece that has no seed gets the next label, so with no seeds this numbers the pieces.
        """
        return self._flood(seeds)[0]

    def parts_of(self, labels: Ints) -> Ints:
        """Number the connected parts of the sets that have one label."""
        return self.inside(labels).flooded(np.empty(0, np.int32))

    def nearest_first(self, unit: int) -> Ints:
        """All units by their number of links from this one; those of other pieces last."""
        return self._flood(np.array([unit]))[1]

    def _flood(self, seeds: Ints) -> tuple[Ints, Ints]:
        labels, order = np.full(self.units, -1, np.int32), np.empty(self.units, np.int32)
        _flood(self, seeds.astype(np.int32), order, labels)
        return labels, order

    def local_order(self) -> Ints:
        """An order of the units in which neighbours are close, and so are cached together."""
        return reverse_cuthill_mckee(self.matrix(), symmetric_mode=True).copy()

    def matrix(self) -> sparse.csr_array:
        return sparse.csr_array(
            (self.weight, self.other.view(np.int32), self.start.astype(np.int32)),
            (self.units, self.units),
        )

    def contracted(self, blocks: Ints, count: int) -> "Adjacency":
        """The relation between blocks 0..count-1."""
        # NumPy sorts short integers in linear time.
        members = np.argsort(blocks.astype(np.min_scalar_type(count)), kind="stable")
        return self._between(blocks, members, count, len(self.other))

    def among(self, units: Ints, place: Ints | None = None) -> "Adjacency":
        """The links among these units. Given `place`, all -1, the cost is that of the units."""
        place = np.full(self.units, -1, np.int32) if place is None else place
        place[units] = np.arange(len(units))
        room = int((self.start[1:][units] - self.start[units]).sum())
        links = self._between(place, units, len(units), room)
        place[units] = -1
        return links

    def _between(self, blocks: Ints, members: Ints, count: int, room: int) -> "Adjacency":
        links = Adjacency(np.zeros(count + 1, np.int64), np.empty(room, np.uint32), np.empty(room))
        blocks, members = (one.astype(np.int32, copy=False) for one in (blocks, members))
        used = _contract(self, blocks, members, np.full(count, -1), links)
        return Adjacency(links.start, links.other[:used], links.weight[:used])


@kernel
def _add_borders(adjacency: Adjacency, labels: Ints, weights: Floats) -> None:
    """Add to each label's entry of `weights` those of its links to other labels."""
    for unit in range(len(labels)):
        total = 0.0
        for link in range(adjacency.start[unit], adjacency.start[unit + 1]):
            total += adjacency.weight[link] * (labels[adjacency.other[link]] != labels[unit])
        weights[labels[unit]] += total


@kernel
def _keep_inside(links: Adjacency, labels: Ints, kept: Adjacency) -> int:
    """Write `kept`, and return its number of entries."""
    used = kept.start[0] = 0
    for unit in range(len(labels)):
        for link in range(links.start[unit], links.start[unit + 1]):
            other = wide(links.other[link])
            kept.other[used], kept.weight[used] = other, links.weight[link]
            used += labels[other] == labels[unit]
        kept.start[unit + 1] = used
    return used


@kernel
def _flood(adjacency: Adjacency, seeds: Ints, queue: Ints, labels: Ints) -> None:
    """Write `labels`, all -1 before, breadth first; and into `queue` the order of the visits."""
    count = tail = len(seeds)
    for at in range(count):
        queue[at], labels[seeds[at]] = seeds[at], at
    unreached = 0
    for head in range(len(labels)):
        if head == tail:
            while labels[unreached] >= 0:
                unreached += 1
            queue[tail], labels[unreached] = unreached, count
            tail, count = tail + 1, count + 1
        unit = queue[head]
        for link in range(adjacency.start[unit], adjacency.start[unit + 1]):
            other = adjacency.other[link]
            if labels[other] < 0:
                queue[tail], labels[other] = other, labels[unit]
                tail += 1


@kernel
def _contract(fine: Adjacency, blocks: Ints, members: Ints, entry: Ints, coarse: Adjacency) -> int:
    """Write `coarse`, and return its number of entries. `members` lists the units by block.

    `entry` is scratch: where each neighbouring block was last listed.
    """
    used = 0
    for unit in members:
        block = blocks[unit]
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


@inlined
def links_into(adjacency: Adjacency, labels: Ints, unit: int, region: int) -> int:
    """How many of the unit's neighbours lie in the region."""
    count = 0
    for link in range(adjacency.start[unit], adjacency.start[unit + 1]):
        count += labels[adjacency.other[link]] == region
    return count


def link_matrix(heads: Ints, tails: Ints, n: int) -> sparse.csr_array:
    """A symmetric matrix of flags from links given in either direction, self-links dropped."""
    apart = heads != tails
    ends = heads[apart].astype(np.int32), tails[apart].astype(np.int32)
    matrix = sparse.csr_array((np.ones(len(ends[0]), bool), ends), shape=(n, n))
    return matrix + matrix.T
