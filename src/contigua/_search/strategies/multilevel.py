"""Multilevel search (Hendrickson and Leland 1995): solve a large map on blocks, then refine."""

from functools import partial

import numpy as np

from contigua._arrays.compiled import Ints
from contigua._search import tuning
from contigua._search.context import Context
from contigua._search.operators.split_merge import split
from contigua._search.state.task import Solution, Task, by_score, of_blocks
from contigua._search.strategies.groups import group_count, in_groups
from contigua._search.strategies.large_neighbourhood import best_of_both, improve
from contigua._search.strategies.multi_start import annealed, multi_start


def multilevel(
    task: Task, labels: Ints, thorough: bool, context: Context, share: float = 1.0
) -> Solution:
    """Coarsen until several runs can be afforded. Each level has a `share` of its due steps."""
    normal_steps = steps_due(task.units)
    steps = normal_steps * (share * (tuning.THOROUGH_FACTOR if thorough else 1))
    steps *= tuning.BOUNDED_FACTOR if task.bounded and task.units <= tuning.CACHED_UNITS else 1
    if normal_steps >= tuning.MULTI_START_SWEEPS * task.units * task.objective.move_cost:
        # The coarsest level decides where the regions lie, so it is never cut short by much.
        steps *= max(1.0, tuning.COARSE_SHARE / share)
        return multi_start(task, labels, thorough, context.with_budget(steps, share))
    fewest = tuning.LEAST_BLOCKS_PER_REGION * task.k
    if task.adjacency is not None and task.units > 2 * max(task.units // tuning.COARSENING, fewest):
        blocks = in_groups(task, labels, _blocks, context, 0.0)
        first = np.unique(blocks, return_index=True)[1]
        blocks = np.argsort(np.argsort(first)).astype(np.int32)[blocks]  # in the units' order
        coarse, start = task.contracted(blocks), of_blocks(labels, blocks)
        found = multilevel(coarse, start, thorough, context, share * tuning.COARSE_SHARE)
        labels, share = found.labels[blocks], share * (1 - tuning.COARSE_SHARE)
    context = context.with_budget(steps, share)
    # Each round groups the regions anew, since the borders between two groups cannot move.
    rounds = tuning.GROUP_ROUNDS if group_count(task) > 1 else ((1.0, tuning.FIRST_TEMPERATURE),)
    for part, temperature in rounds:
        labels = in_groups(task, labels, partial(_refined, temperature=temperature), context, part)
    return task.solution(labels)


def _blocks(task: Task, labels: Ints, context: Context) -> Ints:
    count = max(task.units // tuning.COARSENING, tuning.LEAST_BLOCKS_PER_REGION * task.k)
    return split(task, labels, min(count, task.units), context.rng)


def _refined(task: Task, labels: Ints, context: Context, temperature: float) -> Ints:
    if task.k == 1:
        return labels
    huge = task.units > tuning.HUGE_REGION * task.k
    heating = context.within(context.steps * (1.0 if huge else tuning.LEVEL_ANNEALING_SHARE))
    found = annealed(task, labels, temperature, heating)
    best = min(
        task.solution(labels), best_of_both(task, found.labels, labels, context), key=by_score
    )
    return (best if huge else improve(task, best, [], context)).labels


def steps_due(units: int) -> float:
    return (
        min(tuning.SMALL_MAP_STEPS_PER_UNIT * units, tuning.SMALL_MAP_STEPS)
        + tuning.MIDDLE_MAP_STEPS_PER_UNIT * min(units, tuning.MIDDLE_MAP_UNITS)
        + tuning.LARGE_MAP_STEPS_PER_UNIT * units
    )
