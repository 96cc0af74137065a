"""A finished tree or forest, as arrays over nodes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from contigua._arrays.compiled import Flags, Floats, Ints, kernel
from contigua._hierarchy.merging import Log
from contigua._hierarchy.ties import TieRule, reported


@dataclass(frozen=True, eq=False)
class Dendrogram:
    """Nodes 0..n-1 are the units, and node n + m is merge m."""

    parent: Ints  # per node; -1 for a root
    size: Ints  # per node
    lower: Floats  # per merge, like the rest
    upper: Floats  # NaN where it was too dear to work out unasked
    natural: Floats
    step: Ints
    tied: Flags

    @classmethod
    def from_log(cls, log: Log, merges: int, rule: TieRule) -> "Dendrogram":
        nodes = len(log.lower) + merges
        lower, upper, natural = (
            reported(rule, values[:merges]) for values in (log.lower, log.upper, log.natural)
        )
        size = (np.arange(nodes) < len(log.lower)).astype(np.int64)
        _count_units(log.parent, size)
        return cls(
            log.parent[:nodes], size, lower, upper, natural, log.step[:merges], log.tied[:merges]
        )

    @property
    def units(self) -> int:
        return len(self.parent) - len(self.lower)

    @cached_property
    def child_counts(self) -> Ints:
        return np.bincount(self.parent[self.parent >= 0] - self.units, minlength=len(self.lower))

    @cached_property
    def _by_parent(self) -> tuple[Ints, Ints]:
        first = np.cumsum(np.concatenate(([np.sum(self.parent < 0)], self.child_counts)))
        return np.argsort(self.parent, kind="stable"), first

    @property
    def tied_steps(self) -> int:
        return len(np.unique(self.step[self.tied]))

    @property
    def roots(self) -> Ints:
        return np.flatnonzero(self.parent < 0)

    def children(self, merge: int) -> Ints:
        nodes, first = self._by_parent
        return nodes[first[merge] : first[merge + 1]]

    @cached_property
    def cuts(self) -> tuple[Ints, Ints]:
        """The numbers of clusters between steps, falling, and the merges made by then."""
        made = np.append(np.flatnonzero(self.step == np.arange(len(self.step))), len(self.step))
        lost = np.concatenate(([0], np.cumsum(self.child_counts - 1)))
        return self.units - lost[made], made

    def labels_after(self, merges: int) -> Ints:
        """Label the units 0, 1, ... by their cluster once the first `merges` are made."""
        labels = np.empty(self.units + merges, np.int32)
        _label_downwards(self.parent, labels)
        return labels[: self.units]

    @cached_property
    def layout(self) -> tuple[Ints, Ints]:
        """An order of the units in which every node is one run, and where each run starts."""
        first = np.zeros(len(self.parent), np.int64)
        _lay_out(self.parent, self.size, first, np.zeros_like(first))
        return np.argsort(first[: self.units]), first

    def members(self, node: int) -> Ints:
        order, first = self.layout
        return order[first[node] : first[node] + self.size[node]]


@kernel
def _count_units(parent: Ints, size: Ints) -> None:
    """Add each node's `size` to its parent's, children first. A cluster's mass may differ."""
    for node in range(len(size)):
        if parent[node] >= 0:
            size[parent[node]] += size[node]


@kernel
def _label_downwards(parent: Ints, labels: Ints) -> None:
    """Write `labels`. A parent is newer than its children, so it is labelled before them."""
    count = 0
    for node in range(len(labels) - 1, -1, -1):
        if 0 <= parent[node] < len(labels):
            labels[node] = labels[parent[node]]
        else:
            labels[node] = count
            count += 1


@kernel
def _lay_out(parent: Ints, size: Ints, first: Ints, filled: Ints) -> None:
    """Write `first`, so that each node's run lies within its parent's. `filled` is scratch."""
    placed = 0
    for node in range(len(parent) - 1, -1, -1):
        if parent[node] < 0:
            first[node] = placed
            placed += size[node]
        else:
            filled[parent[node]] += size[node]
            first[node] = first[parent[node]] + size[parent[node]] - filled[parent[node]]
