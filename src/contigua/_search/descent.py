"""CLUDIA: transfer or exchange units while P falls and the regions stay connected."""

from typing import Any

import numpy as np

from contigua._base.compiled import Ints, inlined, kernel, wide
from contigua._search.board import Board, energy_change, keeps_bounds, move, new_board, touches
from contigua._search.connectivity import Probe, detach, new_probe
from contigua._search.task import Task

# Kernels take this many units at a time, so that Ctrl-C is noticed on large maps.
_SLICE = 1000


def descend(task: Task, labels: Ints, *, exchanges: bool = True) -> Ints:
    """Go down to a local optimum. No move leaves a region outside the bounds."""
    board, probe = new_board(task, labels), new_probe(task.units)
    tally = task.criterion.tally(board.labels, task.k)
    slices = np.array_split(np.arange(task.units), 1 + task.units // _SLICE)
    mover = np.empty(2, np.uint32)
    while True:
        moved = sum(
            _transfer(board, tally, units, task.tolerance, mover, probe) for units in slices
        )
        if not moved and exchanges and task.bounded:
            partners, first = _exchange_partners(board)
            moved = sum(
                _exchange(board, tally, units, partners, first, task.tolerance, mover, probe)
                for units in slices
            )
        if not moved:
            return board.labels


def _exchange_partners(board: Board) -> tuple[Ints, Ints]:
    """The units that could leave each region, as runs of one array."""
    anywhere = board.free or board.sizes.min() == 1
    units = np.flatnonzero((board.foreign > 0) | anywhere)
    units = units[np.argsort(board.labels[units], kind="stable")]
    return units, np.searchsorted(board.labels[units], np.arange(len(board.sizes) + 1))


@inlined
def _choices(board: Board, unit: int) -> int:
    """How many regions `_choice` offers, with repeats and the unit's own."""
    if board.free:
        return len(board.sizes)
    return (
        board.adjacency.start[unit + 1] - board.adjacency.start[unit] if board.foreign[unit] else 0
    )


@inlined
def _choice(board: Board, unit: int, at: int) -> int:
    if board.free:
        return at
    return wide(board.labels[board.adjacency.other[board.adjacency.start[unit] + at]])


@inlined
def _can_leave(board: Board, unit: int, probe: Probe) -> bool:
    return detach(board.adjacency, board.labels, unit, len(board.labels), probe) == 1


@kernel
def _transfer(
    board: Board, tally: Any, units: Ints, tolerance: float, mover: Ints, probe: Probe
) -> int:
    """Give each unit in turn to the neighbouring region where it lowers P most."""
    moved, one = 0, mover[:1]
    for unit in units:
        source, one[0] = wide(board.labels[unit]), unit
        best, least, last = -1, -tolerance, source
        for at in range(_choices(board, unit) if board.sizes[source] > 1 else 0):
            target = _choice(board, unit, at)
            if target != source and target != last and keeps_bounds(board, unit, source, target):
                change, last = energy_change(board, tally, one, source, target), target
                if change < least:
                    best, least = target, change
        if best >= 0 and _can_leave(board, unit, probe):
            move(board, tally, one, source, best)
            moved += 1
    return moved


@inlined
def _exchange_connects(
    board: Board, x: int, y: int, source: int, target: int, probe: Probe
) -> bool:
    """With x already in `target`: whether both regions are connected once y is in `source`."""
    if not _can_leave(board, y, probe):
        return False
    if board.sizes[source] == 0:
        return True
    board.labels[x] = board.labels[y] = source
    connected = _can_leave(board, x, probe)
    board.labels[x] = board.labels[y] = target
    return connected


@kernel
def _exchange(
    board: Board,
    tally: Any,
    units: Ints,
    partners: Ints,
    first: Ints,
    tolerance: float,
    mover: Ints,
    probe: Probe,
) -> int:
    """Move each unit across a border on trial, and look for one to come back in its place."""
    moved, going, coming = 0, mover[:1], mover[1:]
    for x in units:
        source, going[0] = wide(board.labels[x]), x
        for at in range(_choices(board, x)):
            target = _choice(board, x, at)
            tried = target == source
            for before in range(0 if board.free else at):
                tried |= _choice(board, x, before) == target
            if tried:
                continue
            change = energy_change(board, tally, going, source, target)
            move(board, tally, going, source, target)
            back = going
            for y in partners[first[target] : first[target + 1]]:
                coming[0] = y
                if (
                    y != x
                    and board.labels[y] == target
                    and keeps_bounds(board, y, target, source)
                    and (board.sizes[source] == 0 or touches(board, y, source))
                    and change + energy_change(board, tally, coming, target, source) < -tolerance
                    and _exchange_connects(board, x, y, source, target, probe)
                ):
                    back = coming
                    break
            move(board, tally, back, target, source)
            if back[0] != x:
                moved += 1
                break
    return moved
