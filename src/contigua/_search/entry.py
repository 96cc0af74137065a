"""The one way into the search, and what each level of effort does with a start."""

import numpy as np

from contigua._base.background import wait_for
from contigua._base.compiled import Ints
from contigua._search import tuning
from contigua._search.context import Context
from contigua._search.state.task import Solution, Task, by_score
from contigua._search.strategies.descent import descend
from contigua._search.strategies.multilevel import multilevel
from contigua._search.strategies.repair import repair


def search(
    task: Task, start: Ints, effort: str, context: Context, stage: str = "Refining the regions"
) -> Solution:
    """Return the best regions found: within bounds if any were, else the nearest miss."""
    _require_valid_start(task, start)
    if effort == "none" or task.k in (1, task.units):
        return task.solution(start)
    return wait_for(
        stage,
        lambda: _in_local_order(task, start, effort, context),
        lambda: context.meter.done,
    )


def _require_valid_start(task: Task, start: Ints) -> None:
    """Kernels index by label without checking, and rely on every region being connected."""
    whole = start.shape == (task.units,) and np.array_equal(np.unique(start), np.arange(task.k))
    if not whole or (task.adjacency and task.adjacency.inside(start).pieces().max() >= task.k):
        raise RuntimeError(f"The start is not {task.k} connected regions. Please report this.")


def _in_local_order(task: Task, start: Ints, effort: str, context: Context) -> Solution:
    """In an order that keeps neighbours close in memory, a large map is searched faster."""
    if task.adjacency is None or task.units <= tuning.CACHED_UNITS:
        return _refine(task, start, effort, context)
    order = task.adjacency.local_order()
    found = _refine(task.among(order, task.k), start[order], effort, context)
    return task.solution(found.labels[np.argsort(order)])


def _refine(task: Task, start: Ints, effort: str, context: Context) -> Solution:
    best = descend(task, repair(task, task.solution(start), context), context)
    # With nothing left to gain, further moves would only scramble the borders.
    if effort == "cludia" or not any(best.score):
        return best
    found = multilevel(task, best.labels, effort == "thorough", context)
    return min(best, descend(task, found, context), key=by_score)
