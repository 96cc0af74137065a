"""CLUDIA: transfer units while P falls and the regions stay connected."""

from typing import Any

import numpy as np

from contigua._base.compiled import Floats, Ints, kernel, wide
from contigua._search.board import Board, can_leave, energy_change, keeps_bounds, move, new_board
from contigua._search.connectivity import Probe, cut_units, new_probe
from contigua._search.exchanges import exchange_round
from contigua._search.task import Task

# The kernel takes this many units at a time, so that Ctrl-C is noticed on large maps.
_SLICE = 2000
_ROUNDING = 1e-12  # of P; a smaller gain is no gain


def descend(task: Task, labels: Ints) -> Ints:
    """Go down to a local optimum. Under bounds, which no move breaks, exchange units too."""
    best, probe = task.solution(labels), new_probe(task.units)
    while True:
        # Each round starts afresh, so that rounding can neither add up nor lead in a circle.
        board = new_board(task, best.labels)
        tally, tolerance = task.criterion.tally(board.labels, task.k), _ROUNDING * best.score.energy
        if not _transfer(board, tally, tolerance, probe) and task.bounded:
            exchange_round(board, tally, tolerance, probe)
        found = task.solution(board.labels)
        if found.score >= best.score:
            return best.labels
        best = found


def _transfer(board: Board, tally: Any, tolerance: float, probe: Probe) -> int:
    """The paper leaves the order of moves open. A round here takes the greatest gains first."""
    one, change = np.empty(1, np.uint32), np.zeros(len(board.labels))

    def visit(units: Ints, moving: bool) -> int:
        slices = np.array_split(units, 1 + len(units) // _SLICE)
        return sum(
            _visit(board, tally, part, tolerance, moving, change, one, probe) for part in slices
        )

    visit(np.flatnonzero(~cut_units(board.adjacency, board.labels)), moving=False)
    gainers = np.flatnonzero(change < -tolerance)
    return visit(gainers[np.argsort(change[gainers], kind="stable")], moving=True)


@kernel
def _visit(
    board: Board,
    tally: Any,
    units: Ints,
    tolerance: float,
    moving: bool,
    change: Floats,
    one: Ints,
    probe: Probe,
) -> int:
    """Note the change that each unit's best transfer would make; if `moving`, make the gains."""
    adjacency, moved = board.adjacency, 0
    for unit in units:
        source, one[0], change[unit] = wide(board.labels[unit]), unit, 0.0
        if board.sizes[source] == 1 or not (board.free or board.foreign[unit]):
            continue
        first, best, last = adjacency.start[unit], source, source
        for at in range(len(board.sizes) if board.free else adjacency.start[unit + 1] - first):
            target = at if board.free else wide(board.labels[adjacency.other[first + at]])
            if target != source and target != last and keeps_bounds(board, unit, source, target):
                offer, last = energy_change(board, tally, one, source, target), target
                if offer < change[unit]:
                    best, change[unit] = target, offer
        if moving and change[unit] < -tolerance and can_leave(board, unit, probe):
            move(board, tally, one, source, best)
            moved += 1
    return moved
