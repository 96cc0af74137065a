"""Changing the number of regions: halving the heaviest ones, or merging away the lightest."""

import numpy as np

from contigua._arrays.compiled import Ints
from contigua._search.context import Context
from contigua._search.operators.routing import route_ties
from contigua._search.operators.tree_cut import cut_spanning_trees
from contigua._search.state.task import Task, of_blocks, renumbered


def resized(task: Task, labels: Ints, context: Context) -> Ints | None:
    """The labels with `task.k` regions; None if the ties leave too few blocks for that."""
    if task.ties is not None:
        blocks = route_ties(task, task.links.inside(labels), 1.0, context.rng)
        routed = task.contracted(blocks)
        found = (
            resized(routed, of_blocks(labels, blocks), context) if routed.units >= task.k else None
        )
        return None if found is None else found[blocks]
    while (count := int(labels.max()) + 1) != task.k:
        labels = _halved(task, labels, context) if count < task.k else _merged(task, labels, count)
    return labels


def _halved(task: Task, labels: Ints, context: Context) -> Ints:
    sizes, labels = np.bincount(labels), labels.copy()
    members = np.split(np.argsort(labels, kind="stable"), np.cumsum(sizes))
    # Load beyond a floor that sits in one unit cannot be shared, so it does not count.
    usable = np.minimum(task.limits.load, np.where(task.limits.low > 0, task.limits.low, np.inf))
    loads = np.bincount(labels, (usable / task.limits.norm).sum(axis=1))
    heaviest = [region for region in np.argsort(-loads, kind="stable") if sizes[region] > 1]
    place = np.full(task.units, -1, np.int32)
    for new, region in zip(range(len(sizes), task.k), heaviest, strict=False):
        halves = cut_spanning_trees(task.among(members[region], 2, place), context)
        labels[members[region][halves == 1]] = new
    return labels


def _merged(task: Task, labels: Ints, count: int) -> Ints:
    """Merge disjoint pairs of neighbouring regions, the lightest first."""
    loads = (task.limits.totals(labels, count) / task.limits.norm).sum(axis=1)
    left: Ints
    right: Ints
    if task.adjacency is None:
        left, right = np.argsort(loads, kind="stable")[: count // 2 * 2].reshape(-1, 2).T
    else:
        left, right = task.adjacency.contracted(labels, count).pairs()
    host, used, spare = np.arange(count), np.zeros(count, bool), count - task.k
    for at in np.argsort(loads[left] + loads[right], kind="stable"):
        if spare and not used[left[at]] and not used[right[at]]:
            host[right[at]], used[[left[at], right[at]]], spare = left[at], True, spare - 1
    return renumbered(host[labels])
