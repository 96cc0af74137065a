"""Splitting a few new regions off, and then merging as many away, by a corridor if need be.

This moves a region to where it is needed more, and joins like parts of the map that do not touch.
"""

from dataclasses import replace

import numpy as np

from contigua._arrays.compiled import Ints
from contigua._arrays.random_numbers import log_uniform
from contigua._search import tuning
from contigua._search.context import Context
from contigua._search.operators.coarsening import coarsened
from contigua._search.operators.corridors import cheapest_paths
from contigua._search.state.partition import energy_changes, joining_costs
from contigua._search.state.task import Task, of_blocks, renumbered
from contigua._search.strategies.annealing import Schedule, anneal


def split_and_merged(task: Task, labels: Ints, context: Context) -> Ints:
    more = _split(task, labels, context)
    if more.max() < task.k:
        return labels
    origins, wider = of_blocks(labels, more), replace(task, k=int(more.max()) + 1)
    # A new region shows what it is worth only once it has found its own borders.
    more = anneal(wider, more, Schedule(tuning.TEMPERATURES[0], tuning.SWEEPS[0]), context)
    bridged = _bridged(wider, more, origins, context)
    return _merged(task, bridged if bridged.max() + 1 >= task.k else more, task.k, context)


def _split(task: Task, labels: Ints, context: Context) -> Ints:
    """Let the blocks of a random size that gain most by it become regions."""
    rng, k, n = context.rng, task.k, task.units
    levels, own = coarsened(task, labels, log_uniform(rng, min(2 * k, n), 2 * n), context)
    coarse = replace(levels[-1][0] if levels else task, k=k + 1)
    changes = joining_costs(coarse, own, np.array([k]))[0] * rng.uniform(1, 2, len(own))
    changes[np.bincount(own)[own] == 1] = np.inf
    chosen = np.argsort(changes, kind="stable")[: 1 + rng.integers(tuning.FEW)]
    own = own.copy()
    own[chosen] = k + np.arange(len(chosen))
    for _, blocks in reversed(levels):
        own = own[blocks]
    # They may have cut their regions into pieces.
    return _merged(task, task.cells(own), k + len(chosen), context)


def _bridged(task: Task, labels: Ints, origins: Ints, context: Context) -> Ints:
    """Join the two regions that lose least by it and by the way between them, of a few tried."""
    rng, k, best = context.rng, task.k, None
    sources = rng.permutation(k)[: tuning.FEW]
    merges = joining_costs(task.contracted(labels), np.arange(k), sources)
    joins = joining_costs(task, labels, sources)
    for source, costs, merge in zip(sources, joins, merges, strict=True):
        paths = cheapest_paths(task, labels, source, costs, np.zeros(task.units, bool), rng)
        # To join two parts of one old region would only undo the split.
        losses = np.where(origins == origins[source], np.inf, merge)[labels] + paths.toll
        goal = losses.argmin()
        if losses[goal] < (best[0] if best else np.inf):
            best = losses[goal], source, goal, paths.parent
        context.spend(task.move_cost * task.units + tuning.CALL_STEPS)
    if best is None:
        return labels
    _, source, unit, parent = best
    joined = np.where(labels == labels[unit], source, labels)
    for _ in range(task.units):
        if labels[unit] == source:
            break
        joined[unit], unit = source, parent[unit]
    return task.cells(joined)


def _merged(task: Task, labels: Ints, k: int, context: Context) -> Ints:
    """Merge the neighbouring regions that lose least by it, until k are left."""
    for _ in range(task.units):
        if (count := int(labels.max()) + 1) <= k:
            break
        regions, hosts = replace(task.contracted(labels), k=count), np.arange(count)
        guests, others = regions.links.pairs()
        order = np.argsort(energy_changes(regions, hosts, guests, others), kind="stable")
        # A merge changes the costs of the next, so only half of them are made at once.
        busy: set[int] = set()
        for pair in zip(guests[order].tolist(), others[order].tolist(), strict=True):
            if len(busy) >= count - k:
                break
            if busy.isdisjoint(pair):
                hosts[pair[0]] = pair[1]
                busy.update(pair)
        labels = renumbered(hosts)[labels]
        context.spend(task.units + tuning.CALL_STEPS)
    return labels
