"""Combining two partitions by overlaying them, as in KaFFPaE (Sanders and Schulz 2012)."""

import numpy as np

from contigua._base.compiled import Ints
from contigua._search import tuning
from contigua._search.state.task import Task, renumbered


def common_cells(task: Task, labels: Ints, partner: Ints) -> Ints | None:
    """The connected cells that both partitions keep together; None if they are too many to use."""
    cells = renumbered(labels.astype(np.int64) * (partner.max() + 1) + partner)
    if task.adjacency is not None:
        return task.adjacency.inside(cells).pieces().astype(np.int32)
    return cells if cells.max() < tuning.MOST_FREE_CELLS else None
