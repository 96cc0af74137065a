"""Annealing with blocks of units in the place of units, so that whole parts of regions move."""

from contigua._arrays.compiled import Ints
from contigua._arrays.random_numbers import log_uniform
from contigua._search import tuning
from contigua._search.context import Context
from contigua._search.operators.coarsening import coarsened
from contigua._search.operators.fresh_regions import drawn_afresh
from contigua._search.state.task import Solution, Task, by_score, of_blocks
from contigua._search.strategies.annealing import Schedule, anneal, brief_schedule


def v_cycle(task: Task, labels: Ints, context: Context) -> Ints:
    """Coarsen the regions to a random depth, and anneal each level on the way back.

    Half of the time the regions are drawn afresh on the coarsest level, which lets one of them go
    to another part of the map.
    """
    rng = context.rng
    fewest = log_uniform(rng, min(tuning.FEW * task.k, task.units), task.units)
    levels, labels = coarsened(task, labels, fewest, context)
    if rng.random() < 0.5:
        labels = drawn_afresh(levels[-1][0] if levels else task, labels, context, task.bounded)
    for coarse, blocks in reversed(levels):
        labels = anneal(coarse, labels, brief_schedule(rng), context)[blocks]
    return labels


def crossed(task: Task, labels: Ints, partner: Ints, context: Context) -> Ints:
    """Keep together what two solutions agree on, as in KaFFPaE (Sanders and Schulz 2012)."""
    return _on_cells(task, labels, partner, brief_schedule(context.rng), context)


def best_of_both(task: Task, new: Ints, old: Ints, context: Context) -> Solution:
    """Let each cell in which they differ go back where that gains.

    A brief annealing spoils some long-polished borders while it mends others. Judged as a whole,
    most trials would fail for that alone.
    """
    descent = Schedule(tuning.TEMPERATURES[0], tuning.FEW, tuning.LAST_PENALTY)
    mixed = _on_cells(task, new, old, descent, context)
    return min(task.solution(mixed), task.solution(new), key=by_score)


def _on_cells(task: Task, labels: Ints, other: Ints, schedule: Schedule, context: Context) -> Ints:
    """Anneal the connected cells that both partitions keep together."""
    cells = task.cells(labels, other)
    if cells.max() < task.k:
        return labels
    context.spend(tuning.PASS_STEPS * task.units)
    return anneal(task.contracted(cells), of_blocks(labels, cells), schedule, context)[cells]
