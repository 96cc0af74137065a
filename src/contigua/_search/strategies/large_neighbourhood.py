"""Large-neighbourhood search (Shaw 1998): redraw a few regions, and keep what is no worse."""

from collections.abc import Sequence

import numpy as np

from contigua._base.compiled import Ints
from contigua._search import tuning
from contigua._search.context import Context
from contigua._search.operators.crossover import common_cells
from contigua._search.operators.scatter import scatter
from contigua._search.operators.split_merge import merge, split, split_and_merge
from contigua._search.operators.tree_cut import cut_spanning_trees
from contigua._search.state.task import Solution, Task, by_score
from contigua._search.strategies.annealing import anneal, anneal_blocks


def improve(task: Task, best: Solution, partners: Sequence[Ints], context: Context) -> Solution:
    """Spend the budget on trials. `partners` are other runs' labels, for crossover."""
    while context.steps > 0:
        best = trial(task, best, partners, context)
    return best


def trial(task: Task, best: Solution, partners: Sequence[Ints], context: Context) -> Solution:
    """Redraw and anneal a few regions; return the outcome, or `best` if that was better."""
    rng = context.rng
    regions = _choose_regions(task, best, rng)
    place = np.full(task.k, -1, np.int32)
    place[regions] = np.arange(len(regions))
    units = np.flatnonzero(place[best.labels] >= 0)
    patch = task if len(regions) == task.k else task.among(units, len(regions))
    before = patch.solution(place[best.labels[units]])
    partner = partners[int(rng.integers(len(partners)))][units] if partners else None
    proposed = _propose(patch, before, partner, context)
    temperature = np.exp(rng.uniform(*np.log(tuning.TRIAL_TEMPERATURE)))
    after = patch.solution(anneal(patch, proposed, temperature, tuning.TRIAL_SWEEPS, context))
    context.spend(
        tuning.TRIAL_STEPS
        + task.units / tuning.MAP_UNITS_PER_TRIAL_STEP
        + tuning.TRIAL_STEPS_PER_UNIT * patch.units * patch.objective.move_cost
    )
    if after.score > before.score:
        return best
    labels = best.labels.copy()
    labels[units] = regions[after.labels]
    return min(task.solution(labels), best, key=by_score)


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


def _choose_regions(task: Task, current: Solution, rng: np.random.Generator) -> Ints:
    """Draw one or two groups of neighbouring regions, the first where the trouble is."""
    # From two regions up, evenly on a logarithmic scale, since small trials are cheap.
    count = int(2 * ((tuning.MOST_TRIAL_REGIONS + 1) / 2) ** rng.random())
    if count >= task.k:
        return np.arange(task.k, dtype=np.int32)
    if current.score.violation:
        trouble = task.limits.violations(current.labels, task.k).sum(axis=1)
        chosen = [rng.choice(task.k, p=trouble / trouble.sum())]
    elif task.objective.is_sum:
        chosen = [int(rng.integers(task.k))]
    else:
        chosen = [int(task.objective.costs(current.labels, task.k).argmax())]
    links = task.adjacency and task.adjacency.contracted(current.labels, task.k)
    jump_at = rng.integers(2, 2 * count)  # Half of the trials get a second group.
    contact, last = np.zeros(task.k), chosen[0]
    while len(chosen) < count:
        if links is not None:
            beside = slice(links.start[last], links.start[last + 1])
            contact[links.other[beside]] += np.sqrt(links.weight[beside])
        contact[chosen] = 0.0
        if len(chosen) == jump_at or not contact.any():
            odds = np.ones(task.k)
            odds[chosen], contact[:] = 0.0, 0.0
        else:
            odds = contact
        last = rng.choice(task.k, p=odds / odds.sum())
        chosen.append(last)
    return np.sort(chosen).astype(np.int32)
