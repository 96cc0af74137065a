"""The ways into the search, and what each level of effort does with a start."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from contigua._arrays.compiled import Ints
from contigua._search import tuning
from contigua._search.context import Context
from contigua._search.operators.resizing import resized
from contigua._search.state.task import Solution, Task, by_score, of_blocks
from contigua._search.strategies.clusters import few_splits
from contigua._search.strategies.count_search import best_count
from contigua._search.strategies.descent import descend
from contigua._search.strategies.multilevel import multilevel, steps_due
from contigua._search.strategies.repair import Counted, repair

REFINING = "Refining the regions"


def search(
    task: Task,
    start: Ints,
    effort: str,
    context: Context,
    counted: Counted = lambda: None,
    share: float = 1.0,
    stage: str = REFINING,
) -> Solution:
    """Return the best regions found: within bounds if any were, else the nearest miss.

    The search takes this `share` of the steps that are due to the effort.
    """
    _require_valid_start(task, start)
    if effort == "none" or task.k in (1, task.units):
        return task.solution(start)
    context = Context(context.rng, context.workers)  # Each search shows its own progress.
    return context.as_stage(stage, partial(_refine, task, start, effort, counted, share))


def clustered(task: Task, effort: str, context: Context) -> Ints | None:
    """A start with few splits."""
    share = tuning.MENDING_SHARE if effort == "cludia" else 1.0
    steps = share * steps_due(task, effort == "thorough")
    context = Context(context.rng, context.workers).with_budget(steps, 1.0)
    return context.as_stage("Grouping the wholes", partial(few_splits, task))


def find_count(task: Task, counts: range, effort: str, seed: int) -> Solution | None:
    """Regions of the last of these counts that can be met, or else the nearest miss, if any."""
    work = partial(best_count, task, counts, counts[-1])
    return _counting(task, counts, effort, seed).as_stage("Finding the number of regions", work)


def meet_count(task: Task, ranges: Sequence[range], effort: str, seed: int) -> Ints | None:
    """Regions of the task's k, on the way that `find_count` takes through any of these ranges."""
    for counts in ranges:
        context = _counting(task, counts, effort, seed)
        found = best_count(task, counts, task.k, context)
        labels = None if found is None else resized(task, found.labels, context)
        if labels is not None and not task.solution(labels).score.violation:
            return labels
    return None


def _counting(task: Task, counts: range, effort: str, seed: int) -> Context:
    """With random numbers of its own, the count does not depend on what was tried before it."""
    steps = steps_due(task, effort == "thorough") * tuning.COUNT_SHARES[counts.step < 0]
    return Context(np.random.default_rng([seed, 2])).with_budget(steps, 1.0)


def _require_valid_start(task: Task, start: Ints) -> None:
    """Kernels index by label without checking, and rely on every region being connected."""
    whole = start.shape == (task.units,) and np.array_equal(np.unique(start), np.arange(task.k))
    sound = whole and not (task.tethers and task.tethers.cut_links(start))
    sound = sound and np.array_equal(start[task.sites], task.regions.sited)
    if not sound or (task.adjacency and task.adjacency.inside(start).pieces().max() >= task.k):
        raise RuntimeError(f"The start is not {task.k} connected regions. Please report this.")


def _refine(
    task: Task, start: Ints, effort: str, counted: Counted, share: float, context: Context
) -> Solution:
    steps = tuning.REPAIR_STEPS_PER_UNIT * (task.units + tuning.SMALL_MAP_UNITS)
    best = repair(task, task.solution(start), counted, context.with_budget(steps, 0.0))
    if task.wholes is not None:  # A whole can move only as one.
        pieces = task.cells(best.labels, task.wholes)
        coarse = task.contracted(pieces)
        moved = descend(coarse, coarse.solution(of_blocks(best.labels, pieces)), context)
        best = min(best, task.solution(moved.labels[pieces]), key=by_score)
    # On a large map the levels undo what a descent gains, and it has only one core.
    if effort == "cludia" or task.units <= tuning.CACHED_UNITS:
        best = descend(task, best, context)
    # With nothing left to gain, further moves would only scramble the borders.
    if effort == "cludia" or not np.hstack(best.score).any():
        return best
    thorough = effort == "thorough"
    budget = context.with_budget(share * steps_due(task, thorough), 1.0)
    found = multilevel(task, best.labels, thorough, budget)
    return min(best, descend(task, found, context), key=by_score)
