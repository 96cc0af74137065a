"""The strong search: independent runs, of which ever fewer go on, borrowing from the rest.

Each run has its own random numbers and steps, so the outcome does not depend on where or when
it is executed.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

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
_ROUNDS = ((0.4, 8), (0.2, 4), (0.2, 2), (0.2, 2))  # share of the steps, and runs
_HEAT = 0.8  # hotter, and the regions melt; cooler, and their borders only shift
_TOURNAMENT_SWEEPS = 2500  # with steps for fewer sweeps of the map, one run does better
_COARSENING = 8
_FEW_REGIONS, _FEW_BOUNDED_REGIONS = 16, 6


@dataclass(frozen=True)
class StrongSearch:
    thorough: bool
    rng: np.random.Generator
    n_jobs: int
    report: Callable[[float], None]  # takes the share done

    def run(self, task: Task, labels: Ints, share: float = 1.0) -> Solution:
        """Search from `labels`, with this share of the steps due to a map of its size."""
        # A small map can afford many steps per unit; a large one gets a fixed number each.
        steps = min(2e5 * task.units, 1.3e7) + 3000 * min(task.units, 3000) + 70 * task.units
        large = steps < _TOURNAMENT_SWEEPS * task.units * task.criterion.move_cost
        steps *= share * (_THOROUGH if self.thorough else 1)
        if large:
            return self._single_run(task, labels, steps, share)
        return self._tournament(task, labels, steps)

    def _single_run(self, task: Task, labels: Ints, steps: float, share: float) -> Solution:
        """Solve the map on blocks first, which settles where the regions lie; then anneal."""
        count = max(task.units // _COARSENING, 20 * task.k)
        if task.adjacency is not None and task.units > 2 * count:
            blocks = proposals.fragments(task, labels, count, self.rng)
            first = np.unique(blocks, return_index=True)[1]
            blocks = np.argsort(np.argsort(first)).astype(np.int32)[blocks]  # keep the local order
            coarse = replace(self, report=lambda done: self.report(done / 2))
            start = proposals.of_blocks(labels, blocks)
            labels = coarse.run(task.contracted(blocks), start, share / 2).labels[blocks]
        turn = Turn(self.rng, steps, lambda left: self.report(1 - left / steps / 2))
        return improve(task, _annealed(task, labels, turn), [], turn)

    def _tournament(self, task: Task, labels: Ints, steps: float) -> Solution:
        pool: list[Solution] = []
        done = 0.0
        # Many regions are many separate problems, and one run must have steps for them all.
        # Under bounds a run is slower to settle, so it needs more still.
        few = _FEW_BOUNDED_REGIONS if task.bounded else _FEW_REGIONS
        breadth = min(1.0, few / task.k) * (2 if self.thorough else 1)
        for share, runs in _ROUNDS:
            runs = max(1 if pool else 2, round(runs * breadth))
            turns = enumerate(Turn(rng, steps * share / runs) for rng in self.rng.spawn(runs))
            jobs = [
                delayed(improve)(task, pool[at], _labels_of_others(pool, at), turn)
                if pool
                else delayed(_found)(task, labels, at > 1, turn)
                for at, turn in turns
            ]
            outcomes = []
            for outcome in spread(jobs, self.n_jobs):
                outcomes.append(outcome)
                done += share / runs
                self.report(done)
            pool = _ranked([*outcomes, *pool[runs:]])
        return pool[0]


def _ranked(pool: list[Solution]) -> list[Solution]:
    """Best first, but copies of one solution last: they would have nothing to teach each other."""
    pool = sorted(pool, key=by_score)
    copies = [
        at > 0 and np.allclose(one.score, pool[at - 1].score, 1e-12, 0)
        for at, one in enumerate(pool)
    ]
    return [pool[at] for at in np.argsort(copies, kind="stable")]


def _labels_of_others(pool: list[Solution], own: int) -> list[Ints]:
    return [solution.labels for at, solution in enumerate(pool) if at != own]


def _found(task: Task, labels: Ints, afresh: bool, turn: Turn) -> Solution:
    """Begin a run, from the given labels or from random ones."""
    if afresh:
        labels = proposals.scatter(task, turn)
    return improve(task, _annealed(task, labels, turn), [], turn)


def _annealed(task: Task, labels: Ints, turn: Turn) -> Solution:
    """Anneal for most of the turn, or for as long as a map of this size can profit."""
    affordable = 0.7 * turn.steps / (task.units * task.criterion.move_cost)
    sweeps = int(max(30, min(affordable, task.units)))
    return task.solution(anneal(task, labels, _HEAT, sweeps, turn))
