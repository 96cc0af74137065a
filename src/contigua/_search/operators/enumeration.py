"""Listing the cheapest of all regions that a small map can have, by branch and bound.

A set of units is one integer, with a bit for each. A region's net cost is its sum of squares and
half the price of its border, less the dual value of each of its units.
"""

from typing import NamedTuple

import numpy as np

from contigua._arrays import heap
from contigua._arrays.compiled import Flags, Floats, Ints, inlined, kernel, routine, wide
from contigua._arrays.heap import Heap
from contigua._arrays.limits import Limits
from contigua._arrays.space import square_matrix
from contigua._base.background import CANCELLED, Signals, current_signals
from contigua._search import tuning
from contigua._search.context import Context
from contigua._search.state.task import Task
from contigua._search.terms.centroid_squares import CentroidSquares
from contigua._search.terms.pair_squares import squares_of

MOST_UNITS = 64  # the bits of an integer
_NONE, _ONE = np.uint64(0), np.uint64(1)
_BITS = _ONE << np.arange(MOST_UNITS, dtype=np.uint64)
# No two of these bits leave the same remainder, which therefore tells the unit.
_MODULUS = np.uint64(67)
_UNIT_BY_REMAINDER = np.zeros(_MODULUS, np.int64)
_UNIT_BY_REMAINDER[_BITS % _MODULUS] = np.arange(MOST_UNITS)
_DEAD_END = -1


class SmallMap(NamedTuple):
    """A task as dense arrays."""

    k: int
    limits: Limits
    mass: Floats  # (n,)
    squares: Floats  # (n, n) squared distances, not negative
    euclidean: bool
    link_costs: Floats  # (n, n) what either side pays for parting two units
    neighbours: Ints  # (n,) sets
    tethered: Ints  # (n,) the set that must share each unit's region, itself included

    @classmethod
    def of(cls, task: Task) -> "SmallMap":
        squares = task.space or CentroidSquares.empty(task.units)
        n, mass, links = task.units, squares.mass, task.links.matrix().toarray()
        groups = np.arange(n) if task.tethers is None else task.tethers.pieces()
        space = squares.space
        return cls(
            task.k,
            task.limits,
            mass,
            square_matrix(space) * np.outer(mass > 0, mass > 0),
            space.has_centroids,
            task.border_price / 2 * links,
            sets_of((links > 0) | (task.adjacency is None)),
            sets_of(groups[:, None] == groups),
        )

    def costs(self, members: Flags) -> Floats:
        """The cost of each row's region."""
        masses = members * self.mass
        within = squares_of((masses @ self.squares * masses).sum(axis=1), masses.sum(axis=1))
        return within + (members @ self.link_costs * ~members).sum(axis=1)

    def in_units_of(self, unit: float, ceiling: float) -> "SmallMap":
        """With costs in this unit, and exact only for regions that cost less than `ceiling` of it.

        No cost rises. A pair that is so far apart as to rule its region out is brought nearer,
        since its distance would drown the others in `_embedded`.
        """
        mass, squares = self.mass / self.mass.sum(), self.squares * (self.mass.sum() / unit)
        if not self.euclidean:
            with np.errstate(divide="ignore"):
                squares = np.minimum(squares, 2 * ceiling / np.outer(mass, mass))
        return self._replace(mass=mass, squares=squares, link_costs=self.link_costs / unit)


def sets_of(members: Flags) -> Ints:
    return (members * _BITS[: members.shape[1]]).sum(axis=1, dtype=np.uint64)


def _embedded(small: SmallMap) -> tuple[Floats, Floats, float]:
    """Squared distances with a constant added so that points can have them (Lingoes 1971).

    The bound below needs that. Under them a region that has any mass costs its units' surcharges
    more, less the shift. Returns the distances, the surcharges and the shift.
    """
    mass, own, counts = small.mass, small.squares.diagonal(), small.mass > 0
    if small.euclidean:
        return small.squares, np.zeros(len(mass)), 0.0
    squares = small.squares - np.add.outer(own, own) / 2
    centring = np.sqrt(mass)[:, None] * (np.eye(len(mass)) - mass / mass.sum())
    shift = max(0.0, np.linalg.eigvalsh(centring @ squares @ centring.T / 2)[-1])
    added = shift / np.where(counts, mass, np.inf)
    squares = (squares + np.add.outer(added, added)) * (1 - np.eye(len(mass)))
    return squares, shift * counts - mass * own / 2, shift


