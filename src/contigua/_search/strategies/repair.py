"""Coming within the bounds, by the other strategies with the violation as what comes first."""

from contigua._search import tuning
from contigua._search.context import Context
from contigua._search.operators.tree_cut import cut_spanning_trees
from contigua._search.state.incumbent import Incumbent
from contigua._search.state.task import Solution, Task, by_score
from contigua._search.strategies.annealing import anneal
from contigua._search.strategies.large_neighbourhood import trial


def repair(task: Task, best: Solution, context: Context) -> Solution:
    """Shift borders if that is enough; else cut the map anew, and then a few regions at a time."""
    steps = tuning.REPAIR_STEPS + tuning.REPAIR_STEPS_PER_UNIT * task.units
    context = context.with_budget(steps, share=0.0)
    for attempt in range(1 + tuning.REPAIR_TREE_CUTS):
        if not best.score.violation:
            break
        labels = cut_spanning_trees(task, context) if attempt else best.labels
        shifted = anneal(task, labels, tuning.REPAIR_TEMPERATURE, tuning.REPAIR_SWEEPS, context)
        best = min(best, task.solution(labels), task.solution(shifted), key=by_score)
    if not best.score.violation:
        return best
    incumbent = Incumbent(task, best.labels)
    while incumbent.violations.any() and context.steps > 0:
        trial(incumbent, [], context)
    return task.solution(incumbent.labels)
