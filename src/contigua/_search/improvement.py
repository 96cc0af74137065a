"""One run of the strong search: rework a few regions at a time, and keep what is no worse."""

from collections.abc import Sequence

import numpy as np

from contigua._base.compiled import Ints
from contigua._search import proposals
from contigua._search.annealing import anneal
from contigua._search.carving import carve
from contigua._search.task import Solution, Task, by_score
from contigua._search.turn import Turn

_MOST_REGIONS = 9
_SWEEPS = 30
_HEAT = (0.08, 1.0)
# What a trial costs outside the annealing, in steps: a fixed part, and a part per unit in it.
_TRIAL_STEPS, _UNIT_STEPS = 6000, 10


def improve(task: Task, start: Solution, partners: Sequence[Ints], turn: Turn) -> Solution:
    """Spend the turn on improving `start`, borrowing from the partners."""
    best = start
    while turn.steps > 0:
        best = rework(task, best, partners, turn)
    return best


def rework(task: Task, best: Solution, partners: Sequence[Ints], turn: Turn) -> Solution:
    """One trial on a few regions; return its outcome, or `best` if that was better."""
    rng = turn.rng
    regions = _choose_regions(task, best, rng)
    place = np.full(task.k, -1, np.int32)
    place[regions] = np.arange(len(regions))
    units = np.flatnonzero(place[best.labels] >= 0)
    part = task if len(regions) == task.k else task.among(units, len(regions))
    before = part.solution(place[best.labels[units]])
    partner = partners[int(rng.integers(len(partners)))][units] if partners else None
    proposed = _propose(part, before, partner, turn)
    heat = np.exp(rng.uniform(*np.log(_HEAT)))
    after = part.solution(anneal(part, proposed, heat, _SWEEPS, turn))
    turn.spend(_TRIAL_STEPS + task.units / 4 + _UNIT_STEPS * part.units * part.criterion.move_cost)
    if after.score > before.score:
        return best
    labels = best.labels.copy()
    labels[units] = regions[after.labels]
    return min(task.solution(labels), best, key=by_score)


def _propose(task: Task, current: Solution, partner: Ints | None, turn: Turn) -> Ints:
    rng, labels = turn.rng, current.labels
    if task.bounded and rng.random() < (0.5 if current.score.miss else 0.15):
        return carve(task, rng)
    if partner is not None and rng.random() < 0.3:
        return proposals.cross(task, labels, partner, turn)
    draw = rng.random()
    if draw < 0.6:
        labels = proposals.regroup(task, labels, turn)
    elif draw < 0.8:
        labels = proposals.scatter(task, turn)
    return proposals.reshape(task, labels, turn) if rng.random() < 0.25 else labels


def _choose_regions(task: Task, current: Solution, rng: np.random.Generator) -> Ints:
    """Draw one or two patches of neighbouring regions, the first where the trouble is."""
    count = int(2 * ((_MOST_REGIONS + 1) / 2) ** rng.random())  # small trials are cheap
    if count >= task.k:
        return np.arange(task.k, dtype=np.int32)
    if current.score.miss:
        trouble = task.limits.misses(current.labels, task.k).sum(axis=1)
        chosen = [rng.choice(task.k, p=trouble / trouble.sum())]
    elif task.criterion.is_sum:
        chosen = [int(rng.integers(task.k))]
    else:
        chosen = [int(task.criterion.costs(current.labels, task.k).argmax())]
    links = task.adjacency and task.adjacency.contracted(current.labels, task.k)
    jump_at = rng.integers(2, 2 * count)
    contact, patch = np.zeros(task.k), chosen[0]
    while len(chosen) < count:
        if links is not None:
            beside = slice(links.start[patch], links.start[patch + 1])
            contact[links.other[beside]] += np.sqrt(links.weight[beside])
        contact[chosen] = 0.0
        if len(chosen) == jump_at or not contact.any():
            odds = np.ones(task.k)
            odds[chosen], contact[:] = 0.0, 0.0
        else:
            odds = contact
        patch = rng.choice(task.k, p=odds / odds.sum())
        chosen.append(patch)
    return np.sort(chosen).astype(np.int32)
