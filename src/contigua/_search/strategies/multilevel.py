"""Several runs, from a coarse map to the fine one, of which ever fewer go on.

This joins multilevel search (Hendrickson and Leland 1995) with successive halving (Jamieson and
Talwalkar 2016). Where the regions lie is settled on blocks of units, on which many runs can be
afforded. The best of them take over parts of each other's regions, and go on at a finer level.
"""

from functools import partial

import numpy as np

from contigua._arrays.compiled import Ints
from contigua._search import tuning
from contigua._search.context import Context
from contigua._search.operators.coarsening import coarsened
from contigua._search.operators.fresh_regions import drawn_afresh
from contigua._search.state.partition import units_on_borders
from contigua._search.state.task import Solution, Task, by_score
from contigua._search.strategies.annealing import Schedule, anneal
from contigua._search.strategies.block_annealing import best_of_both
from contigua._search.strategies.large_neighbourhood import improve
from contigua._search.strategies.sectors import in_sectors, sector_count


def steps_due(task: Task, thorough: bool) -> float:
    n, least = task.units, tuning.SMALL_MAP_STEPS
    small = min(tuning.SMALL_MAP_STEPS_PER_UNIT * n, least)
    small *= tuning.BOUNDED_FACTOR if task.bounded else 1
    middle = min(least * (n / tuning.SMALL_MAP_UNITS) ** 2, tuning.MIDDLE_MAP_STEPS)
    if thorough:
        return tuning.THOROUGH_FACTOR * max(small, middle)
    fall = 1 if task.bounded else np.clip(tuning.LARGE_MAP_UNITS / n, 1 / tuning.FEW, 1)
    return max(small, fall * middle)


def multilevel(task: Task, labels: Ints, thorough: bool, context: Context) -> Solution:
    fewest = tuning.COARSEST_UNITS / np.sqrt(task.move_cost)
    levels, labels = coarsened(
        task, labels, max(fewest, tuning.BLOCKS_PER_REGION * task.k), context
    )
    tasks = [task, *(coarse for coarse, _ in levels)]
    share = 1 - tuning.MAIN_SHARE if levels else 1.0
    pool = _from_many_starts(tasks.pop(), labels, thorough, context, share)
    lengths = np.sqrt([fine.units for fine in tasks])  # Borders grow with the root of the map.
    for fine, (_, blocks), length in reversed(list(zip(tasks, levels, lengths, strict=True))):
        pool = [fine.solution(one.labels[blocks]) for one in pool]
        part = (1 - share) * length / lengths.sum()
        pool = _round(fine, pool, _affordable_runs(fine, part * context.steps), context, part)
    return pool[0]


def _affordable_runs(task: Task, steps: float) -> int:
    needed = tuning.RUN_STEPS * task.units * task.k * task.move_cost
    return round(np.clip(steps / needed, 1, tuning.RUNS))


def _from_many_starts(
    task: Task, labels: Ints, thorough: bool, context: Context, share: float
) -> list[Solution]:
    """Two runs begin from the labels, and the others from random regions."""
    runs = _affordable_runs(task, share * context.steps)
    if task.units <= tuning.CACHED_UNITS < task.counts.sum():
        runs = max(runs, 2)  # Two do as well as one here, and keep a second core at work.
    starts = [
        labels if at < 2 else drawn_afresh(task, labels, context, False) for at in range(runs)
    ]
    pool = [task.solution(start) for start in starts]
    # Each round is half as long again as the last, so an easy map ends early.
    parts = 1.5 ** np.arange(tuning.RUNS.bit_length() + 1 if runs > 1 else 1)
    for done, part in enumerate(share * parts / parts.sum()):
        crossed = done >= tuning.LONE_ROUNDS
        pool = _round(task, pool, max(2, 2 * runs >> done), context, part, crossed)
        # Sites and tethers give all runs a like start, so that they agree for want of trying.
        if not thorough and not task.pinned.any() and _agreeing(pool) >= tuning.RUNS - 1:
            break
    return pool


def _round(
    task: Task,
    pool: list[Solution],
    runs: int,
    context: Context,
    share: float,
    crossed: bool = True,
) -> list[Solution]:
    """Refine the first few of the pool with this share of the steps, and rank it anew."""
    if min(runs, len(pool)) == 1 and sector_count(task) > 1:
        labels = pool[0].labels
        for _ in range(2):  # The borders between two sectors cannot move, so they are drawn twice.
            labels = in_sectors(task, labels, partial(_refined, []), context, share / 2)
        return [task.solution(labels)]
    jobs = []
    for one in pool[:runs]:
        partners = [other.labels for other in pool if crossed and other is not one]
        jobs.append(partial(_refined, partners, task, one.labels))
    return _ranked([*map(task.solution, context.run_apart(jobs, share)), *pool[runs:]])


def _refined(partners: list[Ints], task: Task, labels: Ints, context: Context) -> Ints:
    """Anneal the whole map, and spend the other steps on trials."""
    if task.k == 1:
        return labels
    # A warm map has about twice the units on borders that a cold one has.
    offers = min(2 * units_on_borders(task, labels), task.units) or task.units
    sweep = offers * task.move_cost + task.units / tuning.INNER_UNITS_PER_STEP
    # A map cannot profit from more sweeps than it has units.
    sweeps = max(tuning.SWEEPS[1], min((1 - tuning.MAIN_SHARE) * context.steps / sweep, task.units))
    # Under bounds it cools less, and from the hot end many districts stay up to 7% longer.
    temperature = tuning.TEMPERATURES[0 if task.bounded else 1]
    annealed = anneal(task, labels, Schedule(temperature, int(sweeps)), context)
    best = min(task.solution(labels), best_of_both(task, annealed, labels, context), key=by_score)
    return improve(task, best, partners, context).labels


def _agreeing(pool: list[Solution]) -> int:
    """How many runs have the very regions of the best. A miss of the bounds is never final."""
    best, k = pool[0], int(pool[0].labels.max()) + 1
    alike = (one for one in pool if one.score.is_like(best.score) and not one.score.violation)
    return sum(len(np.unique(one.labels * np.int64(k) + best.labels)) == k for one in alike)


def _ranked(pool: list[Solution]) -> list[Solution]:
    """Best first, but copies of one solution last: they would have nothing to teach each other."""
    pool = sorted(pool, key=by_score)
    copies = [at > 0 and one.score.is_like(pool[at - 1].score) for at, one in enumerate(pool)]
    return [pool[at] for at in np.argsort(copies, kind="stable")]
