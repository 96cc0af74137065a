"""Letting a region reach out, along thin corridors, to distant units that suit it.

Single moves never do that, since every step of a corridor loses. The corridors are the branches of
a tree of cheapest paths that gain more than they cost, as in a prize-collecting Steiner tree. What
they cut off from other regions comes along, and those regions then reach for it by another way.
"""

from typing import NamedTuple

import numpy as np

from contigua._arrays import heap, random_numbers
from contigua._arrays.adjacency import Adjacency, links_into
from contigua._arrays.compiled import Flags, Floats, Ints, kernel, wide
from contigua._arrays.heap import Heap
from contigua._search import tuning
from contigua._search.context import Context
from contigua._search.state.connectivity import (
    GAVE_UP,
    BranchSearch,
    cut_units,
    find_movers,
    new_branch_search,
)
from contigua._search.state.partition import new_state
from contigua._search.state.task import Task
from contigua._search.terms import term
from contigua._search.terms.term import Statistics

_UNREACHED = -1


class _Tree(NamedTuple):
    queue: Heap
    order: Ints  # parents before children
    parent: Ints
    worth: Floats  # what a unit gains by joining, with those of its branches that gain


def expand(task: Task, labels: Ints, context: Context) -> Ints:
    """One region expands at any cost to the others. Then those that lost most answer in turn."""
    n, rng, every = task.units, context.rng, np.arange(task.units)
    # The costs stay those of the first regions, so that what was cut off still shows as a loss.
    costs = np.empty((task.k, n))
    _tabulate(new_state(task, labels).terms, labels, np.empty(1, np.uint32), costs)
    stream, search = random_numbers.new_stream(rng), new_branch_search(n)
    found, region = labels, int(rng.integers(task.k))
    for turn in range(tuning.EXPANSION_TURNS):
        reached, search.visits[0] = found.copy(), 0
        barred = cut_units(task.links, found) if turn else np.zeros(n, bool)
        tree = _Tree(
            heap.new_heap(n), np.empty(n, np.int32), np.full(n, _UNREACHED, np.int32), np.zeros(n)
        )
        size = _grow(task.links, reached, costs, region, barred, stream, tree)
        sizes, bold = np.bincount(found), np.inf if turn == 0 else 1.0
        change = _annex(task.links, reached, sizes, costs, region, bold, size, tree, search)
        found = reached if change < 0 or turn == 0 else found
        context.spend(tuning.PASS_STEPS * n + search.visits[0] / tuning.VISITS_PER_STEP)
        lost = np.bincount(labels, costs[found, every].clip(0), task.k)
        region = int(np.argmax(lost * rng.random(task.k)))
    return found


@kernel
def _tabulate(statistics: Statistics, labels: Ints, one: Ints, costs: Floats) -> None:
    """Write what each unit alone would change by joining each region. `one` is scratch."""
    for unit in range(len(labels)):
        one[0], source = unit, wide(labels[unit])
        for target in range(len(costs)):
            costs[target, unit] = 0.0
            if target != source:
                costs[target, unit] = term.change(statistics, labels, one, source, target)


@kernel
def _grow(
    links: Adjacency,
    labels: Ints,
    costs: Floats,
    region: int,
    barred: Flags,
    stream: Ints,
    tree: _Tree,
) -> int:
    """Write the tree of cheapest paths out of the region, and return its number of units.

    A gain on the way pays off the path so far. Noise lets another try find another way.
    """
    (queue, order, parent, worth), size = tree, 0
    for unit in range(len(labels)):
        if labels[unit] == region:
            parent[unit] = unit
            if links_into(links, labels, unit, region) < links.start[unit + 1] - links.start[unit]:
                heap.push(queue, 0.0, unit)
    while queue.length[0]:
        cost, unit = queue.key[0], wide(queue.node[0])
        heap.pop(queue)
        order[size], size = unit, size + (labels[unit] != region)
        for link in range(links.start[unit], links.start[unit + 1]):
            other = wide(links.other[link])
            if parent[other] == _UNREACHED and not barred[other]:
                parent[other] = unit
                worth[other] = costs[labels[other], other] - costs[region, other]
                step = -worth[other] * (1.0 + random_numbers.uniform(stream))
                heap.push(queue, max(cost + step, 0.0), other)
    for at in range(size - 1, -1, -1):
        worth[parent[order[at]]] += max(worth[order[at]], 0.0)
    return size


@kernel
def _annex(
    links: Adjacency,
    labels: Ints,
    sizes: Ints,
    costs: Floats,
    region: int,
    bold: float,
    size: int,
    tree: _Tree,
    search: BranchSearch,
) -> float:
    """Give the region the branches that gain, and return the change in cost.

    A unit takes along what it cuts off, if that loses at most `bold` times its worth. Writes
    `labels` and `sizes`; regions stay connected.
    """
    change = 0.0
    for unit in tree.order[:size]:
        source = labels[unit]
        if source == region or tree.worth[unit] <= 0.0 or sizes[source] == 1:
            continue
        if links_into(links, labels, unit, region):
            # Once its searches have crossed the map twice, it looks only for short branches.
            limit = len(labels) if search.visits[0] < 2 * len(labels) else tuning.VISIT_LIMIT
            count = find_movers(links, labels, unit, limit, search)
            movers, loss = search.movers[:count], 0.0
            for other in movers[1:]:
                loss += costs[region, other] - costs[source, other]
            if count != GAVE_UP and loss <= bold * tree.worth[unit]:
                change += loss + costs[region, unit] - costs[source, unit]
                sizes[source] -= len(movers)
                for other in movers:
                    labels[other] = region
    return change
