"""Splitting regions into fragments and merging them again, by a randomized Ward (1963) tree.

This can move a region across the map, as the split and merge of Ball and Hall's ISODATA (1965).
"""

from dataclasses import replace

import numpy as np

from contigua._arrays.adjacency import Adjacency
from contigua._arrays.compiled import Ints
from contigua._search import tuning
from contigua._search.state.task import Task, of_blocks, renumbered


def split_and_merge(task: Task, labels: Ints, rng: np.random.Generator) -> Ints:
    """Split some regions and merge others."""
    mass = task.objective.mass * rng.lognormal(0.0, tuning.MASS_NOISE, task.k)[labels]
    task = replace(task, objective=replace(task.objective, mass=mass))
    count = min(task.units, task.k + int((2 * task.k + 1) ** rng.random()))
    return merge(task, split(task, labels, count, rng), labels, rng)


def split(task: Task, labels: Ints, count: int, rng: np.random.Generator) -> Ints:
    """Split the regions into about `count` connected fragments."""
    if task.adjacency is None:
        fragments = labels.copy()
        extra = min(count - task.k, task.k, tuning.FREE_SPLITS)
        fragments[rng.choice(task.units, extra, replace=False)] = task.k + np.arange(extra)
        return renumbered(fragments)
    thinned = _thinned(task.adjacency, labels, tuning.SPLIT_THINNING, rng)
    rough = task.objective.merged(thinned, count)
    if rough.max() < count:
        return rough
    return _finish_merging(task, task.adjacency.inside(labels), rough, count)


def merge(task: Task, fragments: Ints, origin: Ints | None, rng: np.random.Generator) -> Ints:
    """Merge fragments into k regions. `origin` is the regions that they were split from, if any."""
    coarse = task.contracted(fragments)
    links = coarse.adjacency or Adjacency.complete(coarse.units)
    allowed = _thinned(links, np.zeros(coarse.units, np.int32), tuning.MERGE_THINNING, rng)
    if origin is not None:
        # Greedy merging would only undo the split, so one split region may not reunite.
        home = of_blocks(origin, fragments)
        divided = np.flatnonzero(np.bincount(home) > 1)
        barred = home == (divided[rng.integers(len(divided))] if len(divided) else -1)
        allowed = allowed.keeping(~(barred[allowed.owners()] & barred[allowed.other]))
    merged = coarse.objective.merged(allowed, task.k)
    return _finish_merging(coarse, links, merged, task.k)[fragments]


def _finish_merging(task: Task, links: Adjacency, labels: Ints, count: int) -> Ints:
    """Go on merging over all links, if the thinned ones ran out."""
    made = int(labels.max()) + 1
    if made <= count:
        return labels
    objective = task.objective.contracted(labels, made)
    return objective.merged(links.contracted(labels, made), count)[labels]


def _thinned(
    adjacency: Adjacency, labels: Ints, shares: tuple[float, float], rng: np.random.Generator
) -> Adjacency:
    return adjacency.inside(labels, rng.uniform(*shares), int(rng.integers(2**62)))
