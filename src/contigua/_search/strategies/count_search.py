"""The most, or the fewest, regions that meet the bounds: max-p of Duque, Anselin and Rey (2012).

A bisection on the count. Each try starts from the best regions so far, with a few split or merged,
and packs them within the bounds.
"""

from dataclasses import replace

import numpy as np

from contigua._search import tuning
from contigua._search.context import Context
from contigua._search.operators.resizing import resized
from contigua._search.state.task import Solution, Task, by_score
from contigua._search.strategies.repair import pack


def first_count(counts: range) -> int:
    """Near the limit, but with enough slack to be met as a rule. `counts` has the limit last."""
    return counts[max(0, len(counts) - 1 - int(tuning.FIRST_SLACK * counts[-1]))]


def best_count(
    task: Task, start: Solution, counts: range, context: Context
) -> tuple[Task, Solution]:
    """Spend the budget on the count. If none is met, return the nearest miss."""
    steps = context.steps

    def attempt(place: int, origin: Solution, share: float) -> Solution | None:
        sized = replace(task, k=counts[place])
        context.spend(tuning.TRIAL_STEPS)
        if (labels := resized(sized, origin.labels, context)) is None:
            return None
        return sized.solution(
            pack(sized, labels, context.within(share * steps), afresh=origin is start)
        )

    # First find any count that can be met, stepping back by ever more.
    place, stride, misses = counts.index(task.k), 1, list[Solution]()
    failed = len(counts)
    while (best := attempt(place, start, tuning.FIRST_COUNT_SHARE)) is None or best.score.violation:
        misses += [best] if best else []
        if place == 0:
            best = min(misses or [start], key=by_score)
            return replace(task, k=int(best.labels.max()) + 1), best
        failed, place = place, max(0, place - stride)
        stride *= 2 if len(misses) > tuning.SINGLE_STEPS_BACK else 1
    # Then close in. A failure is no proof, so the next count is tried again while steps last.
    while place < len(counts) - 1 and context.steps > 0:
        trying = max(place + 1, (place + failed) // 2)
        share = tuning.COUNT_SHARE if trying > place + 1 else tuning.NEXT_COUNT_SHARE
        found = attempt(trying, best, share)
        if found is None or found.score.violation:
            failed = trying
        else:
            place, best = trying, found
            failed = failed if failed > place else min(len(counts), place + tuning.FRESH_REACH)
    return replace(task, k=counts[place]), best


def from_fewer(task: Task, miss: Solution, context: Context) -> Solution:
    """Meet floors that were missed by meeting them with fewer regions, and adding the rest."""
    floors_only = (task.limits.high == np.inf).all()
    free = task.ties is None and not task.apart.any()
    if not (miss.score.violation and floors_only and free and task.k > tuning.MOST_TRIAL_REGIONS):
        return miss
    counts = range(1, task.k + 1)
    reached, found = best_count(replace(task, k=first_count(counts)), miss, counts, context)
    return min(miss, found, key=by_score) if reached.k == task.k else miss
