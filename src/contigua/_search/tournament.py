"""The strong search: independent runs, of which ever fewer go on, borrowing from the rest.

Each run has its own random numbers and steps, so the outcome does not depend on where or when
it is executed.
"""

from collections.abc import Callable

import numpy as np
from joblib import delayed

from contigua._base.compiled import Ints
from contigua._base.parallel import spread
from contigua._search import proposals
from contigua._search.annealing import anneal
from contigua._search.improvement import improve
from contigua._search.task import Solution, Task, by_score
from contigua._search.turn import Turn

_THOROUGH = 16  # times the steps of a normal search
_ROUNDS = ((0.3, 8), (0.2, 4), (0.25, 2), (0.25, 1))  # share of the steps, and runs
_HEAT = 0.8  # hotter, and the regions melt; cooler, and their borders only shift
_SWEEPS = 250  # the shortest first annealing that is worth a run of its own
_COARSENING = 8


def strong_search(
    task: Task,
    labels: Ints,
    thorough: bool,
    rng: np.random.Generator,
    n_jobs: int,
    report: Callable[[float], None],
) -> Solution:
    """Search from `labels`. A map too large for several runs is first solved on blocks."""
    scale = _THOROUGH if thorough else 1
    steps = _normal_steps(task.units)
    sweep_steps = task.units * task.criterion.move_cost
    blocks_wanted = max(task.units // _COARSENING, 20 * task.k)
    large = steps < 8 * _SWEEPS * sweep_steps and task.units > 2 * blocks_wanted
    if large and task.adjacency is not None:
        blocks = proposals.fragments(task, labels, blocks_wanted, rng)
        coarse = task.contracted(blocks), proposals.of_blocks(labels, blocks)
        found = strong_search(*coarse, thorough, rng, n_jobs, lambda share: report(share / 2))
        labels = found.labels[blocks]
    done = 0.5 if large else 0.0
    steps *= scale

    if large:
        # One long annealing gains more here than many trials on a few regions.
        sweeps = max(30, int(steps / sweep_steps))
        annealed = task.solution(anneal(task, labels, _HEAT, sweeps, Turn(rng)))
        return min(annealed, task.solution(labels), key=by_score)

    pool: list[Solution] = []
    for share, runs in _ROUNDS:
        runs *= 2 if thorough else 1
        turns = [Turn(child, steps * share / runs) for child in rng.spawn(runs)]
        if pool:
            jobs = [
                delayed(improve)(task, pool[at], _labels_of_others(pool, at), turn)
                for at, turn in enumerate(turns)
            ]
        else:
            jobs = [delayed(_found)(task, labels, at > 0, turn) for at, turn in enumerate(turns)]
        outcomes = []
        for outcome in spread(jobs, n_jobs):
            outcomes.append(outcome)
            done += share / runs
            report(done)
        pool = sorted([*outcomes, *pool[runs:]], key=by_score)
    return pool[0]


def _normal_steps(units: int) -> float:
    """A small map can afford many steps per unit; a large one gets a fixed number each."""
    return min(2e5 * units, 1.2e7) + 3500 * min(units, 3000) + 120 * units


def _labels_of_others(pool: list[Solution], own: int) -> list[Ints]:
    return [solution.labels for at, solution in enumerate(pool) if at != own]


def _found(task: Task, labels: Ints, afresh: bool, turn: Turn) -> Solution:
    """Begin a run, from the given labels or from a tree of its own."""
    if afresh:
        labels = proposals.reshape(task, proposals.rebuild(task, labels, turn), turn)
    affordable = turn.steps / (task.units * task.criterion.move_cost)
    sweeps = int(max(30, min(affordable / 1.5, task.units)))
    return improve(task, task.solution(anneal(task, labels, _HEAT, sweeps, turn)), [], turn)
