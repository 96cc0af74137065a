"""Changing the number of regions: halving the heaviest ones, or merging away the lightest."""

import numpy as np

from contigua._arrays.compiled import Ints
from contigua._search.context import Context
from contigua._search.operators.greedy_merge import DOWN_TO_K, merge_lightest
from contigua._search.operators.routing import route_tethers
from contigua._search.operators.tree_cut import cut_spanning_trees
from contigua._search.state.task import Task, members_of, of_blocks


def resized(task: Task, labels: Ints, context: Context) -> Ints | None:
    """The labels with `task.k` regions; None if the tethers leave too few blocks for that."""
    if task.tethers is not None:
        blocks = route_tethers(task, task.links.inside(labels), context.rng)
        routed = task.contracted(blocks)
        if routed.units < task.k:
            return None
        found = resized(routed, of_blocks(labels, blocks), context)
        return None if found is None else found[blocks]
    for _ in range(task.k):  # Each round adds a region at the least, and at best doubles them.
        if labels.max() + 1 >= task.k:
            break
        labels = _halved(task, labels, context)
    return merge_lightest(task, labels, DOWN_TO_K)


def _halved(task: Task, labels: Ints, context: Context) -> Ints:
    sizes, labels = np.bincount(labels), labels.copy()
    members = members_of(labels)
    # Load beyond a floor that sits in one unit cannot be shared, so it does not count.
    usable = np.minimum(task.limits.load, np.where(task.limits.low > 0, task.limits.low, np.inf))
    loads = np.bincount(labels, (usable / task.limits.norm).sum(axis=1))
    heaviest = [region for region in np.argsort(-loads, kind="stable") if sizes[region] > 1]
    place = np.full(task.units, -1, np.int32)
    for new, region in zip(range(len(sizes), task.k), heaviest, strict=False):
        halves = cut_spanning_trees(task.among(members[region], np.zeros(2, int), place), context)
        labels[members[region][halves == 1]] = new
    return labels
