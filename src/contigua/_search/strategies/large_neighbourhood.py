"""Large-neighbourhood search (Shaw 1998): redraw a few regions, and keep what is no worse."""

from collections.abc import Sequence

import numpy as np

from contigua._arrays.compiled import Ints
from contigua._arrays.random_numbers import log_uniform, new_stream
from contigua._search import tuning
from contigua._search.context import Context
from contigua._search.operators.crossover import cells_of, common_cells
from contigua._search.operators.routing import route_ties
from contigua._search.operators.scatter import scatter
from contigua._search.operators.split_merge import merge, split, split_and_merge
from contigua._search.operators.tree_cut import cut_spanning_trees
from contigua._search.state.incumbent import Incumbent, Patch
from contigua._search.state.partition import units_on_borders
from contigua._search.state.task import Solution, Task, of_blocks
from contigua._search.strategies.annealing import Schedule, anneal, anneal_blocks


def improve(task: Task, start: Solution, partners: Sequence[Ints], context: Context) -> Solution:
    """Spend the budget on trials. `partners` are other runs' labels, for crossover."""
    best = Incumbent(task, start.labels)
    windows = _windows_pay(task, start.labels)
    for _ in context.turns(tuning.TRIAL_STEPS):
        if windows and context.rng.random() < tuning.WINDOW_CHANCE:
            _window_trial(best, context)
        else:
            _trial(best, partners, context)
    return task.solution(best.labels)


def _windows_pay(task: Task, labels: Ints) -> bool:
    least = tuning.BOUNDED_WINDOWS_FROM if task.bounded else tuning.WINDOWS_FROM
    if task.adjacency is None or not task.objective.is_sum or task.units <= least:
        return False
    if task.bounded or task.border_price:
        return True
    return units_on_borders(task, labels) > tuning.FRAYED_SHARE * task.units


def _trial(best: Incumbent, partners: Sequence[Ints], context: Context) -> None:
    """Redraw and anneal a few regions, and adopt the outcome unless it is worse."""
    rng = context.rng
    patch = draw_patch(best, rng)
    task, before = patch.task, patch.task.solution(patch.labels)
    context.spend(tuning.TRIAL_STEPS_PER_UNIT * task.units * task.objective.move_cost)
    partner = partners[int(rng.integers(len(partners)))][patch.units] if partners else None
    proposed = _propose(task, before, partner, context)
    schedule = _schedule(task, tuning.TRIAL_TEMPERATURE, tuning.TRIAL_SWEEPS, rng)
    after = best_of_both(task, anneal(task, proposed, schedule, context), before.labels, context)
    if after.score <= before.score:
        best.adopt(patch, after.labels)


def _window_trial(best: Incumbent, context: Context) -> None:
    """Anneal the units around a random one, with each piece of the rest as one block.

    A small place can be searched longer, and is judged on its own merit. And a region that stays
    connected only by a long way round is seen to do so in a few steps.
    """
    rng, k = context.rng, best.task.k
    count = max(tuning.LEAST_WINDOW_REGIONS, tuning.WINDOW_PATCH_UNITS * k // best.task.units)
    patch = best.patch(int(rng.integers(k)), count, count, new_stream(rng))
    task, marks = patch.task, patch.labels.copy()
    shrinkage = 1.0 if task.bounded else min(1.0, best.task.units / tuning.FULL_WINDOWS_FROM)
    size = int(shrinkage * log_uniform(rng, *tuning.WINDOW_UNITS))
    window = task.links.nearest_first(int(rng.integers(task.units)))[:size]
    marks[window] = task.k + np.arange(len(window))
    blocks = task.links.parts_of(marks)
    context.spend(tuning.WINDOW_STEPS_PER_UNIT * task.units)
    coarse, start = task.contracted(blocks), of_blocks(patch.labels, blocks)
    schedule = _schedule(task, tuning.WINDOW_TEMPERATURE, tuning.WINDOW_SWEEPS, rng)
    after = best_of_both(coarse, anneal(coarse, start, schedule, context), start, context)
    if after.score <= coarse.solution(start).score:
        best.adopt(patch, after.labels[blocks])


def _schedule(
    task: Task, temperatures: tuple[float, float], sweeps: int, rng: np.random.Generator
) -> Schedule:
    """Drawn anew for each trial, since no one schedule suits every map and every band."""
    if not task.bounded:
        return Schedule(log_uniform(rng, *temperatures), sweeps)
    roaming = task.units <= tuning.ROAMING_UNITS and rng.random() < tuning.ROAMING_CHANCE
    ranges = tuning.ROAMING_RANGES if roaming else tuning.BOUNDED_RANGES
    temperature, length, penalty = (log_uniform(rng, *ends) for ends in ranges)
    return Schedule(
        temperature,
        int(length),
        penalty,
        growth=tuning.ROAMING_GROWTH if roaming else tuning.PENALTY_GROWTH,
    )


def best_of_both(task: Task, new: Ints, old: Ints, context: Context) -> Solution:
    """Let each cell in which they differ go back where that gains.

    A brief annealing spoils some long-polished borders while it mends others. Judged as a whole,
    most trials would fail for that alone.
    """
    cells = common_cells(task, new, old)
    if cells is None or cells.max() < task.k:
        return task.solution(new)
    context.spend(tuning.RECOMBINATION_STEPS)
    schedule = Schedule(
        tuning.RECOMBINATION_TEMPERATURE, tuning.RECOMBINATION_SWEEPS, tuning.LAST_PENALTY
    )
    mixed = anneal(task.contracted(cells), of_blocks(new, cells), schedule, context)
    return task.solution(mixed[cells])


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
