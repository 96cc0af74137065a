"""Combining two partitions by overlaying them, as in KaFFPaE (Sanders and Schulz 2012)."""

from contigua._arrays.compiled import Ints
from contigua._search import tuning
from contigua._search.state.task import Task, renumbered


def common_cells(task: Task, labels: Ints, partner: Ints) -> Ints | None:
    """The connected cells that both partitions keep together; None if they are too many to use."""
    return cells_of(task, labels + task.k * partner)


def cells_of(task: Task, labels: Ints) -> Ints | None:
    """The connected parts of any labels; None if they are too many to use."""
    if task.adjacency is not None:
        return task.adjacency.parts_of(labels)
    cells = renumbered(labels)
    return cells if cells.max() < tuning.MOST_FREE_CELLS else None
