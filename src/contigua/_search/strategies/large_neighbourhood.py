"""Large-neighbourhood search (Shaw 1998): redraw a few regions, and keep what is no worse."""

from collections.abc import Sequence

import numpy as np

from contigua._base.compiled import Ints
from contigua._base.random_numbers import log_uniform, new_stream
from contigua._search import tuning
from contigua._search.context import Context
from contigua._search.operators.crossover import cells_of, common_cells
from contigua._search.operators.routing import route_ties
from contigua._search.operators.scatter import scatter
from contigua._search.operators.split_merge import merge, split, split_and_merge
from contigua._search.operators.tree_cut import cut_spanning_trees
from contigua._search.state.incumbent import Incumbent, Patch
from contigua._search.state.task import Solution, Task, of_blocks
from contigua._search.strategies.annealing import Schedule, anneal, anneal_blocks


def improve(task: Task, start: Solution, partners: Sequence[Ints], context: Context) -> Solution:
    """Spend the budget on trials. `partners` are other runs' labels, for crossover."""
    best = Incumbent(task, start.labels)
    while context.steps > 0:
        trial(best, partners, context)
    return task.solution(best.labels)


def trial(best: Incumbent, partners: Sequence[Ints], context: Context) -> None:
    """Redraw and anneal a few regions, and adopt the outcome unless it is worse."""
    rng = context.rng
    patch = draw_patch(best, rng)
    task, before = patch.task, patch.task.solution(patch.labels)
    context.spend(
        tuning.TRIAL_STEPS + tuning.TRIAL_STEPS_PER_UNIT * task.units * task.objective.move_cost
    )
    partner = partners[int(rng.integers(len(partners)))][patch.units] if partners else None
    proposed = _propose(task, before, partner, context)
    temperature, penalty = (
        log_uniform(rng, *ends) for ends in (tuning.TRIAL_TEMPERATURE, tuning.FIRST_PENALTY)
    )
    sweeps = (
        int(log_uniform(rng, *tuning.BOUNDED_TRIAL_SWEEPS)) if task.bounded else tuning.TRIAL_SWEEPS
    )
    annealed = anneal(task, proposed, Schedule(temperature, sweeps, penalty), context)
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
    schedule = Schedule(
        tuning.RECOMBINATION_TEMPERATURE, tuning.RECOMBINATION_SWEEPS, tuning.LAST_PENALTY
    )
    return anneal(task.contracted(cells), of_blocks(new, cells), schedule, context)[cells]


def _propose(task: Task, current: Solution, partner: Ints | None, context: Context) -> Ints:
    """Draw an operator, and apply it."""
    rng, labels = context.rng, current.labels
    if task.ties is not None:
        if rng.random() < tuning.REROUTING_CHANCE:
            return drawn_afresh(task, labels, context, evenly=task.bounded and rng.random() < 0.5)
        blocks = route_ties(task, task.links.inside(labels), tuning.ROUTING_NOISE, rng)
        routed = task.contracted(blocks)
        return _propose(routed, routed.solution(of_blocks(labels, blocks)), None, context)[blocks]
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


def drawn_afresh(task: Task, labels: Ints, context: Context, evenly: bool) -> Ints:
    """Random regions, of even load if asked. If the ties leave no room for them, `labels`."""
    if task.ties is None:
        return cut_spanning_trees(task, context) if evenly else scatter(task, context.rng)
    blocks = route_ties(task, task.links, tuning.ROUTING_NOISE, context.rng)
    routed = task.contracted(blocks)
    return (
        drawn_afresh(routed, labels, context, evenly)[blocks] if routed.units >= task.k else labels
    )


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
    return round(log_uniform(rng, fewest, most))


def draw_patch(best: Incumbent, rng: np.random.Generator) -> Patch:
    """One or two groups of neighbouring regions, the first where the trouble is."""
    # From two regions up, evenly on a logarithmic scale, since small trials are cheap.
    count = int(log_uniform(rng, 2, tuning.MOST_TRIAL_REGIONS + 1))
    if best.task.bounded and (trouble := best.violations.cumsum())[-1] > 0:
        first = np.searchsorted(trouble, rng.random() * trouble[-1])
    elif best.task.objective.is_sum:
        first = rng.integers(best.task.k)
    else:
        first = best.costs.argmax()
    jump_at = int(rng.integers(2, 2 * count))  # Half get a second group.
    return best.patch(int(first), count, jump_at, new_stream(rng))
