"""The regions as kernels see them while units move, and the one move that all searches use."""

from typing import Any, NamedTuple

import numpy as np

from contigua._base.compiled import Floats, Ints, inlined, kernel, routine
from contigua._problem.adjacency import Adjacency
from contigua._problem.limits import Limits, miss
from contigua._search import criterion
from contigua._search.connectivity import Probe, detach
from contigua._search.task import Task


class Board(NamedTuple):
    adjacency: Adjacency  # without links if the task is unconstrained
    free: bool  # whether it is
    limits: Limits
    border_price: float
    labels: Ints
    sizes: Ints  # (k,) units per region
    total: Floats  # (k, b) their summed loads
    foreign: Ints  # (n,) neighbours in other regions


def new_board(task: Task, labels: Ints) -> Board:
    """A board on a copy of the labels."""
    n = task.units
    unlinked = Adjacency(np.zeros(n + 1, np.int64), np.empty(0, np.uint32), np.empty(0))
    board = Board(
        task.adjacency or unlinked,
        task.adjacency is None,
        task.limits,
        task.border_price,
        labels.astype(np.int32),
        np.bincount(labels, minlength=task.k),
        task.limits.totals(labels, task.k),
        np.zeros(n, np.int32),
    )
    _count_foreign(board.adjacency, board.labels, board.foreign)
    return board


@kernel
def _count_foreign(adjacency: Adjacency, labels: Ints, foreign: Ints) -> None:
    for unit in range(len(labels)):
        for link in range(adjacency.start[unit], adjacency.start[unit + 1]):
            foreign[unit] += labels[adjacency.other[link]] != labels[unit]


@inlined
def touches(board: Board, unit: int, region: int) -> bool:
    adjacency = board.adjacency
    for link in range(adjacency.start[unit], adjacency.start[unit + 1]):
        if board.labels[adjacency.other[link]] == region:
            return True
    return board.free


@routine
def can_leave(board: Board, unit: int, probe: Probe) -> bool:
    """Whether the unit's region stays connected without it."""
    return detach(board.adjacency, board.labels, unit, len(board.labels), probe) == 1


@inlined
def energy_change(board: Board, tally: Any, movers: Ints, source: int, target: int) -> float:
    """The change in P and in the price of the borders."""
    change = criterion.change(tally, board.labels, movers, source, target)
    if board.border_price == 0.0:
        return change
    adjacency, labels, longer = board.adjacency, board.labels, 0.0
    for unit in movers:
        labels[unit] = -1  # links among the movers stay uncut
    for unit in movers:
        for link in range(adjacency.start[unit], adjacency.start[unit + 1]):
            beside = labels[adjacency.other[link]]
            longer += adjacency.weight[link] * (int(beside == source) - int(beside == target))
    for unit in movers:
        labels[unit] = source
    return change + board.border_price * longer


@inlined
def keeps_bounds(board: Board, unit: int, source: int, target: int) -> bool:
    """Whether both regions are within bounds once the unit has moved."""
    limits = board.limits
    for column in range(len(limits.low)):
        load = limits.load[unit, column]
        if miss(limits, column, board.total[source, column] - load) > 0.0:
            return False
        if miss(limits, column, board.total[target, column] + load) > 0.0:
            return False
    return True


@inlined
def move(board: Board, tally: Any, movers: Ints, source: int, target: int) -> None:
    adjacency, labels = board.adjacency, board.labels
    criterion.commit(tally, labels, movers, source, target)
    board.sizes[source] -= len(movers)
    board.sizes[target] += len(movers)
    for unit in movers:
        labels[unit] = target
        for column in range(board.total.shape[1]):
            board.total[source, column] -= board.limits.load[unit, column]
            board.total[target, column] += board.limits.load[unit, column]
        for link in range(adjacency.start[unit], adjacency.start[unit + 1]):
            other = adjacency.other[link]
            estranged = int(labels[other] == source) - int(labels[other] == target)
            board.foreign[other] += estranged
            board.foreign[unit] += estranged
