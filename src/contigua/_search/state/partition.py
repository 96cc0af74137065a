"""A partition as kernels keep it while units move, and the one move that changes it."""

from typing import NamedTuple

import numpy as np

from contigua._arrays.adjacency import Adjacency, links_into
from contigua._arrays.compiled import Flags, Floats, Ints, inlined, kernel, wide
from contigua._arrays.limits import Limits, violation
from contigua._search.context import slices
from contigua._search.state.task import Task
from contigua._search.terms import term
from contigua._search.terms.mix import mixed
from contigua._search.terms.term import Statistics, Weighted


class PartitionState(NamedTuple):
    """The first five fields are only read. `move` keeps the others true to `labels`."""

    adjacency: Adjacency  # without links if the task is unconstrained
    unconstrained: bool
    limits: Limits
    pinned: Flags
    cap_weights: Floats  # (c,) in mean units
    labels: Ints  # (n,)
    sizes: Ints  # (k,) units per region
    totals: Floats  # (k, b) their summed loads
    external_degree: Ints  # (n,) neighbours in other regions
    room: Floats  # (c,) under each cap
    terms: Statistics
    over_caps: Statistics


def new_state(task: Task, labels: Ints) -> PartitionState:
    """A state on a copy of the labels."""
    labels = labels.astype(np.int32)
    room, block = task.rooms(labels), task.counts.sum() / task.units
    caps = [Weighted(1 / cap.norm if cap.norm else block, cap.term) for cap in task.caps]
    return PartitionState(
        task.links,
        task.adjacency is None,
        task.own_limits,
        task.pinned,
        np.array([cap.weight for cap in caps], float),
        labels,
        np.bincount(labels, minlength=task.k),
        task.limits.totals(labels, task.k),
        _external_degree(task, labels),
        room,
        *mixed(task.terms, caps, room, labels, task.k),
    )


def units_on_borders(task: Task, labels: Ints) -> int:
    return int(np.count_nonzero(_external_degree(task, labels.astype(np.int32))))


def _external_degree(task: Task, labels: Ints) -> Ints:
    degree = np.zeros(task.units, np.int32)
    _count_external_links(task.links, labels, degree)
    return degree


@kernel
def _count_external_links(adjacency: Adjacency, labels: Ints, degree: Ints) -> None:
    """Add to `degree` each unit's number of neighbours with another label."""
    for unit in range(len(labels)):
        for link in range(adjacency.start[unit], adjacency.start[unit + 1]):
            degree[unit] += labels[adjacency.other[link]] != labels[unit]


def joining_costs(task: Task, labels: Ints, regions: Ints) -> Floats:
    """A row for each of these regions, with what each unit alone would change by joining it."""
    units = np.tile(np.arange(task.units, dtype=np.uint32), len(regions))
    targets = np.repeat(regions.astype(np.int32), task.units)
    return energy_changes(task, labels, units, targets).reshape(len(regions), -1)


def energy_changes(task: Task, labels: Ints, units: Ints, targets: Ints) -> Floats:
    """What each of these units alone would change by joining its target, which may be empty."""
    labels = labels.astype(np.int32)
    terms = mixed(task.terms, [], np.empty(0), labels, task.k)[0]
    return weighed(task, terms, labels, units.astype(np.uint32), targets.astype(np.int32))


def weighed(task: Task, terms: Statistics, labels: Ints, units: Ints, targets: Ints) -> Floats:
    """The same, from statistics that are at hand."""
    changes = np.zeros(len(units))
    for part in slices(len(units), task.move_cost):
        _weigh(terms, labels, units[part], targets[part], changes[part])
    return changes


@kernel
def _weigh(terms: Statistics, labels: Ints, units: Ints, targets: Ints, changes: Floats) -> None:
    """Write `changes`, all 0 before."""
    for at in range(len(units)):
        source, target = wide(labels[units[at]]), wide(targets[at])
        if source != target:
            changes[at] = term.change(terms, labels, units[at : at + 1], source, target)


@inlined
def may_move(state: PartitionState, unit: int) -> bool:
    """Whether a unit is free, has another region to go to, and does not leave its own empty.

    Every transfer passes this test. Whether the region stays connected is dearer to find out,
    and is left to `connectivity` until a move is otherwise accepted.
    """
    on_border = state.external_degree[unit] > 0 or state.unconstrained
    return on_border and state.sizes[state.labels[unit]] > 1 and not state.pinned[unit]


@inlined
def may_follow(pinned: Flags, movers: Ints) -> bool:
    """Whether the branches that hang on a unit may go along with it."""
    for unit in movers:  # noqa: SIM110  (Numba compiles no generators.)
        if pinned[unit]:
            return False
    return True


@inlined
def touches(state: PartitionState, unit: int, region: int) -> bool:
    return state.unconstrained or links_into(state.adjacency, state.labels, unit, region) > 0


@inlined
def keeps_bounds(state: PartitionState, unit: int, source: int, target: int) -> bool:
    """Whether both regions are within bounds once the unit has moved."""
    limits = state.limits
    for column in range(len(limits.norm)):
        load = limits.load[unit, column]
        if violation(limits, source, column, state.totals[source, column] - load) > 0.0:
            return False
        if violation(limits, target, column, state.totals[target, column] + load) > 0.0:
            return False
    return True


@inlined
def energy_change(state: PartitionState, movers: Ints, source: int, target: int) -> float:
    """The change in the weighted terms if a unit, and the branches that hang on it, moved."""
    return term.change(state.terms, state.labels, movers, source, target)


@inlined
def overrun_change(state: PartitionState, movers: Ints, source: int, target: int) -> float:
    """Likewise for `overrun`."""
    return term.change(state.over_caps, state.labels, movers, source, target)


@inlined
def overrun(state: PartitionState) -> float:
    """How far the terms are over their caps, in mean units."""
    total = 0.0
    for at in range(len(state.room)):
        total += state.cap_weights[at] * max(-state.room[at], 0.0)
    return total


@inlined
def move(state: PartitionState, movers: Ints, source: int, target: int) -> None:
    """Move units, without any test. Writes `state`."""
    adjacency, labels = state.adjacency, state.labels
    term.commit(state.terms, labels, movers, source, target)
    term.commit(state.over_caps, labels, movers, source, target)
    state.sizes[source] -= len(movers)
    state.sizes[target] += len(movers)
    for unit in movers:
        labels[unit] = target
        for column in range(state.totals.shape[1]):
            state.totals[source, column] -= state.limits.load[unit, column]
            state.totals[target, column] += state.limits.load[unit, column]
        for link in range(adjacency.start[unit], adjacency.start[unit + 1]):
            other = adjacency.other[link]
            parted = int(labels[other] == source) - int(labels[other] == target)
            state.external_degree[other] += parted
            state.external_degree[unit] += parted
