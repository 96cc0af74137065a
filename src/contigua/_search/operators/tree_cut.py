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
from contigua._arrays.space import power_of
from contigua._search import tuning
from contigua._search.context import Context
from contigua._search.state.regions import Regions
from contigua._search.state.task import Task, members_of


class _Map(NamedTuple):
    links: Adjacency
    loads: Floats  # (n, b + 1) and the room
    norm: Floats
    wholes: Ints


class _Tree(NamedTuple):
    """Scratch for one spanning tree at a time. Only the entries of its own units mean anything."""

    queue: Heap
    offer: Floats  # the shortest link to each unit so far; 0 or less if it is not waiting
    order: Ints  # parents before children
    parent: Ints
    sums: Floats  # (n, b + 1) over each unit's branch: the loads, and the room


class _Rows(NamedTuple):
    """Running sums over the regions, in the order in which they are handed out."""

    low: Floats  # (k + 1, b)
    high: Floats  # (k + 1, b)
    seats: Floats  # (k + 1,)
    caution: float  # A side for m regions keeps m to the power of minus this of its slack.


class Cutter:
    """Cuts sets of a task's units in two. A set is to hold a range of the regions in `order`."""

    def __init__(self, task: Task, room: Floats, caution: float, context: Context) -> None:
        """`room` tells for how many regions each unit is enough."""
        n, rng = task.units, context.rng
        limits, table = task.limits, task.regions
        table = table._replace(high=np.minimum(table.high, task.k * limits.load.sum(axis=0)))
        if task.all_sited:
            room = np.bincount(task.sites, minlength=n).astype(float)
            limits, table = _as_surpluses(limits, table)
        self._context, self._table, self._caution = context, table, caution
        wholes = np.arange(n) if task.wholes is None else task.wholes
        self.links = task.adjacency or Adjacency.chained(
            np.argsort(rng.random(wholes.max() + 1)[wholes], kind="stable")[None]
        )
        self._map = _Map(self.links, np.column_stack((limits.load, room)), limits.norm, wholes)
        self._tree = _Tree(
            heap.new_heap(len(self.links.other) + 1),
            np.zeros(n),
            np.empty(n, np.int32),
            np.empty(n, np.int32),
            np.empty_like(self._map.loads),
        )
        self._stream = random_numbers.new_stream(rng)
        self.deal(np.arange(task.k))
        pieces = self.links.flooded(np.empty(0, np.int32))
        shares: Ints = np.bincount(pieces, room).astype(np.int64)
        shares = shares if task.all_sited else _allot(task.limits, pieces, shares, task.k, context)
        ends = np.append(0, shares.cumsum()).tolist()
        # Each piece of the map comes with its range of regions.
        self.pieces = list(zip(members_of(pieces), ends, ends[1:], strict=False))

    def deal(self, regions: Ints) -> None:
        """Make these regions, shuffled, those that the next cuts hand out."""
        self.order = self._context.rng.permutation(regions)
        table = self._table.rows(self.order)
        low, high, seats = (
            np.concatenate((0 * one[:1], one.cumsum(axis=0)))
            for one in (table.low, table.high, table.seats)
        )
        self._rows = _Rows(low, high, seats, self._caution)

    def cut(self, units: Ints, first: int, last: int) -> tuple[Flags, int, bool]:
        """Flags for a branch, the end of its range of regions, and whether both sides fit."""
        branch = np.empty(len(units), bool)
        middle, misfit, drawn = _bisect(
            self._map, self._rows, units, first, last, self._stream, self._tree, branch
        )
        self._context.spend(tuning.PASS_STEPS * drawn * len(units) + tuning.CALL_STEPS / 10)
        return branch, middle, misfit <= 2 * tuning.TIE_BREAK


def cut_spanning_trees(task: Task, context: Context) -> Ints:
    """Divide the task's units afresh into k connected regions, heeding only the bounds."""
    cutter = Cutter(task, np.ones(task.units), 0.5, context)
    labels, pending = np.empty(task.units, np.int32), cutter.pieces
    for units, first, last in pending:  # The list grows on the way.
        if last - first == 1:
            labels[units] = cutter.order[first]
            continue
        branch, middle, _ = cutter.cut(units, first, last)
        pending += [(units[branch], first, middle), (units[~branch], middle, last)]
    return labels


def _as_surpluses(limits: Limits, table: Regions) -> tuple[Limits, Regions]:
    """With each region's bounds taken off its site's load, all regions have the same: 0."""
    (k, b), loads = table.low.shape, np.tile(limits.load, 2)
    np.subtract.at(loads, table.site, np.hstack((table.high, table.low)))
    far = np.abs(loads).sum(axis=0)
    limits = Limits(
        loads, -far * (np.arange(2 * b) < b), far * (np.arange(2 * b) >= b), np.tile(limits.norm, 2)
    )
    return limits, Regions.under(limits, k)


