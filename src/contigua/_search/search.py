"""What each level of effort does with a start."""

import numpy as np

from contigua._base.compiled import Ints
from contigua._base.progress import stage
from contigua._search.annealing import anneal
from contigua._search.carving import carve
from contigua._search.descent import descend
from contigua._search.improvement import rework
from contigua._search.task import Solution, Task, by_score
from contigua._search.tournament import StrongSearch
from contigua._search.turn import Turn

EFFORTS = ("normal", "none", "cludia", "thorough")

_REPAIR_SWEEPS = 60
_FRESH_CARVINGS = 3
_CACHED_UNITS = 10_000


def search(task: Task, start: Ints, effort: str, rng: np.random.Generator, n_jobs: int) -> Solution:
    """Return the best regions found: within bounds if any were, else the nearest miss."""
    _require_valid_start(task, start)
    if effort == "none" or task.k in (1, task.units):
        return task.solution(start)
    with stage("Refining the regions") as report:
        # In an order that keeps neighbours close in memory, a large map is searched faster.
        large = task.adjacency is not None and task.units > _CACHED_UNITS
        order = task.adjacency.local_order() if task.adjacency and large else np.arange(task.units)
        local = task.among(order, task.k) if large else task
        strong = (
            None if effort == "cludia" else StrongSearch(effort == "thorough", rng, n_jobs, report)
        )
        found = _refine(local, local.solution(start[order]), strong, rng)
    return task.solution(found.labels[np.argsort(order)])


def _require_valid_start(task: Task, start: Ints) -> None:
    """Kernels index by label without checking, and rely on every region being connected."""
    whole = start.shape == (task.units,) and np.array_equal(np.unique(start), np.arange(task.k))
    if not whole or (task.adjacency and task.adjacency.inside(start).pieces().max() >= task.k):
        raise RuntimeError(f"The start is not {task.k} connected regions. Please report this.")


def _refine(
    task: Task, best: Solution, strong: StrongSearch | None, rng: np.random.Generator
) -> Solution:
    if best.score.miss:
        best = _repair(task, best, Turn(rng, 3e6 + 3000 * task.units))
    best = _descended(task, best)
    # With nothing left to gain, further moves would only scramble the borders.
    if strong is None or not any(best.score):
        return best
    return min(best, _descended(task, strong.run(task, best.labels)), key=by_score)


def _descended(task: Task, solution: Solution) -> Solution:
    return solution if solution.score.miss else task.solution(descend(task, solution.labels))


def _repair(task: Task, best: Solution, turn: Turn) -> Solution:
    """Come within the bounds: by shifting borders if that is enough, else by carving anew."""
    for attempt in range(1 + _FRESH_CARVINGS):
        labels = carve(task, turn.rng) if attempt else best.labels
        shifted = task.solution(anneal(task, labels, 0.3, _REPAIR_SWEEPS, turn))
        best = min(best, task.solution(labels), shifted, key=by_score)
        if not best.score.miss:
            break
    while best.score.miss and turn.steps > 0:
        best = rework(task, best, [], turn)
    return best
