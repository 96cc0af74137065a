"""Whether a region stays connected when a unit leaves it."""

from typing import NamedTuple

import numpy as np

from contigua._arrays.adjacency import Adjacency
from contigua._arrays.compiled import Flags, Ints, inlined, kernel, routine
from contigua._arrays.disjoint_sets import find

GAVE_UP = 0  # in the place of a number of movers


class BranchSearch(NamedTuple):
    """Scratch for `find_movers`."""

    movers: Ints  # the answer: the unit, then all that it would cut off
    queue: Ints
    origin: Ints  # per unit: which search reached it, or -1
    leader: Ints  # union-find over the searches
    waiting: Ints  # per search: its units still in the queue
    visits: Ints  # (1,) units taken from the queue, over all calls


def new_branch_search(n: int) -> BranchSearch:
    movers, queue, leader, waiting = (np.empty(n, np.uint32) for _ in range(4))
    return BranchSearch(
        movers, queue, np.full(n, -1, np.int32), leader, waiting, np.zeros(1, np.int64)
    )


@inlined
def find_movers(
    adjacency: Adjacency, labels: Ints, unit: int, visit_limit: int, search: BranchSearch
) -> int:
    """List in `search.movers` the unit and the branches that hang on it; return their number.

    One search starts from each of its neighbours in the region. Searches that meet become one,
    and one that runs out has found a branch; the last one left is the body of the region. So
    the cost is that of the branches, not of the region. Return `GAVE_UP` after
    `visit_limit` units. Writes only `search`, whose `origin` is all -1 again at the end.
    """
    region, queue, origin = labels[unit], search.queue, search.origin
    tail = 0
    for link in range(adjacency.start[unit], adjacency.start[unit + 1]):
        other = adjacency.other[link]
        if labels[other] == region:
            queue[tail], origin[other], search.leader[tail] = other, tail, tail
            search.waiting[tail] = 1
            tail += 1
    head, running, cut_off = 0, tail, False
    while running > 1 and head < visit_limit:
        reached = queue[head]
        head += 1
        own = find(search.leader, origin[reached])
        for link in range(adjacency.start[reached], adjacency.start[reached + 1]):
            other = adjacency.other[link]
            if labels[other] != region or other == unit:
                continue
            if origin[other] < 0:
                queue[tail], origin[other] = other, own
                search.waiting[own] += 1
                tail += 1
            elif origin[other] != own:
                met = find(search.leader, origin[other])
                if met != own:
                    search.leader[met] = own
                    search.waiting[own] += search.waiting[met]
                    running -= 1
        search.waiting[own] -= 1
        if search.waiting[own] == 0 and running > 1:
            running, cut_off = running - 1, True
    search.visits[0] += head
    search.movers[0] = unit
    count = 1
    # The body's search still has units waiting, or else has just ended with the last one taken.
    body = find(search.leader, origin[queue[min(head, tail - 1)]]) if cut_off else -1
    for reached in queue[:tail]:
        if cut_off and find(search.leader, origin[reached]) != body:
            search.movers[count] = reached
            count += 1
        origin[reached] = -1
    return count if running <= 1 else GAVE_UP


@routine
def can_leave(adjacency: Adjacency, labels: Ints, unit: int, search: BranchSearch) -> bool:
    """Whether the unit's region stays connected without it."""
    return find_movers(adjacency, labels, unit, len(labels), search) == 1


def cut_units(adjacency: Adjacency, labels: Ints) -> Flags:
    """Flag all units that hold their region together, in one pass."""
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
    """Depth first: a unit is cut if nothing under one of its children links to above it.

    This is the method of Hopcroft and Tarjan (1973). Writes `cut`; the other arrays after `labels`
    are scratch.
    """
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