def _allot(limits: Limits, pieces: Ints, counts: Ints, k: int, context: Context) -> Ints:
    """Share k regions among the pieces: what the bounds demand, then roughly by load."""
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
    whole_map: _Map,
    rows: _Rows,
    units: Ints,
    first: int,
    last: int,
    stream: Ints,
    tree: _Tree,
    branch: Flags,
) -> tuple[int, float, int]:
    """Find a branch that can hold the first few of the regions while the rest holds the others.

    `units` are connected. Writes `branch`, a flag for each of them. Returns the end of the branch's
    regions, its misfit, and the number of trees drawn.
    """
    (links, loads, norm, wholes), least, best = whole_map, np.inf, first
    for drawn in range(tuning.TREES_PER_CUT):
        _span(links, loads, wholes, units, stream, tree)
        top, root = -1, tree.order[0]
        for at in range(1, len(units)):
            unit = tree.order[at]
            misfit, middle = _misfit(rows, norm, tree.sums, unit, root, first, last)
            splits = wholes[unit] == wholes[tree.parent[unit]]
            misfit += tuning.TIE_BREAK * (splits + random_numbers.uniform(stream))
            if middle > first and (misfit < least or best == first):
                least, best, top = misfit, middle, at
        if top >= 0:
            for at in range(len(units)):  # Now `offer` marks the units of the branch.
                unit = tree.order[at]
                tree.offer[unit] = at == top or (at > top and tree.offer[tree.parent[unit]] > 0.0)
            for at in range(len(units)):
                branch[at], tree.offer[units[at]] = tree.offer[units[at]] > 0.0, -1.0
        if least <= tuning.TIE_BREAK:
            return best, least, drawn + 1
    return best, least, tuning.TREES_PER_CUT


@inlined
def _span(
    links: Adjacency, loads: Floats, wholes: Ints, units: Ints, stream: Ints, tree: _Tree
) -> None:
    """Write Prim's tree of the units under random lengths, with the sums over its branches.

    Links between two wholes come last, so that any cut splits one whole at most.
    """
    for unit in units:
        tree.offer[unit] = np.inf
        for column in range(loads.shape[1]):
            tree.sums[unit, column] = loads[unit, column]
    heap.push(tree.queue, 0.0, wide(units[random_numbers.below(stream, len(units))]))
    count = 0
    while tree.queue.length[0]:
        unit = tree.queue.node[0]
        heap.pop(tree.queue)
        if tree.offer[unit] < 0.0:
            continue
        tree.offer[unit], tree.order[count] = -1.0, unit
        count += 1
        for link in range(links.start[unit], links.start[unit + 1]):
            other = wide(links.other[link])
            if tree.offer[other] > 0.0:
                length = random_numbers.uniform(stream) + (wholes[other] != wholes[unit])
                if length < tree.offer[other]:
                    tree.offer[other], tree.parent[other] = length, unit
                    heap.push(tree.queue, length, other)
    for at in range(count - 1, 0, -1):
        for column in range(loads.shape[1]):
            tree.sums[tree.parent[tree.order[at]], column] += tree.sums[tree.order[at], column]


@inlined
def _misfit(
    rows: _Rows, norm: Floats, sums: Floats, top: int, root: int, first: int, last: int
) -> tuple[float, int]:
    """How badly a branch would fit its share of the regions, and the end of that share.

    A side that is to be cut again aims nearer the mean, to keep slack.
    """
    columns, own, whole = len(norm), 0.0, 0.0
    for column in range(columns):
        own += sums[top, column] / norm[column]
        whole += sums[root, column] / norm[column]
    room, others = sums[top, columns], sums[root, columns] - sums[top, columns]
    if room == 0.0 or others == 0.0:
        return np.inf, first
    share = min(max(own / whole, 0.0), 1.0) if whole > 0.0 else room / (room + others)
    seats = rows.seats[last] - rows.seats[first]
    middle, due = first + int((last - first) * share), rows.seats[first] + seats * share
    while middle > first and rows.seats[middle] > due:
        middle -= 1
    while middle < last and rows.seats[middle] + rows.seats[middle + 1] < 2 * due:
        middle += 1
    middle = min(max(middle, first + 1, last - int(others)), last - 1, first + int(room))
    misfit = 0.0
    for column in range(columns):
        load, total = sums[top, column], sums[root, column]
        for begin, end, held in ((first, middle, load), (middle, last, total - load)):
            fair = total * (rows.seats[end] - rows.seats[begin]) / seats
            slack = power_of(1.0 / (end - begin), rows.caution)
            low = fair + (rows.low[end, column] - rows.low[begin, column] - fair) * slack
            high = fair + (rows.high[end, column] - rows.high[begin, column] - fair) * slack
            misfit += (excess(held, low, high) / norm[column]) ** 2
    return misfit, middle
