"""The searches that put the splits first, then the change, and then the criterion.

A cap that the user gave comes before anything that is only to be kept low.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from contigua._arrays.compiled import Ints
from contigua._base.errors import InfeasibleError
from contigua._driver.posed import Found, Posed
from contigua._driver.starts import old_start
from contigua._driver.successions import successions
from contigua._driver.terms import moves_of
from contigua._problem.previous import Previous
from contigua._search import tuning
from contigua._search.entry import REFINING, clustered
from contigua._search.operators.naming import named
from contigua._search.state.task import Score, Task
from contigua._search.terms.caps import Cap
from contigua._search.terms.term import Weighted

Attempt = tuple[Task, Ints | None, Ints | None]  # a task, a start, and the regions' old ones


def best_plan(posed: Posed, usual: Callable[[], Ints | None], given: bool) -> Found:
    """`usual` makes the start that heeds no wholes and no old plan, or the one that is `given`."""
    task, share = posed.task, 1.0 if posed.packed is None else 1 - tuning.MAIN_SHARE
    if (previous := posed.problem.previous) is not None:
        return _with_little_change(posed, previous, usual() if given else None)
    if (few := _few_splits(posed)) is None:
        return posed.refined(task, usual(), share)
    starts = [few, usual()] if given or task.all_sited else [few]
    if posed.packed is not None:
        starts.append(posed.packed)
    elif posed.settings["max_splits"] is not None:  # The cap may cost little, or nothing.
        with suppress(InfeasibleError):
            free = posed.refined(_without_splits(task), usual())
            if not any(task.solution(free.solution.labels).score.overruns):
                return free
            starts.append(free.solution.labels)
    return min(_tried(posed, [(task, start, None) for start in starts]), key=_score)


def _with_little_change(posed: Posed, previous: Previous, given: Ints | None) -> Found:
    """First seek the least change, and then the best regions under a cap on it."""
    settings, few = posed.settings, _few_splits(posed)
    task, most = replace(posed.task, named=posed.task.regions), settings["max_moved"]
    by_name = posed.problem.sites is None or settings["site_id"] is not None
    ways, are_all = successions(posed.problem, previous, task.k, by_name)
    if splits_last := most is not None and settings["max_splits"] is None:
        least = _least_change(posed, _without_splits(task), previous, ways, [given])
    else:
        least = _least_change(posed, task, previous, ways, [given, few])
    reached = least[0].solution.score
    if settings["effort"] == "none":
        return least[0]
    most = (1 + tuning.SLACK_ON_MOVES) * reached.energy if most is None else most
    # The caps that came first stay at what was reached, so that more change cannot buy less.
    first = [
        cap._replace(most=cap.most + over)
        for cap, over in zip(task.caps, reached.overruns, strict=False)
    ]
    attempts: list[Attempt] = []
    for found in least:
        score, old = found.solution.score, found.old
        within = score.overruns == reached.overruns and score.energy <= most + tuning.ROUNDING
        if old is not None and (within or found is least[0]):
            moves = posed.on_blocks(moves_of(previous, old))
            cap = Cap(moves, most + tuning.ROUNDING, 1 / len(posed.blocks))
            capped = replace(task, caps=(*first, cap, *task.caps[len(first) :]))
            attempts.append((capped, found.solution.labels, old))
            if splits_last and few is not None:
                attempts.append((capped, named(capped, few), old))
    results = _tried(posed, attempts)
    proven = are_all and not any(found.gap for found in (*least, *results))
    return replace(min(results, key=_score), start=least[0].start, gap=0.0 if proven else np.inf)


def _least_change(
    posed: Posed, task: Task, previous: Previous, ways: list[Ints], starts: list[Ints | None]
) -> list[Found]:
    """The best for each way to continue the old regions, and the best way first."""
    attempts: list[Attempt] = []
    for old in ways:
        moves = Weighted(1.0, posed.on_blocks(moves_of(previous, old)))
        changing = replace(task, terms=(moves,), space=None)
        attempts += [(changing, named(changing, one), old) for one in starts if one is not None]
        attempts.append((changing, old_start(posed, changing, previous, old), old))
    best: dict[int, Found] = {}
    for found in sorted(_tried(posed, attempts, "Seeking the least change"), key=_score):
        best.setdefault(id(found.old), found)
    return list(best.values())


def _few_splits(posed: Posed) -> Ints | None:
    task, effort = posed.task, posed.settings["effort"]
    if task.wholes is None or effort == "none" or 0 < len(task.sites) < task.k:
        return None
    return clustered(task, effort, posed.context)


def _without_splits(task: Task) -> Task:
    return replace(task, caps=task.rules)


def _tried(posed: Posed, attempts: Sequence[Attempt], stage: str = REFINING) -> list[Found]:
    """They share the steps of one search. It is enough that one of them meets the bounds."""
    results, misses = [], []
    for task, start, old in attempts:
        try:
            results.append(replace(posed.refined(task, start, 1 / len(attempts), stage), old=old))
        except InfeasibleError as miss:
            misses.append(miss)
    if not results:
        raise misses[0]
    return results


def _score(found: Found) -> Score:
    return found.solution.score
