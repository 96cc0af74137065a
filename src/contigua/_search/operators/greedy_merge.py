"""Merging the lightest region into its lightest neighbour, again and again."""

from typing import NamedTuple

import numpy as np

from contigua._arrays import heap
from contigua._arrays.adjacency import Adjacency
from contigua._arrays.compiled import Floats, Ints, inlined, kernel, wide
from contigua._arrays.disjoint_sets import find
from contigua._arrays.heap import Heap
from contigua._arrays.limits import Limits
from contigua._search import tuning
from contigua._search.state.task import Task, renumbered

UP_TO_FLOORS, UNDER_CEILINGS, DOWN_TO_K = range(3)
_NONE = -1


class _Merging(NamedTuple):
    """Each array has an entry for each region; only those of the leaders mean anything."""

    queue: Heap
    leader: Ints
    following: Ints  # chains the parts of each merged region in a ring
    weight: Floats


def merge_lightest(task: Task, labels: Ints, aim: int) -> Ints:
    """Merge the regions that miss a floor; or all that fit under the ceilings; or until k are left.

    A neighbour that leaves room under the ceilings goes before a lighter one that does not.
    """
    count, limits = int(labels.max()) + 1, task.limits
    limits = limits._replace(load=limits.totals(labels, count))
    # With no two weights at 0, a region cannot grow by very many tiny steps.
    weight = (limits.load / limits.norm)[:, : task.bounds].sum(axis=1) + tuning.TIE_BREAK
    if task.adjacency is None:
        links = Adjacency.random(count, tuning.FEW, np.random.default_rng(0))
    else:
        links = task.adjacency.contracted(labels, count)
    merging = _Merging(heap.new_heap(2 * count), np.arange(count), np.arange(count), weight)
    _merge(links, limits, aim, count - (task.k if aim == DOWN_TO_K else 1), merging)
    return renumbered(merging.leader)[labels]


@kernel
def _merge(links: Adjacency, limits: Limits, aim: int, most: int, merging: _Merging) -> None:
    """Make at most so many merges. Writes `merging`, and the leaders' totals into the loads."""
    queue, leader, following, weight = merging
    for region in range(len(leader)):
        heap.push(queue, weight[region], region)
    while most > 0 and queue.length[0]:
        key, region = queue.key[0], wide(queue.node[0])
        heap.pop(queue)
        if leader[region] != region or key != weight[region]:
            continue
        if aim == UP_TO_FLOORS and _meets_floors(limits, region):
            continue
        host, fits = _lightest_neighbour(links, limits, merging, region)
        if host == _NONE or (aim == UNDER_CEILINGS and not fits):
            continue
        leader[region], most = host, most - 1
        following[region], following[host] = following[host], following[region]
        weight[host] += weight[region]
        for column in range(len(limits.low)):
            limits.load[host, column] += limits.load[region, column]
        heap.push(queue, weight[host], host)
    for region in range(len(leader)):
        leader[region] = find(leader, region)


@inlined
def _meets_floors(limits: Limits, region: int) -> bool:
    meets = True
    for column in range(len(limits.low)):
        meets &= limits.load[region, column] >= limits.low[column]
    return meets


@inlined
def _lightest_neighbour(
    links: Adjacency, limits: Limits, merging: _Merging, region: int
) -> tuple[int, bool]:
    """That neighbour, and whether the two together stay under the ceilings."""
    host, best, part = _NONE, (np.inf, np.inf), region
    while True:
        for link in range(links.start[part], links.start[part + 1]):
            other, over = find(merging.leader, wide(links.other[link])), 0.0
            for column in range(len(limits.low)):
                total = limits.load[region, column] + limits.load[other, column]
                over += max(total - limits.high[column], 0.0) / limits.norm[column]
            if other != region and (over, merging.weight[other]) < best:
                host, best = other, (over, merging.weight[other])
        part = merging.following[part]
        if part == region:
            return host, best[0] == 0.0
