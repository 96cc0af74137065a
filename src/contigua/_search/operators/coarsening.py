"""Joining each unit to the neighbour that suits it best, for one level of a multilevel search.

Without values the rating of a link is that of KaHIP (Holtgrewe, Sanders and Schulz 2010), which
gives compact blocks of even size. With them, Ward's cost of the merge is added.
"""

import numpy as np

from contigua._arrays import random_numbers
from contigua._arrays.adjacency import Adjacency
from contigua._arrays.compiled import Floats, Ints, kernel, wide
from contigua._arrays.space import Space, distance
from contigua._search import tuning
from contigua._search.context import Context
from contigua._search.state.task import Task, of_blocks
from contigua._search.terms.centroid_squares import CentroidSquares


def coarsened(
    task: Task, labels: Ints, fewest: float, context: Context
) -> tuple[list[tuple[Task, Ints]], Ints]:
    """Ever coarser tasks, each with the blocks that lead to it; and the labels on the last."""
    levels = []
    for _ in range(task.units.bit_length()):
        if task.adjacency is None or task.units <= fewest:
            break
        context.spend(tuning.PASS_STEPS * task.units)
        inside = labels if task.wholes is None else task.cells(labels, task.wholes)
        blocks = _blocks_inside(task, inside, context.rng)
        task, labels = task.contracted(blocks), of_blocks(labels, blocks)
        levels.append((task, blocks))
    return levels, labels


def _blocks_inside(task: Task, labels: Ints, rng: np.random.Generator) -> Ints:
    """Blocks of a few units of one region, in the units' order."""
    n, space = task.units, task.space or CentroidSquares.empty(task.units)
    partner = np.arange(n)
    size = np.sqrt(task.counts * (task.border_price if task.space else 1.0))
    stream = random_numbers.new_stream(rng)
    _choose(task.links, labels, space.space, space.mass, size, stream, partner)
    blocks = np.full(n, -1, np.int32)
    _join(partner, np.zeros(n, np.int64), blocks)
    return blocks


@kernel
def _choose(
    links: Adjacency,
    labels: Ints,
    space: Space,
    mass: Floats,
    size: Floats,
    stream: Ints,
    partner: Ints,
) -> None:
    """Write each unit's best `partner`."""
    for unit in range(len(labels)):
        least = np.inf
        for link in range(links.start[unit], links.start[unit + 1]):
            other = wide(links.other[link])
            if labels[other] == labels[unit]:
                cost = size[unit] * size[other]
                if mass[unit] and mass[other]:
                    cost += distance(space, unit, other) / (1 / mass[unit] + 1 / mass[other])
                # A little noise makes each coarsening differ.
                cost *= (1.0 + 0.2 * random_numbers.uniform(stream)) / links.weight[link]
                if cost < least:
                    partner[unit], least = other, cost


@kernel
def _join(partner: Ints, members: Ints, blocks: Ints) -> None:
    """Write `blocks`, all -1 before. `members` is scratch, all 0 before."""
    count = 0
    for unit in range(len(blocks)):
        if blocks[unit] >= 0:
            continue
        block = blocks[partner[unit]]
        if block < 0 or members[block] >= tuning.MOST_PER_BLOCK:
            block, count = count, count + 1
        for member in (unit, partner[unit]):
            if blocks[member] < 0:
                blocks[member] = block
                members[block] += 1
