"""Exchanging two units between two regions (Ferligoj and Batagelj 1982), which keeps sizes."""

import numpy as np

from contigua._arrays.adjacency import Adjacency
from contigua._arrays.compiled import Ints, inlined, kernel
from contigua._search import tuning
from contigua._search.context import slices
from contigua._search.state.connectivity import BranchSearch, can_leave, cut_units
from contigua._search.state.partition import (
    PartitionState,
    energy_change,
    energy_changes,
    keeps_bounds,
    move,
    overrun_change,
    touches,
)
from contigua._search.state.task import Task


def exchange_round(
    task: Task, state: PartitionState, least_gain: float, search: BranchSearch
) -> None:
    """Try exchanges across every border once.

    On each side, only the units that gain most by crossing take part, and cut units come last.
    """
    k, (units, targets) = len(state.sizes), _crossings(state)
    changes = energy_changes(task, state.labels, units, targets)
    border = state.labels[units].astype(np.int64) * k + targets
    order = np.lexsort((changes, cut_units(task.links, state.labels)[units], border))
    borders, starts, counts = np.unique(border[order], return_index=True, return_counts=True)
    sides = np.column_stack((starts, starts + np.minimum(counts, tuning.EXCHANGE_CANDIDATES)))
    a, b = np.divmod(borders, k)
    opposite = np.searchsorted(borders, b * k + a).clip(max=len(borders) - 1)
    both = (a < b) & (borders[opposite] == b * k + a)
    plans, units = np.column_stack((a, b, sides, sides[opposite]))[both], units[order]
    for some in slices(len(plans), tuning.CALL_STEPS * (1 + len(units) / (1 + len(plans)))):
        _exchange(state, units, plans[some], least_gain, np.empty(2, np.uint32), search)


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


@inlined
def _stay_connected(
    links: Adjacency, labels: Ints, x: int, y: int, a: int, search: BranchSearch
) -> bool:
    """With x already in y's region: whether a is connected once y is there. Restores `labels`."""
    b = labels[y]
    labels[x] = labels[y] = a
    connected = can_leave(links, labels, x, search)
    labels[x] = labels[y] = b
    return connected


@kernel
def _exchange(
    state: PartitionState,
    units: Ints,
    plans: Ints,
    least_gain: float,
    movers: Ints,
    search: BranchSearch,
) -> None:
    """Move each unit from a to b on trial, and look for one to come back in its place.

    Each plan is a and b, and then where each one's candidates begin and end in `units`. Writes
    `state`, whose regions are connected and within bounds between trials. The rest is scratch.
    """
    links, labels, going, coming = state.adjacency, state.labels, movers[:1], movers[1:]
    for plan in plans:
        a, b = plan[0], plan[1]
        for x in units[plan[2] : plan[3]]:
            if labels[x] != a or not (state.sizes[b] == 1 or touches(state, x, b)):
                continue
            going[0], back = x, going
            change, over = energy_change(state, going, a, b), overrun_change(state, going, a, b)
            move(state, going, a, b)
            for y in units[plan[4] : plan[5]]:
                coming[0] = y
                if (
                    labels[y] == b
                    and keeps_bounds(state, y, b, a)
                    and (state.sizes[a] == 0 or touches(state, y, a))
                    and change + energy_change(state, coming, b, a) < -least_gain
                    and over + overrun_change(state, coming, b, a) <= 0.0
                    and can_leave(links, labels, y, search)
                    and (state.sizes[a] == 0 or _stay_connected(links, labels, x, y, a, search))
                ):
                    back = coming
                    break
            move(state, back, b, a)
