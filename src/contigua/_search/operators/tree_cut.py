"""Regions of even load, cut from random spanning trees. This is how tight bounds are first met.

The cut is that of ReCom (DeFord, Duchin and Solomon 2021), applied recursively.
"""

from typing import NamedTuple

import numpy as np

from contigua._arrays import heap, random_numbers
from contigua._arrays.adjacency import Adjacency
from contigua._arrays.compiled import Flags, Floats, Ints, inlined, kernel, wide
from contigua._arrays.heap import Heap
from contigua._arrays.limits import Limits, excess
from contigua._search import tuning
from contigua._search.context import Context
from contigua._search.state.task import Task


class _Tree(NamedTuple):
    """Scratch for one spanning tree at a time. Only the entries of its own units mean anything."""

    queue: Heap
    offer: Floats  # the shortest link to each unit so far; -1 once it is in the tree
    order: Ints  # parents before children
    parent: Ints
    sums: Floats  # (n, b + 1) over each unit's branch: the loads, and the number of units


def cut_spanning_trees(task: Task, context: Context) -> Ints:
    """Divide the task's units afresh into k connected regions, heeding only the bounds."""
    n, rng, limits = task.units, context.rng, task.limits
    adjacency = task.adjacency or Adjacency.random(n, 1, rng)
    labels = adjacency.flooded(np.empty(0, np.int32))
    order = np.argsort(labels, kind="stable").astype(np.int32)
    parts = np.split(order, np.cumsum(np.bincount(labels))[:-1])
    shares = _allot(limits, labels, task.k, context).tolist()
    pending = [part for part in zip(parts, shares, strict=True) if part[1] > 1]
    tree = _Tree(
        heap.new_heap(len(adjacency.other) + 1),
        np.empty(n),
        np.empty(n, np.int32),
        np.empty(n, np.int32),
        np.empty((n, len(limits.low) + 1)),
    )
    stream = random_numbers.new_stream(rng)
    for new in range(len(parts), task.k):
        units, regions = pending.pop()
        branch = np.empty(len(units), bool)
        inside, trees = _bisect(adjacency, limits, labels, units, regions, stream, tree, branch)
        labels[units[branch]] = new
        halves = (units[branch], inside), (units[~branch], regions - inside)
        pending += [half for half in halves if half[1] > 1]
        context.spend(tuning.PASS_STEPS * trees * len(units))
    return labels


def _allot(limits: Limits, pieces: Ints, k: int, context: Context) -> Ints:
    """Share k regions among the pieces: what the bounds demand, then roughly by load."""
    counts = np.bincount(pieces)
    if len(counts) == 1:
        return np.array([k])
    totals = limits.totals(pieces, len(counts))
    fewest, most = limits.region_range(totals, counts)
    shares = np.ones(len(counts), np.int64)
    load = (totals / limits.norm).sum(axis=1) + tuning.TIE_BREAK
    for _ in range(k - len(counts)):
        # A piece needs a spare unit first, and then ranks by what its bounds demand or allow.
        urgency = (shares < fewest) * 1 + (shares < most) + (shares < counts) * 3
        # Shares follow loads as seats follow votes under the rule of Sainte-Laguë. The noise lets
        # pieces with like loads take turns.
        claim = load / (shares + 0.5) * context.rng.uniform(0.5, 1.0, len(counts))
        shares[np.argmax(np.where(urgency == urgency.max(), claim, -1.0))] += 1
        context.spend()
    return shares


@kernel
def _bisect(
    adjacency: Adjacency,
    limits: Limits,
    labels: Ints,
    units: Ints,
    regions: int,
    stream: Ints,
    tree: _Tree,
    branch: Flags,
) -> tuple[int, int]:
    """Find a branch that can hold some of the regions while the rest holds the others.

    `units` are connected, and are all that have their label. Writes `branch`, a flag for each of
    them. Returns the branch's number of regions, and the number of trees that were drawn.
    """
    least, best_share = np.inf, 0
    for drawn in range(tuning.TREES_PER_CUT):
        _span(adjacency, limits, labels, units, stream, tree)
        top, root = -1, tree.order[0]
        for at in range(1, len(units)):
            misfit, share = _misfit(limits, tree.sums, tree.order[at], root, regions)
            misfit += tuning.TIE_BREAK * random_numbers.uniform(stream)
            if misfit < least or best_share == 0:
                least, best_share, top = misfit, share, at
        if top >= 0:
            for at in range(len(units)):  # Now `offer` marks the units of the branch.
                unit = tree.order[at]
                tree.offer[unit] = at == top or (at > top and tree.offer[tree.parent[unit]] > 0.0)
            for at in range(len(units)):
                branch[at] = tree.offer[units[at]] > 0.0
        if least <= tuning.TIE_BREAK:
            return best_share, drawn + 1
    return best_share, tuning.TREES_PER_CUT


@inlined
def _span(
    adjacency: Adjacency, limits: Limits, labels: Ints, units: Ints, stream: Ints, tree: _Tree
) -> None:
    """Write Prim's tree of the units under random lengths, with the sums over its branches."""
    columns = len(limits.low)
    for unit in units:
        tree.offer[unit], tree.sums[unit, columns] = np.inf, 1.0
        for column in range(columns):
            tree.sums[unit, column] = limits.load[unit, column]
    heap.push(tree.queue, 0.0, wide(units[random_numbers.below(stream, len(units))]))
    count = 0
    while tree.queue.length[0]:
        unit = tree.queue.node[0]
        heap.pop(tree.queue)
        if tree.offer[unit] < 0.0:
            continue
        tree.offer[unit], tree.order[count] = -1.0, unit
        count += 1
        for link in range(adjacency.start[unit], adjacency.start[unit + 1]):
            other = wide(adjacency.other[link])
            if labels[other] == labels[unit] and tree.offer[other] >= 0.0:
                length = random_numbers.uniform(stream)
                if length < tree.offer[other]:
                    tree.offer[other], tree.parent[other] = length, unit
                    heap.push(tree.queue, length, other)
    for at in range(count - 1, 0, -1):
        for column in range(columns + 1):
            tree.sums[tree.parent[tree.order[at]], column] += tree.sums[tree.order[at], column]


@inlined
def _misfit(limits: Limits, sums: Floats, top: int, root: int, regions: int) -> tuple[float, int]:
    """How badly a branch would fit its share of the regions, and that share.

    A side that is to be cut again aims nearer the mean, to keep slack.
    """
    columns, own, whole = len(limits.low), 0.0, 0.0
    for column in range(columns):
        own += sums[top, column] / limits.norm[column]
        whole += sums[root, column] / limits.norm[column]
    size, others = sums[top, columns], sums[root, columns] - sums[top, columns]
    share = np.rint(regions * own / whole) if whole > 0.0 else 1.0
    share = min(max(share, 1.0, regions - others), regions - 1.0, size)
    misfit = 0.0
    for column in range(columns):
        load, total = sums[top, column], sums[root, column]
        for count, held in ((share, load), (regions - share, total - load)):
            low, high = limits.low[column], limits.high[column]
            if count > 1.0:
                mean, slack = total / regions, 1.0 / np.sqrt(count)
                low, high = mean + (low - mean) * slack, mean + (high - mean) * slack
            misfit += (excess(held, low * count, high * count) / limits.norm[column]) ** 2
    return misfit, int(share)
