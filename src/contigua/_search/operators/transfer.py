"""Moving one unit to a neighbouring region (Ferligoj and Batagelj 1982)."""

from math import isqrt

import numpy as np

from contigua._arrays import random_numbers
from contigua._arrays.compiled import Floats, Ints, inlined, kernel, wide
from contigua._search import tuning
from contigua._search.context import slices
from contigua._search.state.connectivity import BranchSearch, can_leave, cut_units
from contigua._search.state.partition import (
    PartitionState,
    energy_change,
    keeps_bounds,
    may_move,
    move,
    overrun_change,
)


@inlined
def random_target(state: PartitionState, unit: int, stream: Ints) -> int:
    """Draw another region for a unit that may move, in proportion to its links to each."""
    source, k = state.labels[unit], len(state.sizes)
    if state.unconstrained:
        return (source + 1 + random_numbers.below(stream, k - 1)) % k
    link = state.adjacency.start[unit] - 1
    skip = random_numbers.below(stream, state.external_degree[unit])
    while skip >= 0:
        link += 1
        skip -= state.labels[state.adjacency.other[link]] != source
    return wide(state.labels[state.adjacency.other[link]])


def random_moves(state: PartitionState, stream: Ints) -> tuple[Ints, Ints]:
    """Every unit that may move, and a target for each."""
    units, targets = np.empty(len(state.labels), np.uint32), np.empty_like(state.labels)
    # Without the terms, one compilation serves all of them.
    count = _draw_moves(state._replace(terms=0, over_caps=0), stream, units, targets)
    return units[:count], targets[:count]


@kernel
def _draw_moves(state: PartitionState, stream: Ints, units: Ints, targets: Ints) -> int:
    """Write `units` and `targets`, and return how many there are."""
    count = 0
    for unit in range(len(state.labels)):
        if may_move(state, unit):
            units[count], targets[count] = unit, random_target(state, unit, stream)
            count += 1
    return count


def transfer_round(state: PartitionState, least_gain: float, search: BranchSearch) -> bool:
    """Make the transfers that gain, greatest first, and return whether there were any.

    The paper leaves their order open. In this one, its European example comes out as printed.
    On a large map the neighbours of the units that moved are then tried again, and so on, which
    spares most passes over the whole.
    """
    one, change = np.empty(1, np.uint32), np.zeros(len(state.labels))

    def visit(units: Ints, moving: bool) -> None:
        for part in slices(len(units), tuning.CALL_STEPS):  # One test can span a region.
            _visit(state, units[part], least_gain, moving, change, one, search)

    def transfer(units: Ints) -> Ints:
        visit(units, moving=False)
        gainers = units[change[units] < -least_gain]
        before = state.labels[gainers]
        visit(gainers[np.argsort(change[gainers], kind="stable")], moving=True)
        return gainers[state.labels[gainers] != before]

    on_border = (state.external_degree > 0) | state.unconstrained
    moved = transfer(np.flatnonzero(on_border & ~cut_units(state.adjacency, state.labels)))
    any_moved = len(moved) > 0
    # A border can creep across the whole map. Only rounding could keep it going for longer.
    for _ in range(isqrt(len(change)) if len(change) > tuning.CACHED_UNITS else 0):
        if len(moved):
            moved = transfer(state.adjacency.around(moved))
    return any_moved


@kernel
def _visit(
    state: PartitionState,
    units: Ints,
    least_gain: float,
    moving: bool,
    change: Floats,
    one: Ints,
    search: BranchSearch,
) -> None:
    """Write into `change` what each unit's best transfer would change; if `moving`, make it.

    Moves write `state`, and keep the regions connected and within bounds and caps.
    `one` and `search` are scratch.
    """
    adjacency = state.adjacency
    for unit in units:
        source, one[0], change[unit] = wide(state.labels[unit]), unit, 0.0
        if not may_move(state, unit):
            continue
        first, best, last = adjacency.start[unit], source, source
        offers = len(state.sizes) if state.unconstrained else adjacency.start[unit + 1] - first
        for at in range(offers):
            target = at if state.unconstrained else wide(state.labels[adjacency.other[first + at]])
            if target != source and target != last and keeps_bounds(state, unit, source, target):
                offer, last = energy_change(state, one, source, target), target
                if offer < change[unit] and overrun_change(state, one, source, target) <= 0.0:
                    best, change[unit] = target, offer
        if (
            moving
            and change[unit] < -least_gain
            and can_leave(adjacency, state.labels, unit, search)
        ):
            move(state, one, source, best)
