"""Large-neighbourhood search (Shaw 1998): redraw a few regions, and keep what is no worse."""

from collections.abc import Sequence
from functools import partial

from contigua._arrays.compiled import Ints
from contigua._search import tuning
from contigua._search.context import Context
from contigua._search.operators.expansion import expand
from contigua._search.state.incumbent import Incumbent
from contigua._search.state.task import Solution, Task
from contigua._search.strategies.annealing import anneal, trial_schedule
from contigua._search.strategies.block_annealing import best_of_both, crossed, v_cycle
from contigua._search.strategies.split_merge import split_and_merged


def improve(task: Task, start: Solution, partners: Sequence[Ints], context: Context) -> Solution:
    """Spend the budget on trials. `partners` are other runs' labels, for crossover."""
    best, rng = Incumbent(task, start.labels), context.rng
    for _ in context.turns(tuning.CALL_STEPS):
        patch = best.draw_patch(rng)
        part, before = patch.task, patch.task.solution(patch.labels)
        partner = partners[int(rng.integers(len(partners)))][patch.units] if partners else None
        proposed = _propose(part, before.labels, partner, context)
        schedule = trial_schedule(part, before.score.violation > 0, rng)
        annealed = anneal(part, proposed, schedule, context)
        after = best_of_both(part, annealed, before.labels, context)
        if after.score <= before.score:
            best.adopt(patch, after.labels)
    return task.solution(best.labels)


def _propose(task: Task, labels: Ints, partner: Ints | None, context: Context) -> Ints:
    """Draw one of the operators that suit the task, and apply it."""
    ruled = task.bounded or task.named or task.tethers or task.adjacency is None
    # A region that is split off would seldom keep a bound or a rule, and needs values to go by.
    redraw = v_cycle if ruled or task.space is None else split_and_merged
    operators = [partial(redraw, task, labels)]
    if partner is not None:
        operators.append(partial(crossed, task, labels, partner))
    # Reaching out for single units pays only where their borders cost nothing.
    if not ruled and task.is_sum and all(term is task.space for _, term in task.terms):
        operators.append(partial(expand, task, labels))
    return operators[context.rng.integers(len(operators))](context)
