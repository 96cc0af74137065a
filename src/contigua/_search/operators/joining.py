"""Connected regions from a wish for each unit, such as its old region or its nearest site."""

from dataclasses import replace

import numpy as np

from contigua._arrays.compiled import Floats, Ints
from contigua._search.context import Context
from contigua._search.operators.naming import named
from contigua._search.operators.resizing import resized
from contigua._search.operators.routing import first_routing
from contigua._search.state.task import Task, renumbered


def joined_up(task: Task, wishes: Ints, weights: Floats, context: Context) -> Ints | None:
    """Each region keeps its site's piece, or else its heaviest; the rest goes to the nearest.

    A unit with no wish has -1. Returns None if the rules leave no room.
    """
    if task.tethers is not None:
        if (paths := first_routing(task, context)) is None:
            return None
        heaviest, sums = _last_of_each(paths, weights), np.bincount(paths, weights).astype(float)
        found = joined_up(task.contracted(paths), wishes[heaviest], sums, context)
        return None if found is None else found[paths]
    wishes = wishes.copy()
    wishes[task.sites] = task.regions.sited
    pieces = task.cells(wishes + 1)
    rank = np.bincount(pieces, weights).astype(float)
    rank[pieces[task.sites]] = np.inf
    kept = np.isin(pieces, pieces[_last_of_each(wishes, rank[pieces])]) & (wishes >= 0)
    seeds = np.flatnonzero(kept)
    nearest = task.links.flooded(seeds)
    # A piece of the map that no region reaches becomes one.
    unreached = task.k + nearest if task.adjacency else wishes.max()
    labels = np.where(
        nearest < len(seeds), np.append(wishes[seeds], 0)[nearest.clip(max=len(seeds))], unreached
    )
    anonymous = replace(task, terms=(), caps=(), named=None, space=None)
    found = resized(anonymous, renumbered(labels), context)
    return None if found is None else named(task, found)


def _last_of_each(labels: Ints, rank: Floats) -> Ints:
    """For each label in turn, its unit of the highest rank."""
    order = np.lexsort((rank, labels))
    return order[np.append(np.diff(labels[order]) != 0, True)]
