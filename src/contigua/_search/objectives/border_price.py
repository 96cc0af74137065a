"""What each cut link adds to the objective: a Potts (1952) penalty on borders."""

import numpy as np

from contigua._problem.adjacency import Adjacency
from contigua._search import tuning
from contigua._search.objectives.objective import Objective


def price_for(compactness: float, objective: Objective, adjacency: Adjacency | None) -> float:
    """With a compactness of 1, cutting every link costs as much as the undivided map does."""
    links = 0 if adjacency is None else len(adjacency.other) // 2
    if not compactness or not links:
        return 0.0
    undivided = objective.value(np.zeros(len(objective.mass), np.int32), 1)
    return min(compactness * undivided, tuning.DEAREST_BORDERS) / links
