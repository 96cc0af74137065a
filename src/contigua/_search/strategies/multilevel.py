"""Multilevel search (Hendrickson and Leland 1995): solve a large map on blocks, then refine."""

import numpy as np

from contigua._base.compiled import Ints
from contigua._search import tuning
from contigua._search.context import Context
from contigua._search.operators.split_merge import split
from contigua._search.state.task import Solution, Task, of_blocks
from contigua._search.strategies.multi_start import first_run, multi_start


def multilevel(
    task: Task, labels: Ints, thorough: bool, context: Context, share: float = 1.0
) -> Solution:
    """Coarsen until several runs can be afforded. Each level has a `share` of its due steps."""
    normal_steps = steps_due(task.units)
    steps = normal_steps * (share * (tuning.THOROUGH_FACTOR if thorough else 1))
    steps *= tuning.BOUNDED_FACTOR if task.bounded and task.units <= tuning.CACHED_UNITS else 1
    if normal_steps >= tuning.MULTI_START_SWEEPS * task.units * task.objective.move_cost:
        return multi_start(task, labels, thorough, context.with_budget(steps, share))
    count = max(task.units // tuning.COARSENING, tuning.LEAST_BLOCKS_PER_REGION * task.k)
    if task.adjacency is not None and task.units > 2 * count:
        blocks = split(task, labels, count, context.rng)
        first = np.unique(blocks, return_index=True)[1]
        blocks = np.argsort(np.argsort(first)).astype(np.int32)[blocks]  # in the units' order
        coarse, start = task.contracted(blocks), of_blocks(labels, blocks)
        found = multilevel(coarse, start, thorough, context, share * tuning.COARSE_SHARE)
        labels, share = found.labels[blocks], share * (1 - tuning.COARSE_SHARE)
    return first_run(task, labels, context.with_budget(steps, share))


def steps_due(units: int) -> float:
    return (
        min(tuning.SMALL_MAP_STEPS_PER_UNIT * units, tuning.SMALL_MAP_STEPS)
        + tuning.MIDDLE_MAP_STEPS_PER_UNIT * min(units, tuning.MIDDLE_MAP_UNITS)
        + tuning.LARGE_MAP_STEPS_PER_UNIT * units
    )
