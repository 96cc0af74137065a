"""The one way into the search, and what each level of effort does with a start."""

from dataclasses import replace
from functools import partial

import numpy as np

from contigua._arrays.compiled import Ints
from contigua._base.background import wait_for
from contigua._search import tuning
from contigua._search.context import Context, Meter
from contigua._search.operators.routing import route_ties
from contigua._search.operators.scatter import scatter
from contigua._search.state.task import Solution, Task, by_score
from contigua._search.strategies.count_search import best_count, from_fewer
from contigua._search.strategies.descent import descend
from contigua._search.strategies.multilevel import multilevel, steps_due
from contigua._search.strategies.repair import repair


def search(
    task: Task,
    start: Ints,
    effort: str,
    context: Context,
    *,
    counts: range | None = None,
    stage: str = "Refining the regions",
) -> Solution:
    """Return the best regions found: within bounds if any were, else the nearest miss.

    With `counts`, their number is the last of these that can be met.
    """
    _require_valid_start(task, start)
    if counts is not None:
        steps = (
            tuning.COUNT_BUDGET
            * steps_due(task.units)
            * (tuning.THOROUGH_FACTOR if effort == "thorough" else 1)
        )
        counting = replace(context, meter=Meter()).with_budget(steps, 1.0)
        work = partial(best_count, task, task.solution(start), counts, counting)
        task, found = wait_for("Finding the number of regions", work, lambda: counting.meter.done)
        start = found.labels
    if effort == "none" or task.k in (1, task.units):
        return task.solution(start)
    return wait_for(
        stage, partial(_in_local_order, task, start, effort, context), lambda: context.meter.done
    )


def start_under_rules(task: Task, at_random: bool, context: Context) -> Ints | None:
    """Regions that keep tied units together; None if joining those leaves fewer than k blocks."""
    blocks: Ints = np.arange(task.units, dtype=np.int32)
    routed, least = task, np.inf
    for attempt in range(tuning.FIRST_ROUTINGS if task.ties else 0):
        paths = route_ties(task, task.links, tuning.ROUTING_NOISE * (attempt > 0), context.rng)
        joined = task.apart.sum() - len(np.unique(paths[task.apart]))
        if paths.max() + 1 >= task.k and joined < least:
            routed, blocks, least = task.contracted(paths), paths, joined
        context.spend()
        if least == 0:
            break
    if routed.ties is not None:
        return None
    if at_random or routed.adjacency is None:
        return scatter(routed, context.rng)[blocks]
    # Merging only inside the cells around the units that are kept apart never joins two of those.
    cells = routed.adjacency.flooded(np.flatnonzero(routed.apart))
    return routed.objective.merged(routed.adjacency.inside(cells), task.k)[blocks]


def _require_valid_start(task: Task, start: Ints) -> None:
    """Kernels index by label without checking, and rely on every region being connected."""
    whole = start.shape == (task.units,) and np.array_equal(np.unique(start), np.arange(task.k))
    sound = whole and not (task.ties and task.ties.cut_links(start))
    if not sound or (task.adjacency and task.adjacency.inside(start).pieces().max() >= task.k):
        raise RuntimeError(f"The start is not {task.k} connected regions. Please report this.")


def _in_local_order(task: Task, start: Ints, effort: str, context: Context) -> Solution:
    """In an order that keeps neighbours close in memory, a large map is searched faster."""
    if task.adjacency is None or task.units <= tuning.CACHED_UNITS:
        return _refine(task, start, effort, context)
    order = task.adjacency.local_order()
    found = _refine(task.among(order, task.k), start[order], effort, context)
    return task.solution(found.labels[np.argsort(order)])


def _refine(task: Task, start: Ints, effort: str, context: Context) -> Solution:
    repairing = context.with_budget(
        tuning.REPAIR_STEPS + tuning.REPAIR_STEPS_PER_UNIT * task.units, 0.0
    )
    best = repair(task, task.solution(start), repairing)
    if effort != "cludia":
        counting = context.with_budget(tuning.COUNT_BUDGET * steps_due(task.units), 0.0)
        best = from_fewer(task, best, counting)
    best = descend(task, best, context)
    # With nothing left to gain, further moves would only scramble the borders.
    if effort == "cludia" or not any(best.score):
        return best
    found = multilevel(task, best.labels, effort == "thorough", context)
    return min(best, descend(task, found, context), key=by_score)
