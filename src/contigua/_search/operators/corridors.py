"""Thin corridors, along which a region reaches distant units or another region.

Single moves never build one, since every step of it loses.
"""

from typing import NamedTuple

import numpy as np

from contigua._arrays import heap, random_numbers
from contigua._arrays.adjacency import Adjacency, links_into
from contigua._arrays.compiled import Flags, Floats, Ints, kernel, wide
from contigua._arrays.heap import Heap
from contigua._search.state.task import Task

_UNREACHED = -1


class Paths(NamedTuple):
    """The tree of the cheapest paths out of a region."""

    order: Ints  # the units that it reaches, parents before children
    parent: Ints
    toll: Floats  # of the way up to each unit
    worth: Floats  # what a unit gains by joining, with those of its branches that gain


def cheapest_paths(
    task: Task, labels: Ints, region: int, costs: Floats, barred: Flags, rng: np.random.Generator
) -> Paths:
    """`costs` are what each unit alone would change by joining the region."""
    n, stream = task.units, random_numbers.new_stream(rng)
    parent = np.where(labels == region, np.arange(n), _UNREACHED)
    paths = Paths(np.empty(n, np.int64), parent, np.full(n, np.inf), -costs)
    price = float(task.border_price)
    size = _grow(task.links, labels, region, price, barred, stream, heap.new_heap(n), paths)
    return paths._replace(order=paths.order[:size])


@kernel
def _grow(
    links: Adjacency,
    labels: Ints,
    region: int,
    price: float,
    barred: Flags,
    stream: Ints,
    queue: Heap,
    paths: Paths,
) -> int:
    """Write `paths`, and return how many units they reach.

    A gain on the way pays off the path so far. Noise lets another try find another way.
    """
    (order, parent, toll, worth), size = paths, 0
    for unit in range(len(labels)):
        degree = links.start[unit + 1] - links.start[unit]
        if labels[unit] == region and links_into(links, labels, unit, region) < degree:
            heap.push(queue, 0.0, unit)
    while queue.length[0]:
        cost, unit = queue.key[0], wide(queue.node[0])
        heap.pop(queue)
        order[size], size = unit, size + (labels[unit] != region)
        for link in range(links.start[unit], links.start[unit + 1]):
            other = wide(links.other[link])
            if parent[other] == _UNREACHED and not barred[other]:
                parent[other], toll[other] = unit, cost
                if labels[unit] != region:  # The link between two that both join is not cut.
                    worth[other] += (
                        price * links.weight[link] * (1 + (labels[other] == labels[unit]))
                    )
                step = -worth[other] * (1.0 + random_numbers.uniform(stream))
                heap.push(queue, max(cost + step, 0.0), other)
    for at in range(size - 1, -1, -1):
        worth[parent[order[at]]] += max(worth[order[at]], 0.0)
    return size
