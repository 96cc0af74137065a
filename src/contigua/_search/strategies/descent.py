"""Local descent: CLUDIA, of Ferligoj and Batagelj (1982)."""

from contigua._search import tuning
from contigua._search.context import Context
from contigua._search.operators.exchange import exchange_round
from contigua._search.operators.transfer import transfer_round
from contigua._search.state.connectivity import new_branch_search
from contigua._search.state.partition import new_state
from contigua._search.state.task import Solution, Task


def descend(task: Task, best: Solution, context: Context) -> Solution:
    """Go down to a local optimum. Under bounds, which no move breaks, exchange units too.

    A solution that is outside the bounds is returned as it is.
    """
    search = new_branch_search(task.units)
    # Every round gains, and a border that creeps over the whole map takes one for each unit.
    for _ in context.with_budget(task.units**2, 0.0).turns(1):
        if best.score.violation:
            break
        # Each round starts afresh, so that rounding can neither add up nor lead in a circle.
        state = new_state(task, best.labels)
        least_gain = tuning.ROUNDING * best.score.energy
        if not transfer_round(state, least_gain, search) and task.bounded:
            exchange_round(task, state, least_gain, search)
        found = task.solution(state.labels)
        if found.score >= best.score:
            break
        best = found
    return best
