"""The ladder that a missed bound climbs. Each rung keeps less of the start than the one before."""

from collections.abc import Callable
from dataclasses import replace

from contigua._arrays.compiled import Ints
from contigua._search import tuning
from contigua._search.context import Context
from contigua._search.state.task import Solution, Task, by_score
from contigua._search.strategies.annealing import Schedule, anneal
from contigua._search.strategies.packing import for_packing, mended, pack

Counted = Callable[[], Ints | None]  # k regions from the search for the count, if it gets there


def repair(task: Task, best: Solution, counted: Counted, context: Context) -> Solution:
    def annealed(on: Task = task) -> Ints:
        schedule = Schedule(
            tuning.TEMPERATURES[1], 2 * tuning.SWEEPS[1], tuning.FIRST_PENALTIES[1], rise=1.0
        )
        return anneal(on, best.labels, schedule, context)

    def locally() -> Ints:
        steps = tuning.MENDING_SHARE * context.steps
        return mended(task, best.labels, context.within(steps))

    def packed() -> Ints:
        return pack(replace(task, caps=task.rules), best.labels, context)

    # Within one-sided bounds, a count that was passed is met too. A band needs this very count.
    last = (packed, counted) if task.limits.two_sided else (counted, packed)
    for rung in (annealed, locally, *last):
        if best.score.violation and (labels := rung()) is not None:
            best = min(best, task.solution(labels), key=by_score)
    # A site out of reach breaks no bound. The energy may stand in the way, and then has to go.
    for on in (task, for_packing(task)):
        if any(best.score.overruns[: len(task.rules)]):
            best = min(best, task.solution(annealed(on)), key=by_score)
    return best
