"""The most, or the fewest, regions that meet the bounds: max-p of Duque, Anselin and Rey (2012).

A greedy merge gives regions that are within one-sided bounds, and later steps only improve on it.
"""

from dataclasses import replace

import numpy as np

from contigua._arrays.compiled import Ints
from contigua._search import tuning
from contigua._search.context import Context
from contigua._search.operators.resizing import resized
from contigua._search.operators.routing import first_routing
from contigua._search.state.task import Solution, Task, by_score, of_blocks
from contigua._search.strategies.count_annealing import anneal_count, completed
from contigua._search.strategies.packing import mended, pack


def best_count(task: Task, counts: range, goal: int, context: Context) -> Solution | None:
    """Regions of the last of these counts that can be met, or else the nearest miss, if any.

    It ends once the count `goal` is reached or passed. Up to then it takes the same course for any
    goal, so a count that it has found once is found again when it is asked for.
    """
    if (blocks := first_routing(replace(task, k=min(counts)), context)) is None:
        return None
    routed, most, steps = task.contracted(blocks), counts.step > 0, context.steps

    def judged(labels: Ints) -> Solution:
        return replace(task, k=int(labels.max()) + 1).solution(labels)

    def place_of(found: Solution) -> int:
        return (int(found.labels.max()) + 1 - counts[0]) * counts.step

    def rank(found: Solution) -> tuple[bool, int]:
        return not found.score.violation, place_of(found)

    enough = True, counts.index(goal)
    best = judged(completed(routed, np.arange(routed.units), most)[blocks])
    sweeps = tuning.MAIN_SHARE * steps / (routed.units + tuning.CALL_STEPS)
    sweeps = max(sweeps, tuning.MOST_SWEEPS)
    for part in (1 / 16, 1):  # A short annealing often reaches the limit.
        if rank(best) < enough:
            start = of_blocks(best.labels, blocks)
            annealed = anneal_count(routed, start, most, int(part * sweeps), context)
            best = max(judged(annealed[blocks]), best, key=rank)

    context.steps = max(context.steps, (1 - tuning.MAIN_SHARE) * steps)
    if best.score.violation:  # Between a floor and a ceiling, or under rules, none may be met yet.
        place = min(max(place_of(best), 0), len(counts) - 1)
        for back in np.unique(np.geomspace(1, place + 1, tuning.ALTERNATIVES).round().astype(int)):
            sized = replace(task, k=counts[place + 1 - back])
            if (labels := resized(sized, best.labels, context)) is not None:
                trying = context.with_budget(steps / tuning.ALTERNATIVES, 0.0)
                best = min(best, judged(pack(sized, labels, trying)), key=by_score)
            if not best.score.violation:
                break
    # The last few regions need load from far away, which only a fixed number of them draws in.
    for _ in context.turns(tuning.CALL_STEPS + task.units):
        if best.score.violation or rank(best) >= enough:
            break
        sized = replace(task, k=counts[place_of(best) + 1])
        if (labels := resized(sized, best.labels, context)) is not None:
            best = max(best, judged(mended(sized, labels, context)), key=rank)
    return best
