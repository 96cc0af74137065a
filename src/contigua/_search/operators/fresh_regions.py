"""Regions drawn afresh at random."""

import numpy as np
from scipy.sparse.csgraph import dijkstra

from contigua._arrays.compiled import Ints
from contigua._search.context import Context
from contigua._search.operators.naming import named
from contigua._search.operators.routing import route_tethers
from contigua._search.operators.tree_cut import cut_spanning_trees
from contigua._search.state.task import Task, renumbered


def drawn_afresh(task: Task, labels: Ints, context: Context, evenly: bool) -> Ints:
    """Random regions, of even load if asked. If the rules leave no room for them, `labels`."""
    if task.tethers is not None:
        blocks = route_tethers(task, task.links, context.rng)
        routed = task.contracted(blocks)
        if routed.units < task.k or len(np.unique(routed.sites)) < len(task.sites):
            return labels
        return drawn_afresh(routed, labels, context, evenly)[blocks]
    if task.wholes is not None:  # Only a tree cut heeds them.
        even = task.all_sited or not len(task.sites)
    else:
        even = evenly and not (len(task.sites) or (task.apart.any() and context.rng.random() < 0.5))
    return named(task, cut_spanning_trees(task, context) if even else scattered(task, context.rng))


def scattered(task: Task, rng: np.random.Generator) -> Ints:
    """Give each unit to the nearest of k random ones: a graph Voronoi diagram (Erwig 2000)."""
    order = rng.permutation(task.units)
    if task.apart.any() or len(task.sites):  # Each of these becomes a seed, the sites first.
        order = order[np.lexsort((~task.apart[order], ~task.pinned[order]))]
    if task.adjacency is None:
        return (np.argsort(order) % task.k).astype(np.int32)
    seeds = seed_units(order, task.pieces, task.k)
    if not len(task.sites):
        return task.adjacency.flooded(seeds)
    # Seeds that cannot change leave only the lengths of the links to chance.
    links = task.adjacency._replace(weight=rng.lognormal(size=len(task.adjacency.other)))
    return renumbered(
        dijkstra(links.matrix(), indices=seeds, min_only=True, return_predecessors=True)[2]
    )


def seed_units(order: Ints, pieces: Ints, k: int) -> Ints:
    """The first unit of each piece in `order`, and then the first others, k in all."""
    if not pieces.any():
        return order[:k]
    first_of_piece = np.zeros(len(order), bool)
    first_of_piece[np.unique(pieces[order], return_index=True)[1]] = True
    return order[np.argsort(~first_of_piece, kind="stable")[:k]]
