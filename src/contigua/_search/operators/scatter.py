"""Regions drawn afresh around random units: a graph Voronoi diagram (Erwig 2000)."""

import numpy as np

from contigua._arrays.compiled import Ints
from contigua._search.state.task import Task


def scatter(task: Task, rng: np.random.Generator) -> Ints:
    """Give each unit to the nearest of k random ones."""
    order = rng.permutation(task.units)
    if task.apart.any():  # Each of these becomes a seed.
        order = order[np.argsort(~task.apart[order], kind="stable")]
    if task.adjacency is None:
        return (np.argsort(order) % task.k).astype(np.int32)
    seeds = seed_units(order, task.pieces, task.k)
    return task.adjacency.flooded(seeds)


def seed_units(order: Ints, pieces: Ints, k: int) -> Ints:
    """The first unit of each piece in `order`, and then the first others, k in all."""
    if not pieces.any():
        return order[:k]
    first_of_piece = np.zeros(len(order), bool)
    first_of_piece[np.unique(pieces[order], return_index=True)[1]] = True
    return order[np.argsort(~first_of_piece, kind="stable")[:k]]
