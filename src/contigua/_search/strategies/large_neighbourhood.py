"""Large-neighbourhood search (Shaw 1998): redraw a few regions, and keep what is no worse."""

from collections.abc import Sequence

import numpy as np

from contigua._base.compiled import Ints
from contigua._base.random_numbers import new_stream
from contigua._search import tuning
from contigua._search.context import Context
from contigua._search.operators.crossover import cells_of, common_cells
from contigua._search.operators.scatter import scatter
from contigua._search.operators.split_merge import merge, split, split_and_merge
from contigua._search.operators.tree_cut import cut_spanning_trees
from contigua._search.state.incumbent import Incumbent, Patch
from contigua._search.state.task import Solution, Task, of_blocks
from contigua._search.strategies.annealing import anneal, anneal_blocks


def improve(task: Task, start: Solution, partners: Sequence[Ints], context: Context) -> Solution:
    """Spend the budget on trials. `partners` are other runs' labels, for crossover."""
    best = Incumbent(task, start.labels)
    while context.steps > 0:
        trial(best, partners, context)
    return task.solution(best.labels)


def trial(best: Incumbent, partners: Sequence[Ints], context: Context) -> None:
    """Redraw and anneal a few regions, and adopt the outcome unless it is worse."""
    rng = context.rng
    patch = _draw_patch(best, rng)
    task, before = patch.task, patch.task.solution(patch.labels)
    context.spend(
        tuning.TRIAL_STEPS + tuning.TRIAL_STEPS_PER_UNIT * task.units * task.objective.move_cost
    )
    partner = partners[int(rng.integers(len(partners)))][patch.units] if partners else None
    proposed = _propose(task, before, partner, context)
    coolest, hottest = tuning.TRIAL_TEMPERATURE
    temperature = coolest * (hottest / coolest) ** rng.random()
    annealed = anneal(task, proposed, temperature, tuning.TRIAL_SWEEPS, context)
    after = task.solution(_best_of_both(task, annealed, before.labels, context))
    if after.score <= before.score:
        best.adopt(patch, after.labels)


def _best_of_both(task: Task, new: Ints, old: Ints, context: Context) -> Ints:
    """Let each cell in which they differ go back where that gains.

    A brief annealing spoils some long-polished borders while it mends others. Judged as a whole,
    most trials would fail for that alone.
    """
    cells = common_cells(task, new, old)
    if cells is None or cells.max() < task.k:
        return new
    context.spend(tuning.RECOMBINATION_STEPS)
    temperature, sweeps = tuning.RECOMBINATION_TEMPERATURE, tuning.RECOMBINATION_SWEEPS
    return anneal(task.contracted(cells), of_blocks(new, cells), temperature, sweeps, context)[
        cells
    ]


def _propose(task: Task, current: Solution, partner: Ints | None, context: Context) -> Ints:
    """Draw an operator, and apply it."""
    rng, labels = context.rng, current.labels
    tree_cut_chance = (
        tuning.TREE_CUT_CHANCE_OUTSIDE_BOUNDS
        if current.score.violation
        else tuning.TREE_CUT_CHANCE_WITHIN_BOUNDS
    )
    if task.bounded and rng.random() < tree_cut_chance:
        return cut_spanning_trees(task, context)
    if partner is not None and rng.random() < tuning.CROSSOVER_CHANCE:
        return _cross(task, labels, partner, context)
    draw = rng.random()
    if draw < tuning.SPLIT_MERGE_CHANCE:
        labels = split_and_merge(task, labels, rng)
    elif draw < tuning.SPLIT_MERGE_CHANCE + tuning.SCATTER_CHANCE:
        labels = scatter(task, rng)
    if rng.random() < tuning.BLOCK_ANNEALING_CHANCE:
        labels = anneal_blocks(
            task, split(task, labels, _block_count(task, rng), rng), labels, context
        )
    return labels


def _cross(task: Task, labels: Ints, partner: Ints, context: Context) -> Ints:
    """Keep together what two solutions agree on, and decide the rest anew."""
    if (
        context.rng.random() < tuning.ADOPTION_CHANCE
        and (cells := cells_of(task, partner)) is not None
    ):
        if cells.max() + 1 < task.k:
            cells = split(task, cells, task.k, context.rng) if task.adjacency else labels
        return merge(task, cells, None, context.rng)
    if (cells := common_cells(task, labels, partner)) is None:
        return labels
    if task.bounded or context.rng.random() < tuning.CROSSOVER_ANNEALING_CHANCE:
        return anneal_blocks(task, cells, labels, context)
    return merge(task, cells, None, context.rng)


def _block_count(task: Task, rng: np.random.Generator) -> int:
    fewest = min(task.units, tuning.FEWEST_BLOCKS_PER_REGION * task.k)
    most = max(
        task.units / tuning.FEWEST_UNITS_PER_BLOCK,
        min(task.units, tuning.MOST_BLOCKS_PER_REGION * task.k),
    )
    return round(fewest * (most / fewest) ** rng.random())


def _draw_patch(best: Incumbent, rng: np.random.Generator) -> Patch:
    """One or two groups of neighbouring regions, the first where the trouble is."""
    # From two regions up, evenly on a logarithmic scale, since small trials are cheap.
    count = int(2 * ((tuning.MOST_TRIAL_REGIONS + 1) / 2) ** rng.random())
    if best.task.bounded and (trouble := best.violations.cumsum())[-1] > 0:
        first = np.searchsorted(trouble, rng.random() * trouble[-1])
    elif best.task.objective.is_sum:
        first = rng.integers(best.task.k)
    else:
        first = best.costs.argmax()
    jump_at = int(rng.integers(2, 2 * count))  # Half get a second group.
    return best.patch(int(first), count, jump_at, new_stream(rng))
