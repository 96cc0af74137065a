"""Exchanging two units between two regions (Ferligoj and Batagelj 1982), which keeps sizes."""

import numpy as np

from contigua._arrays.compiled import Floats, Ints, inlined, kernel, wide
from contigua._search import tuning
from contigua._search.context import Context
from contigua._search.state.connectivity import BranchSearch, can_leave, find_movers
from contigua._search.state.partition import (
    PartitionState,
    energy_change,
    keeps_bounds,
    move,
    overrun_change,
    touches,
)


def exchange_round(
    state: PartitionState,
    least_gain: float,
    search: BranchSearch,
    context: Context,
) -> None:
    """Try exchanges across every border once.

    On each side, only the units that gain most by crossing take part, and cut units come last.
    """
    k, movers = len(state.sizes), np.empty(2, np.uint32)
    units, targets = _crossings(state)
    gains = np.empty((len(units), 2))
    for first in range(0, len(units), tuning.UNITS_PER_CALL):
        part = slice(first, first + tuning.UNITS_PER_CALL)
        _weigh(state, units[part], targets[part], gains[part], movers[:1], search)
        context.spend()
    border = state.labels[units].astype(np.int64) * k + targets
    order = np.lexsort((*gains.T, border))
    borders, starts, counts = np.unique(border[order], return_index=True, return_counts=True)
    sides = np.column_stack((starts, starts + np.minimum(counts, tuning.EXCHANGE_CANDIDATES)))
    a, b = np.divmod(borders, k)
    opposite = np.searchsorted(borders, b * k + a).clip(max=len(borders) - 1)
    both = (a < b) & (borders[opposite] == b * k + a)
    plans, units = np.column_stack((a, b, sides, sides[opposite]))[both], units[order]
    for some in np.array_split(plans, 1 + len(units) // tuning.UNITS_PER_CALL):
        _exchange_across(state, units, some, least_gain, movers, search)
        context.spend()


def _crossings(state: PartitionState) -> tuple[Ints, Ints]:
    """Each unit with each region that it could join in an exchange."""
    labels, k = state.labels, len(state.sizes)
    if state.unconstrained:
        units, targets = np.divmod(np.arange(len(labels) * k), k)
    else:
        units, targets = state.adjacency.owners().astype(np.int64), labels[state.adjacency.other]
        # Any unit of a neighbouring region can take the place of a region of one.
        lone = state.sizes[targets] == 1
        keys = [(units * k + targets)[labels[units] != targets]]
        members = np.split(np.argsort(labels), state.sizes.cumsum()) if lone.any() else []
        keys += [
            members[beside] * k + target
            for beside, target in set(zip(labels[units[lone]], targets[lone], strict=True))
        ]
        units, targets = np.divmod(np.unique(np.concatenate(keys)), k)
    crossing = (labels[units] != targets) & ~state.pinned[units]
    return units[crossing], targets[crossing]


@kernel
def _weigh(
    state: PartitionState,
    units: Ints,
    targets: Ints,
    gains: Floats,
    one: Ints,
    search: BranchSearch,
) -> None:
    """Write into `gains` what each crossing would change alone, and whether its unit is a cut one.

    `one` and `search` are scratch.
    """
    for at, unit in enumerate(units):
        one[0] = unit
        gains[at, 0] = energy_change(state, one, wide(state.labels[unit]), targets[at])
        gains[at, 1] = (
            find_movers(state.adjacency, state.labels, unit, tuning.VISIT_LIMIT, search) != 1
        )


@inlined
def _try_connectedness(
    state: PartitionState, x: int, y: int, a: int, b: int, search: BranchSearch
) -> bool:
    """With x already in b: whether both regions are connected once y is in a.

    It relabels both units for a moment, and puts them back.
    """
    if not can_leave(state.adjacency, state.labels, y, search):
        return False
    if state.sizes[a] == 0:
        return True
    state.labels[x] = state.labels[y] = a
    connected = can_leave(state.adjacency, state.labels, x, search)
    state.labels[x] = state.labels[y] = b
    return connected


@kernel
def _exchange_across(
    state: PartitionState,
    units: Ints,
    plans: Ints,
    least_gain: float,
    movers: Ints,
    search: BranchSearch,
) -> None:
    """Each plan is two regions, and then where each one's candidates begin and end in `units`."""
    for plan in plans:
        in_a, in_b = units[plan[2] : plan[3]], units[plan[4] : plan[5]]
        _exchange(state, in_a, in_b, plan[0], plan[1], least_gain, movers, search)


@inlined
def _exchange(
    state: PartitionState,
    in_a: Ints,
    in_b: Ints,
    a: int,
    b: int,
    least_gain: float,
    movers: Ints,
    search: BranchSearch,
) -> None:
    """Move each unit from a to b on trial, and look for one to come back in its place.

    Writes `state`. Between trials both regions are connected and within bounds.
    `movers` and `search` are scratch.
    """
    going, coming = movers[:1], movers[1:]
    for x in in_a:
        if state.labels[x] != a or not (state.sizes[b] == 1 or touches(state, x, b)):
            continue
        going[0], back = x, going
        change, over = energy_change(state, going, a, b), overrun_change(state, going, a, b)
        move(state, going, a, b)
        for y in in_b:
            coming[0] = y
            if (
                state.labels[y] == b
                and keeps_bounds(state, y, b, a)
                and (state.sizes[a] == 0 or touches(state, y, a))
                and change + energy_change(state, coming, b, a) < -least_gain
                and over + overrun_change(state, coming, b, a) <= 0.0
                and _try_connectedness(state, x, y, a, b, search)
            ):
                back = coming
                break
        move(state, back, b, a)
