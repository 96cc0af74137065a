"""Whether a region stays connected when a unit leaves it."""

from typing import NamedTuple

import numpy as np

from contigua._base.compiled import Flags, Ints, inlined, kernel
from contigua._base.disjoint_sets import find
from contigua._problem.adjacency import Adjacency


class Probe(NamedTuple):
    movers: Ints  # the answer: the unit, then all that it would cut off
    queue: Ints
    search: Ints  # per unit: which search reached it, or -1
    leader: Ints  # union-find over the searches
    waiting: Ints  # per search: its units still in the queue
    visits: Ints  # (1,) units taken from the queue, over all calls


def new_probe(n: int) -> Probe:
    movers, queue, leader, waiting = (np.empty(n, np.uint32) for _ in range(4))
    return Probe(movers, queue, np.full(n, -1, np.int32), leader, waiting, np.zeros(1, np.int64))


@inlined
def detach(adjacency: Adjacency, labels: Ints, unit: int, patience: int, probe: Probe) -> int:
    """List in `probe.movers` the unit and the branches that hang on it; return their number.

    One search starts from each of its neighbours in the region. Searches that meet become one,
    and one that runs out has found a branch; the last one left is the body of the region. So
    the cost is that of the branches, not of the region. Return 0 after `patience` units.
    """
    region, queue, search = labels[unit], probe.queue, probe.search
    tail = 0
    for link in range(adjacency.start[unit], adjacency.start[unit + 1]):
        other = adjacency.other[link]
        if labels[other] == region:
            queue[tail], search[other], probe.leader[tail] = other, tail, tail
            probe.waiting[tail] = 1
            tail += 1
    head, running, cut_off = 0, tail, False
    while running > 1 and head < patience:
        reached = queue[head]
        head += 1
        own = find(probe.leader, search[reached])
        for link in range(adjacency.start[reached], adjacency.start[reached + 1]):
            other = adjacency.other[link]
            if labels[other] != region or other == unit:
                continue
            if search[other] < 0:
                queue[tail], search[other] = other, own
                probe.waiting[own] += 1
                tail += 1
            elif search[other] != own:
                met = find(probe.leader, search[other])
                if met != own:
                    probe.leader[met] = own
                    probe.waiting[own] += probe.waiting[met]
                    running -= 1
        probe.waiting[own] -= 1
        if probe.waiting[own] == 0 and running > 1:
            running, cut_off = running - 1, True
    probe.visits[0] += head
    probe.movers[0] = unit
    count = 1
    # The body's search still has units waiting, or else has just ended with the last one taken.
    body = find(probe.leader, search[queue[min(head, tail - 1)]]) if cut_off else -1
    for reached in queue[:tail]:
        if cut_off and find(probe.leader, search[reached]) != body:
            probe.movers[count] = reached
            count += 1
        search[reached] = -1
    return count if running <= 1 else 0


def cut_units(adjacency: Adjacency, labels: Ints) -> Flags:
    """Flag all units that hold their region together, in one pass where `detach` needs many."""
    n = len(labels)
    cut = np.zeros(n, bool)
    depth, low, path = (np.zeros(n, np.int32) for _ in range(3))
    _mark_cut_units(adjacency, labels, adjacency.start.copy(), depth, low, path, cut)
    return cut


@kernel
def _mark_cut_units(
    adjacency: Adjacency,
    labels: Ints,
    next_link: Ints,
    depth: Ints,
    low: Ints,
    path: Ints,
    cut: Flags,
) -> None:
    """Depth first: a unit is cut if nothing under one of its children links to above it."""
    for root in range(len(labels)):
        if depth[root]:
            continue
        path[0], depth[root], low[root] = root, 1, 1
        top, children_of_root = 0, 0
        while top >= 0:
            unit = path[top]
            if next_link[unit] == adjacency.start[unit + 1]:
                top -= 1
                if top >= 0:
                    low[path[top]] = min(low[path[top]], low[unit])
                    cut[path[top]] |= low[unit] >= depth[path[top]]
                continue
            other = adjacency.other[next_link[unit]]
            next_link[unit] += 1
            if labels[other] == labels[unit] and depth[other]:
                low[unit] = min(low[unit], depth[other])
            elif labels[other] == labels[unit]:
                children_of_root += top == 0
                top += 1
                path[top], depth[other], low[other] = other, top + 1, top + 1
        cut[root] = children_of_root > 1
