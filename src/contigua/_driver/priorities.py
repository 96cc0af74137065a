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
from contigua._search.entry import clustered
from contigua._search.operators.naming import named
from contigua._search.state.task import Score, Task
from contigua._search.terms.caps import Cap
from contigua._search.terms.term import Weighted

Attempt = tuple[Task, Ints | None, Ints | None]  # a task, a start, and the regions' old ones


def best_plan(posed: Posed, usual: Callable[[], Ints | None], given: bool) -> Found:
    """`usual` makes the start that heeds no wholes and no old plan, or the one that is `given`."""
    task, share = posed.task, 1.0 if posed.packed is None else tuning.AFTER_COUNT_SHARE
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
    settings, few = posed.settings, _few_splits(posed)
    task, most = replace(posed.task, named=posed.task.regions), settings["max_moved"]
    change_first = most is not None and settings["max_splits"] is None
    by_name = posed.problem.sites is None or settings["site_id"] is not None
    attempts: list[Attempt] = []
    for old in successions(posed.problem, previous, task.k, by_name):
        moves = Weighted(1.0, posed.on_blocks(moves_of(previous, old)))
        changing = replace(
            _without_splits(task) if change_first else task, terms=(moves,), space=None
        )
        starts = [given, None if change_first else few]
        attempts += [(changing, named(changing, one), old) for one in starts if one is not None]
        attempts.append((changing, old_start(posed, changing, previous, old), old))
    least = sorted(_tried(posed, attempts), key=_score)
    if settings["effort"] == "none":
        return least[0]
    reached = least[0].solution.score
    if most is None:
        most = (1 + tuning.SLACK_ON_MOVES) * reached.energy
    caps = task.caps
    if not change_first:  # Fewer splits than were found must not now be bought with more change.
        caps = tuple(
            cap._replace(most=cap.most + over)
            for cap, over in zip(caps, reached.overruns, strict=True)
        )
    attempts, seen = [], set()
    for found in least:
        assert found.old is not None
        old, score = found.old, found.solution.score
        within = score.overruns <= reached.overruns and score.energy <= most + tuning.ROUNDING
        if id(old) not in seen and (within or found is least[0]):
            seen.add(id(old))
            moved = posed.on_blocks(moves_of(previous, old))
            cap, at = Cap(moved, most + tuning.ROUNDING, 1 / len(posed.blocks)), len(score.overruns)
            capped = replace(task, caps=(*caps[:at], cap, *caps[at:]))
            attempts.append((capped, found.solution.labels, old))
            if change_first and few is not None:
                attempts.append((capped, named(capped, few), old))
    best = min(_tried(posed, attempts), key=_score)
    gaps = [found.gap for found in least]
    return replace(best, start=least[0].start, gap=best.gap if not any(gaps) else np.inf)


def _few_splits(posed: Posed) -> Ints | None:
    task, effort = posed.task, posed.settings["effort"]
    if task.wholes is None or effort == "none" or 0 < len(task.sites) < task.k:
        return None
    return clustered(task, effort, posed.context)


def _without_splits(task: Task) -> Task:
    return replace(task, caps=tuple(cap for cap in task.caps if cap.is_rule))


def _tried(posed: Posed, attempts: Sequence[Attempt]) -> list[Found]:
    """They share the steps of one search. It is enough that one of them meets the bounds."""
    results, misses = [], []
    for task, start, old in attempts:
        try:
            results.append(replace(posed.refined(task, start, 1 / len(attempts)), old=old))
        except InfeasibleError as miss:
            misses.append(miss)
    if not results:
        raise misses[0]
    return results


def _score(found: Found) -> Score:
    return found.solution.score
