"""Large changes that single moves cannot make. Each gives k connected regions, to be annealed."""

from dataclasses import replace

import numpy as np

from contigua._base.compiled import Ints
from contigua._problem.adjacency import Adjacency
from contigua._search.annealing import anneal
from contigua._search.starts import seed_units
from contigua._search.task import Task
from contigua._search.turn import Turn

_MOST_FREE_FRAGMENTS = 300  # with no constraint every two fragments are neighbours
_BLOCK_SWEEPS = 60
_WEIGHT_NOISE = 0.6


def fragments(task: Task, labels: Ints, count: int, rng: np.random.Generator) -> Ints:
    """Split the regions into about `count` connected fragments, as a noisy tree would."""
    if task.adjacency is None:
        split = labels.copy()
        extra = min(count - task.k, task.k, 3)
        split[rng.choice(task.units, extra, replace=False)] = task.k + np.arange(extra)
        return _renumbered(split)
    inner = task.adjacency.inside(labels)
    rough = task.criterion.merged(_thinned(inner, rng.uniform(0.0, 0.4), rng), count)
    if rough.max() < count:
        return rough
    return _finish_merging(task, inner, rough, count)


def regroup(task: Task, labels: Ints, turn: Turn) -> Ints:
    """Split some regions and merge others, which can move a region across the map."""
    rng, criterion = turn.rng, task.criterion
    # Regions made heavier at random tend to split, and lighter ones to merge.
    mass = criterion.mass * rng.lognormal(0.0, _WEIGHT_NOISE, task.k)[labels]
    task = replace(task, criterion=replace(criterion, mass=mass))
    count = min(task.units, task.k + int((2 * task.k + 1) ** rng.random()))
    return _merge_back(task, fragments(task, labels, count, rng), labels, rng)


def scatter(task: Task, turn: Turn) -> Ints:
    """Forget the regions, and give each unit to the nearest of k random ones."""
    order = turn.rng.permutation(task.units)
    if task.adjacency is None:
        return (order % task.k).astype(np.int32)
    seeds = seed_units(order, task.adjacency.pieces(), task.k)
    return _renumbered(task.adjacency.nearest_of(seeds))


def cross(task: Task, labels: Ints, partner: Ints, turn: Turn) -> Ints:
    """Keep together what two solutions agree on, and decide the rest anew."""
    cells = _renumbered(labels.astype(np.int64) * (partner.max() + 1) + partner)
    if task.adjacency is not None:
        cells = task.adjacency.inside(cells).pieces().astype(np.int32)
    elif cells.max() >= _MOST_FREE_FRAGMENTS:
        return labels
    if task.bounded or turn.rng.random() < 0.5:
        return _anneal_blocks(task, cells, labels, turn)
    return _merge_back(task, cells, None, turn.rng)


def reshape(task: Task, labels: Ints, turn: Turn) -> Ints:
    """Anneal with whole subtrees as the units."""
    fewest, most = min(task.units, 2 * task.k), max(task.units / 4, min(task.units, 4 * task.k))
    count = round(fewest * (most / fewest) ** turn.rng.random())
    return _anneal_blocks(task, fragments(task, labels, count, turn.rng), labels, turn)


def of_blocks(labels: Ints, blocks: Ints) -> Ints:
    """The label of each block, given that no block crosses a border."""
    coarse = np.empty(blocks.max() + 1, np.int32)
    coarse[blocks] = labels
    return coarse


def _anneal_blocks(task: Task, blocks: Ints, labels: Ints, turn: Turn) -> Ints:
    heat = turn.rng.uniform(0.3, 1.5)
    return anneal(task.contracted(blocks), of_blocks(labels, blocks), heat, _BLOCK_SWEEPS, turn)[
        blocks
    ]


def _merge_back(task: Task, blocks: Ints, origin: Ints | None, rng: np.random.Generator) -> Ints:
    coarse = task.contracted(blocks)
    links = coarse.adjacency or Adjacency.complete(coarse.units)
    allowed = _thinned(links, rng.uniform(0.0, 0.3), rng)
    if origin is not None:
        # Greedy merging would only undo the split, so one split region may not reunite.
        home = of_blocks(origin, blocks)
        split = np.flatnonzero(np.bincount(home) > 1)
        barred = np.isin(home, rng.choice(split, min(1, len(split))))
        allowed = allowed.keeping(~(barred[allowed.owners()] & barred[allowed.other]))
    merged = coarse.criterion.merged(allowed, task.k)
    if merged.max() >= task.k:
        merged = _finish_merging(coarse, links, merged, task.k)
    return merged[blocks]


def _finish_merging(task: Task, links: Adjacency, labels: Ints, count: int) -> Ints:
    """Go on merging over all links, where the thinned ones ran out."""
    made = int(labels.max()) + 1
    criterion = task.criterion.contracted(labels, made)
    return criterion.merged(links.contracted(labels, made), count)[labels]


def _thinned(adjacency: Adjacency, share: float, rng: np.random.Generator) -> Adjacency:
    """Drop a random share of the links, in both directions alike."""
    draw = rng.integers(2**32, size=adjacency.units, dtype=np.uint32)
    fate = np.repeat(draw, np.diff(adjacency.start)) + draw[adjacency.other]
    return adjacency.keeping(fate >= share * 2**32)


def _renumbered(labels: Ints) -> Ints:
    return np.unique(labels, return_inverse=True)[1].astype(np.int32)
