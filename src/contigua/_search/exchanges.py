"""Exchanges of two units between two regions, which keep sizes as they are."""

from typing import Any

import numpy as np

from contigua._base.compiled import Floats, Ints, inlined, kernel, wide
from contigua._search.board import Board, can_leave, energy_change, keeps_bounds, move, touches
from contigua._search.connectivity import Probe, detach

# All pairs along a frayed border would cost the square of the map. So on each side of a border
# only this many units take part: those that gain most by crossing, cut units last.
_PER_SIDE = 150
_PATIENCE = 100


def exchange_round(board: Board, tally: Any, tolerance: float, probe: Probe) -> int:
    """Try exchanges across every border once, and return how many were made."""
    k, movers = len(board.sizes), np.empty(2, np.uint32)
    units, targets = _crossings(board)
    gains = np.empty((len(units), 2))
    _weigh(board, tally, units, targets, gains, movers[:1], probe)
    border = board.labels[units].astype(np.int64) * k + targets
    order = np.lexsort((*gains.T, border))
    borders, first = np.unique(border[order], return_index=True)
    sides = {
        divmod(key, k): side[:_PER_SIDE]
        for key, side in zip(borders.tolist(), np.split(units[order], first[1:]), strict=False)
    }
    return sum(
        _exchange(board, tally, side, sides[b, a], a, b, tolerance, movers, probe)
        for (a, b), side in sides.items()
        if a < b and (b, a) in sides
    )


def _crossings(board: Board) -> tuple[Ints, Ints]:
    """Each unit with each region that it could join in an exchange."""
    labels, k = board.labels, len(board.sizes)
    if board.free:
        units, targets = np.divmod(np.arange(len(labels) * k), k)
    else:
        units, targets = board.adjacency.owners().astype(np.int64), labels[board.adjacency.other]
        # Any unit of a neighbouring region can take the place of a region of one.
        lone = board.sizes[targets] == 1
        keys = [(units * k + targets)[labels[units] != targets]]
        keys += [
            np.flatnonzero(labels == beside) * k + target
            for beside, target in set(zip(labels[units[lone]], targets[lone], strict=True))
        ]
        units, targets = np.divmod(np.unique(np.concatenate(keys)), k)
    foreign = labels[units] != targets
    return units[foreign], targets[foreign]


@kernel
def _weigh(
    board: Board, tally: Any, units: Ints, targets: Ints, gains: Floats, one: Ints, probe: Probe
) -> None:
    """For each crossing: the change that it would make alone, and whether the unit is a cut one."""
    for at, unit in enumerate(units):
        one[0] = unit
        gains[at, 0] = energy_change(board, tally, one, wide(board.labels[unit]), targets[at])
        gains[at, 1] = detach(board.adjacency, board.labels, unit, _PATIENCE, probe) != 1


@inlined
def _stays_connected(board: Board, x: int, y: int, a: int, b: int, probe: Probe) -> bool:
    """With x already in b: whether both regions are connected once y is in a."""
    if not can_leave(board, y, probe):
        return False
    if board.sizes[a] == 0:
        return True
    board.labels[x] = board.labels[y] = a
    connected = can_leave(board, x, probe)
    board.labels[x] = board.labels[y] = b
    return connected


@kernel
def _exchange(
    board: Board,
    tally: Any,
    in_a: Ints,
    in_b: Ints,
    a: int,
    b: int,
    tolerance: float,
    movers: Ints,
    probe: Probe,
) -> int:
    """Move each unit from a to b on trial, and look for one to come back in its place."""
    made, going, coming = 0, movers[:1], movers[1:]
    for x in in_a:
        if board.labels[x] != a or not (board.sizes[b] == 1 or touches(board, x, b)):
            continue
        going[0], back = x, going
        change = energy_change(board, tally, going, a, b)
        move(board, tally, going, a, b)
        for y in in_b:
            coming[0] = y
            if (
                board.labels[y] == b
                and keeps_bounds(board, y, b, a)
                and (board.sizes[a] == 0 or touches(board, y, a))
                and change + energy_change(board, tally, coming, b, a) < -tolerance
                and _stays_connected(board, x, y, a, b, probe)
            ):
                back, made = coming, made + 1
                break
        move(board, tally, back, b, a)
    return made