class _Path(NamedTuple):
    """Scratch: row d describes the region of d units that is being extended."""

    members: Ints  # (n + 1,) sets
    barred: Ints  # (n + 1,) sets, with which all extensions have been seen
    needed: Ints  # (n + 1,) sets: the members and all that is tethered to them
    mass: Floats
    pair_sum: Floats
    rest: Floats  # the net cost without the sum of squares
    loads: Floats  # (n + 1, b)
    towards: Floats  # (n + 1, n) each unit's summed squared distance to the members
    gain: Floats  # (n + 1, n) by how much each unit would lower `rest`, if no more joined
    offers: Floats  # (n, 3) for the units within reach: greatest gain, mass, distance


class Listing(NamedTuple):
    members: Flags  # a row for each region, cheapest first
    net_costs: Floats
    complete_below: float  # No region that is cheaper is missing. Minus infinity if steps ran out.


def cheapest_regions(
    small: SmallMap, duals: Floats, below: float, most: int, context: Context
) -> Listing:
    """At most `most` regions within the bounds and tethers, with a net cost under `below`."""
    n, depth = len(duals), len(duals) + 1
    path = _Path(
        members=np.zeros(depth, np.uint64),
        barred=np.zeros(depth, np.uint64),
        needed=np.zeros(depth, np.uint64),
        mass=np.zeros(depth),
        pair_sum=np.zeros(depth),
        rest=np.zeros(depth),
        loads=np.zeros((depth, len(small.limits.low))),
        towards=np.zeros((depth, n)),
        gain=np.zeros((depth, n)),
        offers=np.empty((n, 3)),
    )
    squares, surcharges, shift = _embedded(small)
    path.gain[0] = duals + surcharges - small.link_costs.sum(axis=1)
    # Rounding may have put a region on the wrong side of `below` by this much.
    doubt = n * np.finfo(float).eps * np.abs(path.gain[0]).sum()
    dearest, sets = heap.new_heap(most), np.empty(most, np.uint64)
    allowed = int(max(context.steps, 0) / tuning.STEPS_PER_BRANCH)
    embedded, signals = small._replace(squares=squares), current_signals()
    below, branches = _list(embedded, shift, path, below + doubt, allowed, dearest, sets, signals)
    context.spend(branches * tuning.STEPS_PER_BRANCH)
    order = np.argsort(-dearest.key[: dearest.length[0]], kind="stable")
    members = (sets[dearest.node[order], None] & _BITS[:n]) > 0
    return Listing(members, -dearest.key[order] - doubt, below - doubt)


@kernel
def _list(
    small: SmallMap,
    shift: float,
    path: _Path,
    below: float,
    allowed: int,
    dearest: Heap,
    sets: Ints,
    signals: Signals,
) -> tuple[float, int]:
    """Visit each connected set once: first all that hold a further unit, then those without it.

    Writes the regions found into `sets`, and their places there into `dearest` under minus their
    net cost. Returns the net cost below which the list is complete, and the branches taken.
    """
    depth = branches = 0
    while depth >= 0:
        branches += 1
        if branches > allowed or signals[CANCELLED]:
            return -np.inf, branches
        unit = _next_unit(small, path, depth, below - shift)
        if unit == _DEAD_END:
            depth -= 1
            continue
        _extend(small, path, depth, unit)
        path.barred[depth] |= small.tethered[unit]
        depth += 1
        mass = path.mass[depth]
        cost = path.rest[depth] + (path.pair_sum[depth] / mass + shift if mass else 0.0)
        if cost < below and _is_region(small, path, depth):
            slot = wide(dearest.length[0])
            if slot < len(sets):
                heap.push(dearest, -cost, slot)
            else:
                slot = wide(dearest.node[0])
                heap.replace_top(dearest, -cost, slot)
            sets[slot] = path.members[depth]
            if dearest.length[0] == len(sets):
                below = -dearest.key[0]
    return below, branches


@inlined
def _first(units: np.uint64) -> int:
    return _UNIT_BY_REMAINDER[(units & ~(units - _ONE)) % _MODULUS]


@routine
def _reached(small: SmallMap, start: np.uint64, through: np.uint64) -> np.uint64:
    """The start, and all units of `through` that are connected to it."""
    reached = waiting = start
    while waiting:
        fresh = small.neighbours[_first(waiting)] & through & ~reached
        reached, waiting = reached | fresh, (waiting & (waiting - _ONE)) | fresh
    return reached


@routine
def _load(small: SmallMap, units: np.uint64, column: int) -> float:
    total = 0.0
    while units:
        total, units = total + small.limits.load[_first(units), column], units & (units - _ONE)
    return total


