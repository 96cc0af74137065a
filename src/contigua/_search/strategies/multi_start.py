"""Multi-start with successive halving (Jamieson and Talwalkar 2016).

Independent runs begin, and the search ends as soon as most of them agree. Otherwise they are
crossed with each other, and after each round only the better ones go on.
"""

from functools import partial

import numpy as np

from contigua._arrays.compiled import Ints
from contigua._search import tuning
from contigua._search.context import Context
from contigua._search.state.partition import units_on_borders
from contigua._search.state.task import Solution, Task, by_score
from contigua._search.strategies.annealing import Schedule, anneal
from contigua._search.strategies.large_neighbourhood import drawn_afresh, improve


def multi_start(task: Task, labels: Ints, thorough: bool, context: Context) -> Solution:
    few = tuning.FEW_BOUNDED_REGIONS if task.bounded else tuning.FEW_REGIONS
    affordable = context.steps / (tuning.FULL_BREADTH_STEPS_PER_UNIT * _in_play(task, labels))
    most = min(1.0, few / task.k) * (tuning.THOROUGH_BREADTH if thorough else 1)
    breadth = max(min(most, affordable), tuning.LEAST_BREADTH)
    temperature = first_temperature(task)
    starts = [
        partial(annealed, task, labels, temperature, afresh=at >= tuning.RUNS_FROM_THE_START)
        for at in range(round(tuning.ROUNDS[0].runs * breadth))
    ]
    pool = context.run_apart(starts, tuning.FIRST_ANNEALING_SHARE)
    steps_per_run = 0.0
    for share, runs, crossed, enough in tuning.ROUNDS:
        runs = max(1, round(runs * breadth))
        steps_per_run += share * context.steps / runs
        jobs = [
            partial(improve, task, pool[at], _labels_of_others(pool, at) if crossed else [])
            for at in range(runs)
        ]
        pool = _ranked([*context.run_apart(jobs, share), *pool[runs:]])
        # Tied units seldom move, so that runs agree on them for want of trying.
        may_end = not thorough and task.ties is None and steps_per_run >= tuning.AGREEMENT_STEPS
        if may_end and _agreeing(pool) >= enough:
            break
    return pool[0]


def first_temperature(task: Task) -> float:
    priced = task.border_price and not task.bounded
    return tuning.PRICED_TEMPERATURE if priced else tuning.FIRST_TEMPERATURE


def annealed(
    task: Task, labels: Ints, temperature: float, context: Context, afresh: bool = False
) -> Solution:
    """Anneal the whole map for the steps at hand, from these labels or from random ones."""
    if afresh:
        labels = drawn_afresh(task, labels, context, evenly=False)
    offers = _in_play(task, labels)
    sweep = offers * task.objective.move_cost + task.units / tuning.INNER_UNITS_PER_STEP
    # A map cannot profit from more sweeps than it has units.
    sweeps = int(max(tuning.TRIAL_SWEEPS, min(context.steps / sweep, task.units)))
    schedule = Schedule(temperature, sweeps)
    if task.k > tuning.FIRM_FROM:  # With a late penalty, some of so many would stay outside bounds.
        schedule = schedule._replace(penalty=tuning.FIRM_PENALTY, rise=1.0)
    return task.solution(anneal(task, labels, schedule, context))


def _in_play(task: Task, labels: Ints) -> int:
    """About how many units lie on borders during a search from these labels."""
    return min(tuning.MELTING * units_on_borders(task, labels), task.units) or task.units


def _agreeing(pool: list[Solution]) -> int:
    """How many runs have the very regions of the best. A miss of the bounds is never final."""
    best, k = pool[0], int(pool[0].labels.max()) + 1
    alike = (one for one in pool if one.score.is_like(best.score) and not one.score.violation)
    return sum(len(np.unique(one.labels * k + best.labels)) == k for one in alike)


def _ranked(pool: list[Solution]) -> list[Solution]:
    """Best first, but copies of one solution last: they would have nothing to teach each other."""
    pool = sorted(pool, key=by_score)
    copies = [at > 0 and one.score.is_like(pool[at - 1].score) for at, one in enumerate(pool)]
    return [pool[at] for at in np.argsort(copies, kind="stable")]


def _labels_of_others(pool: list[Solution], own: int) -> list[Ints]:
    return [solution.labels for at, solution in enumerate(pool) if at != own]
