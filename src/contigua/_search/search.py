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


def search(task: Task, start: Ints, effort: str, rng: np.random.Generator, n_jobs: int) -> Solution:
    """Return the best regions found: within bounds if any were, else the nearest miss."""
    best = task.solution(start)
    if effort == "none" or task.k in (1, task.units):
        return best
    with stage("Refining the regions") as report:
        if best.score.miss:
            best = _repair(task, best, Turn(rng, 3e6 + 3000 * task.units))
        if not best.score.miss:
            best = task.solution(descend(task, best.labels))
        # With nothing left to gain, further moves would only scramble the borders.
        if effort == "cludia" or not any(best.score):
            return best
        found = StrongSearch(effort == "thorough", rng, n_jobs, report).run(task, best.labels)
        if not found.score.miss:
            found = task.solution(descend(task, found.labels))
        return min(best, found, key=by_score)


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