@inlined
def _extend(small: SmallMap, path: _Path, depth: int, unit: int) -> None:
    """Write the next row of the path. Units that no longer fit under a ceiling are barred in it."""
    new, mass, limits = depth + 1, small.mass[unit], small.limits
    path.members[new] = path.members[depth] | _BITS[unit]
    path.needed[new] = path.needed[depth] | small.tethered[unit]
    path.barred[new], path.mass[new] = path.barred[depth], path.mass[depth] + mass
    path.pair_sum[new] = path.pair_sum[depth] + mass * path.towards[depth, unit]
    path.rest[new] = path.rest[depth] - path.gain[depth, unit]
    for other in range(len(small.mass)):
        path.towards[new, other] = path.towards[depth, other] + mass * small.squares[unit, other]
        path.gain[new, other] = path.gain[depth, other] + 2.0 * small.link_costs[unit, other]
    for column in range(len(limits.low)):
        path.loads[new, column] = path.loads[depth, column] + limits.load[unit, column]
        for other in range(len(small.mass)):
            if path.loads[new, column] + limits.load[other, column] > limits.high[column]:
                path.barred[new] |= _BITS[other] & ~path.members[new]


@inlined
def _is_region(small: SmallMap, path: _Path, depth: int) -> bool:
    """Whether the set keeps its tethers and bounds, and leaves pieces that can form the others."""
    limits, fewest, most = small.limits, 1.0, 1.0
    for column in range(len(limits.low)):
        if not limits.low[column] <= path.loads[depth, column] <= limits.high[column]:
            return False
    left = _everything(small) & ~path.members[depth]
    while left:
        piece = _reached(small, _BITS[_first(left)], left)
        needs, holds = 1.0, float(len(small.mass))
        for column in range(len(limits.low)):
            total = _load(small, piece, column)
            needs = max(needs, np.ceil(total / limits.high[column]) if total else 0.0)
            holds = min(
                holds, np.floor(total / limits.low[column]) if limits.low[column] else holds
            )
        if needs > holds:
            return False
        fewest, most, left = fewest + needs, most + holds, left & ~piece
    return fewest <= small.k <= most and path.needed[depth] == path.members[depth]


@inlined
def _everything(small: SmallMap) -> np.uint64:
    last = _BITS[len(small.mass) - 1]
    return last | (last - _ONE)


@inlined
def _next_unit(small: SmallMap, path: _Path, depth: int, below: float) -> int:
    """The neighbour to branch on; `_DEAD_END` if no extension can be a region under `below`."""
    members, free = path.members[depth], _everything(small) & ~path.barred[depth]
    reach = _reached(small, members, free) if depth else free
    if path.needed[depth] & ~reach:
        return _DEAD_END
    for column in range(len(small.limits.low)):
        floor = small.limits.low[column]
        if path.loads[depth, column] < floor and _load(small, reach, column) < floor:
            return _DEAD_END
    mass = path.mass[depth]
    squares = path.pair_sum[depth] / mass if mass else 0.0
    chosen, greatest, count = _DEAD_END, -np.inf, 0
    waiting = candidates = reach & ~members
    while waiting:
        unit, waiting = _first(waiting), waiting & (waiting - _ONE)
        # At best all its neighbours within reach join too, and no link to them is cut.
        gain, beside = path.gain[depth, unit], small.neighbours[unit] & candidates
        while beside and small.link_costs[unit, _first(beside)]:
            gain, beside = gain + small.link_costs[unit, _first(beside)], beside & (beside - _ONE)
        if gain > greatest and (depth == 0 or small.neighbours[unit] & members):
            chosen, greatest = unit, gain
        if gain > 0.0 and mass:
            path.offers[count, 0], path.offers[count, 1] = gain, small.mass[unit]
            path.offers[count, 2] = np.sqrt(max(0.0, (path.towards[depth, unit] - squares) / mass))
            count += 1
    if mass and not _can_gain(path.offers[:count], mass, squares + path.rest[depth] - below):
        return _DEAD_END
    return chosen


@inlined
def _can_gain(offers: Floats, mass: float, needed: float) -> bool:
    """Whether more units might lower a region's net cost by more than `needed`.

    Shifting its centre by r costs its members mass × r², and brings no unit more than r nearer.
    So the gains on offer limit the shift, a smaller shift limits the gains, and so on.
    """
    shift = np.inf
    for _ in range(tuning.FEW):
        gain = 0.0
        for at in range(len(offers)):
            gain += max(0.0, offers[at, 0] - offers[at, 1] * max(0.0, offers[at, 2] - shift) ** 2)
        if gain <= needed:
            return False
        shift = np.sqrt((gain - needed) / mass)
    return True
