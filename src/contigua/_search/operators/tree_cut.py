"""Regions of even load, cut from random spanning trees. This is how tight bounds are first met.

The cut is that of ReCom (DeFord, Duchin and Solomon 2021), applied recursively.
"""

import numpy as np

from contigua._base import random_numbers
from contigua._base.compiled import Flags, Floats, Ints, kernel, wide
from contigua._hierarchy import heap
from contigua._hierarchy.heap import Heap
from contigua._problem.adjacency import Adjacency, link_matrix
from contigua._problem.limits import Limits, excess
from contigua._search import tuning
from contigua._search.context import Context
from contigua._search.state.task import Task


def cut_spanning_trees(task: Task, context: Context) -> Ints:
    """Divide the task's units afresh into k connected regions, heeding only the bounds."""
    rng = context.rng
    adjacency = task.adjacency or _random_chain(task.units, rng)
    labels = adjacency.flooded(np.empty(0, np.int32))
    shares = dict(enumerate(_allot(task.limits, labels, task.k, rng)))
    while len(shares) < task.k:
        widest = max(shares, key=shares.__getitem__)
        units = np.flatnonzero(labels == widest)
        branch, regions = _bisect(adjacency, task.limits, labels, units, shares[widest], rng)
        labels[branch] = len(shares)
        shares[len(shares)] = regions
        shares[widest] -= regions
        context.spend()
    return labels


def _random_chain(n: int, rng: np.random.Generator) -> Adjacency:
    order = rng.permutation(n)
    return Adjacency.from_matrix(link_matrix(order[:-1], order[1:], n))


def _allot(limits: Limits, pieces: Ints, k: int, rng: np.random.Generator) -> Ints:
    """Share k regions among the pieces: what the bounds demand, then roughly by load."""
    counts = np.bincount(pieces)
    totals = limits.totals(pieces, len(counts))
    fewest, most = limits.region_range(totals, counts)
    shares = np.ones(len(counts), np.int64)
    load = (totals / limits.norm).sum(axis=1) + tuning.TIE_BREAK
    for _ in range(k - len(counts)):
        # A piece needs a spare unit first, and then ranks by what its bounds demand or allow.
        urgency = (shares < fewest) * 1 + (shares < most) + (shares < counts) * 3
        # Shares follow loads as seats follow votes under the rule of Sainte-Laguë.
        claim = load / (shares + 0.5) * rng.uniform(*tuning.ALLOTMENT_NOISE, len(counts))
        shares[np.argmax(np.where(urgency == urgency.max(), claim, -1.0))] += 1
    return shares


def _bisect(
    adjacency: Adjacency,
    limits: Limits,
    labels: Ints,
    units: Ints,
    regions: int,
    rng: np.random.Generator,
) -> tuple[Ints, int]:
    """Find a branch that can hold some of the regions while the rest holds the others."""
    n = len(labels)
    queue, stream = heap.new_heap(len(adjacency.other) + 1), random_numbers.new_stream(rng)
    least, best = np.inf, (units[:0], 0)
    for root in rng.choice(units, tuning.TREES_PER_CUT):
        order, parent = np.empty(len(units), np.int32), np.full(n, -1, np.int32)
        _span(adjacency, labels, int(root), stream, queue, np.full(n, np.inf), order, parent)
        sums = np.column_stack((limits.load, np.ones(n)))
        _add_up(order, parent, sums)
        misfits, parts = _misfits(limits, sums[order[1:]], sums[root], regions)
        cut = int(np.argmin(misfits + tuning.TIE_BREAK * rng.random(len(misfits))))
        if misfits[cut] < least:
            inside = np.zeros(n, bool)
            _mark_branch(order, parent, cut + 1, inside)
            least, best = misfits[cut], (np.flatnonzero(inside), int(parts[cut]))
        if least == 0.0:
            break
    return best


def _misfits(limits: Limits, branches: Floats, whole: Floats, regions: int) -> tuple[Floats, Ints]:
    """For each branch, how many regions it should hold and how badly that would fit.

    The last column counts blocks. A side to be cut again aims nearer the mean, to keep slack.
    """
    size, load, total = branches[:, -1], branches[:, :-1], whole[:-1]
    share = (load / limits.norm).sum(axis=1) / max(
        (total / limits.norm).sum(), np.finfo(float).tiny
    )
    fewest = np.maximum(1, regions - (whole[-1] - size))
    parts = np.clip(np.rint(regions * share), fewest, np.minimum(regions - 1, size))
    mean, misfits = total / regions, np.zeros(len(size))
    for count, sums in ((parts[:, None], load), (regions - parts[:, None], total - load)):
        low = mean + (limits.low - mean) / np.sqrt(count)
        high = mean + (limits.high - mean) / np.sqrt(count)
        outside = excess(sums, low * count, high * count)
        misfits += np.square(outside / limits.norm).sum(axis=1)
    return misfits, parts.astype(np.int64)


@kernel
def _span(
    adjacency: Adjacency,
    labels: Ints,
    root: int,
    stream: Ints,
    queue: Heap,
    offer: Floats,
    order: Ints,
    parent: Ints,
) -> None:
    """Prim's tree of the root's region under random lengths, parents before children.

    Writes `order` and `parent`. `queue` and `offer`, each unit's shortest link so far, are scratch.
    """
    heap.push(queue, 0.0, root)
    count = 0
    while queue.length[0]:
        unit = queue.node[0]
        heap.pop(queue)
        if offer[unit] < 0.0:
            continue
        offer[unit], order[count] = -1.0, unit
        count += 1
        for link in range(adjacency.start[unit], adjacency.start[unit + 1]):
            other, length = wide(adjacency.other[link]), random_numbers.uniform(stream)
            if labels[other] == labels[root] and length < offer[other]:
                offer[other], parent[other] = length, unit
                heap.push(queue, length, other)


@kernel
def _add_up(order: Ints, parent: Ints, sums: Floats) -> None:
    """Turn each unit's row of `sums` into the sum over its branch, children before parents."""
    for at in range(len(order) - 1, 0, -1):
        for column in range(sums.shape[1]):
            sums[parent[order[at]], column] += sums[order[at], column]


@kernel
def _mark_branch(order: Ints, parent: Ints, top: int, inside: Flags) -> None:
    """Flag in `inside` the unit `order[top]` and all below it."""
    inside[order[top]] = True
    for at in range(top + 1, len(order)):
        inside[order[at]] = inside[parent[order[at]]]
