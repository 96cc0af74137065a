"""Joining tethered units by paths, as in the Steiner heuristic of Takahashi and Matsuyama (1980).

Once each group and its paths are one block, any operator can work on the blocks.
"""

from typing import NamedTuple

import numpy as np

from contigua._arrays import heap
from contigua._arrays.adjacency import Adjacency
from contigua._arrays.compiled import Floats, Ints, kernel, wide
from contigua._arrays.disjoint_sets import find
from contigua._arrays.heap import Heap
from contigua._search import tuning
from contigua._search.context import Context
from contigua._search.state.task import Task, renumbered


class _Paths(NamedTuple):
    """Scratch for one search after another."""

    queue: Heap
    sought_by: Ints  # the tether whose search last reached each unit
    previous: Ints


def first_routing(task: Task, context: Context) -> Ints | None:
    """At least k blocks that keep the tethers, and join as few fixed units as could be managed."""
    if task.tethers is None:
        return np.arange(task.units, dtype=np.int32)
    best, least = None, np.inf
    for attempt in range(tuning.ROUTINGS):
        blocks = route_tethers(task, task.links, context.rng, shortest=attempt == 0)
        joined = task.apart.sum() - len(np.unique(blocks[task.apart]))
        sites_apart = len(np.unique(blocks[task.sites])) == len(task.sites)
        if blocks.max() + 1 >= task.k and sites_apart and joined < least:
            best, least = blocks, joined
        context.spend()
        if least == 0:
            break
    return best


def route_tethers(
    task: Task, links: Adjacency, rng: np.random.Generator, shortest: bool = False
) -> Ints:
    """Blocks in which every two tethered units are joined over these links.

    Paths avoid other groups where they can, and stray a little unless the `shortest` are wanted.
    """
    n, tethers = task.units, task.tethers or Adjacency.unlinked(task.units)
    entry_costs = np.ones(n) if shortest else rng.lognormal(size=n)
    detour = 2 * entry_costs.sum()  # A path crosses another group only if it must.
    entry_costs[task.pinned | task.apart] = detour
    if len(task.sites) and not shortest:  # A group may lead through one site, and join its region.
        entry_costs[rng.choice(task.sites)] = 1.0
    leader = np.arange(n, dtype=np.int32)
    paths = _Paths(heap.new_heap(n + 1), np.full(n, -1, np.int32), np.empty(n, np.int32))
    pairs = rng.permutation(np.column_stack(tethers.pairs()).astype(np.int64))
    _join(links, pairs, detour, entry_costs, leader, paths)
    return renumbered(leader)


@kernel
def _join(
    links: Adjacency, pairs: Ints, detour: float, entry_costs: Floats, leader: Ints, paths: _Paths
) -> None:
    """Unite each pair, and the cheapest path between them, in `leader`.

    A unit's cost is paid on entering it, so the first way to reach it is the cheapest. The units
    of a path get the cost `detour`. At the end every unit points straight at its leader.
    """
    queue = paths.queue
    for tether in range(len(pairs)):
        unit = pairs[tether, 0]
        own, goal = find(leader, unit), find(leader, pairs[tether, 1])
        queue.length[0], paths.sought_by[unit], paths.previous[unit] = 0, tether, -1
        heap.push(queue, 0.0, unit)
        while queue.length[0]:
            cost, unit = queue.key[0], wide(queue.node[0])
            if find(leader, unit) == goal:
                break
            heap.pop(queue)
            for link in range(links.start[unit], links.start[unit + 1]):
                other = wide(links.other[link])
                if paths.sought_by[other] != tether:
                    paths.sought_by[other], paths.previous[other] = tether, unit
                    ours = find(leader, other) == own or find(leader, other) == goal
                    heap.push(queue, cost + (0.0 if ours else entry_costs[other]), other)
        while unit >= 0:
            leader[find(leader, unit)], entry_costs[unit] = own, detour
            unit = wide(paths.previous[unit])
    for unit in range(len(leader)):
        leader[unit] = find(leader, unit)
