"""Seeking any regions within the bounds, by annealing on the violation alone."""

from dataclasses import replace

import numpy as np

from contigua._arrays.compiled import Ints
from contigua._arrays.random_numbers import log_uniform
from contigua._search import tuning
from contigua._search.context import Context
from contigua._search.operators.fresh_regions import drawn_afresh
from contigua._search.state.incumbent import Incumbent
from contigua._search.state.task import Task, by_score
from contigua._search.strategies.annealing import Schedule, anneal
from contigua._search.terms.borders import Borders
from contigua._search.terms.term import Weighted


def for_packing(task: Task) -> Task:
    return replace(task, terms=(Weighted(1.0, Borders(task.links)),), space=None)


def pack(task: Task, labels: Ints, context: Context) -> Ints:
    """Seek any regions within the bounds, from these labels or, if nearer, from a cut afresh."""
    task = for_packing(task)
    starts = labels, drawn_afresh(task, labels, context, evenly=True)
    best = min(map(task.solution, starts), key=by_score)
    if best.score.violation and task.k > tuning.MOST_TRIAL_REGIONS:
        sweeps = np.clip(
            (1 - tuning.MAIN_SHARE) * context.steps / task.units,
            tuning.SWEEPS[1],
            tuning.ROAMING_SWEEPS,
        )
        schedule = Schedule(
            tuning.PACKING_TEMPERATURES[0], int(sweeps), tuning.FIRST_PENALTIES[1], rise=1.0
        )
        best = min(best, task.solution(anneal(task, best.labels, schedule, context)), key=by_score)
    return mended(task, best.labels, context)


def mended(task: Task, labels: Ints, context: Context) -> Ints:
    """Make trials around the regions that are outside the bounds, until none is."""
    incumbent = Incumbent(for_packing(task), labels)
    for _ in context.turns(tuning.CALL_STEPS):
        if not incumbent.violations.any():
            break
        _packing_trial(incumbent, context)
    return incumbent.labels


def _packing_trial(best: Incumbent, context: Context) -> None:
    rng = context.rng
    patch = best.draw_patch(rng)
    task, labels = patch.task, patch.labels
    if rng.integers(tuning.FEW) == 0:  # Only this can move a region to the other group.
        labels = drawn_afresh(task, labels, context, evenly=True)
    temperature, penalty = (
        log_uniform(rng, *tuning.PACKING_TEMPERATURES),
        log_uniform(rng, *tuning.FIRST_PENALTIES),
    )
    sweeps = log_uniform(rng, tuning.SWEEPS[0], tuning.MOST_SWEEPS)
    annealed = anneal(task, labels, Schedule(temperature, int(sweeps), penalty, rise=1.0), context)
    found = min(map(task.solution, (annealed, labels)), key=lambda one: one.score.violation)
    # Equal violations are taken too, whatever the borders, so that the slack can wander.
    if found.score.violation <= task.solution(patch.labels).score.violation:
        best.adopt(patch, found.labels)
