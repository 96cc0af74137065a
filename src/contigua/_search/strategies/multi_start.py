"""Multi-start with successive halving (Jamieson and Talwalkar 2016).

Independent runs begin, and after each round only the better ones go on, crossed with the rest.
"""

from functools import partial

import numpy as np

from contigua._base.compiled import Ints
from contigua._search import tuning
from contigua._search.context import Context
from contigua._search.state.task import Solution, Task, by_score
from contigua._search.strategies.annealing import Schedule, anneal
from contigua._search.strategies.large_neighbourhood import drawn_afresh, improve


def multi_start(task: Task, labels: Ints, thorough: bool, context: Context) -> Solution:
    pool: list[Solution] = []
    few = tuning.FEW_BOUNDED_REGIONS if task.bounded else tuning.FEW_REGIONS
    breadth = min(1.0, few / task.k) * (tuning.THOROUGH_BREADTH if thorough else 1)
    for share, runs in tuning.ROUNDS:
        runs = max(1 if pool else tuning.RUNS_FROM_THE_START, round(runs * breadth))
        jobs = [
            partial(improve, task, pool[at], _labels_of_others(pool, at))
            if pool
            else partial(first_run, task, labels, afresh=at >= tuning.RUNS_FROM_THE_START)
            for at in range(runs)
        ]
        pool = _ranked([*context.run_apart(jobs, share), *pool[runs:]])
    return pool[0]


def first_run(task: Task, labels: Ints, context: Context, afresh: bool = False) -> Solution:
    """Anneal the whole map, from these labels or from random ones; then make trials."""
    if afresh:
        labels = drawn_afresh(task, labels, context, evenly=False)
    affordable = tuning.FIRST_RUN_SHARE * context.steps / (task.units * task.objective.move_cost)
    # A map cannot profit from more sweeps than it has units.
    sweeps = int(max(tuning.TRIAL_SWEEPS, min(affordable, task.units)))
    annealed = anneal(task, labels, Schedule(tuning.FIRST_TEMPERATURE, sweeps), context)
    return improve(task, task.solution(annealed), [], context)


def _ranked(pool: list[Solution]) -> list[Solution]:
    """Best first, but copies of one solution last: they would have nothing to teach each other."""
    pool = sorted(pool, key=by_score)
    copies = [at > 0 and one.score.is_like(pool[at - 1].score) for at, one in enumerate(pool)]
    return [pool[at] for at in np.argsort(copies, kind="stable")]


def _labels_of_others(pool: list[Solution], own: int) -> list[Ints]:
    return [solution.labels for at, solution in enumerate(pool) if at != own]
