"""Where the tree and the search take units to lie, if that is not at their own values."""

from dataclasses import replace

import numpy as np
from scipy.sparse.csgraph import dijkstra

from contigua._arrays.adjacency import Adjacency
from contigua._arrays.space import MATRIX, SQUARES, Dissimilarity, Space, square_matrix
from contigua._problem.problem import Problem
from contigua._search.terms.term import as_matrix

_LANDMARKS = 4  # Two would do for a flat map; more tell the arms of an odd one apart.
_JITTER = 0.3  # links; it breaks the ties among whole numbers


def with_stand_ins(given: Dissimilarity, adjacency: Adjacency | None) -> Dissimilarity:
    """Give each row of weight 0 the values of the nearest one that counts, so its own do not."""
    if given.mass.all():
        return given
    counting = np.flatnonzero(given.mass)
    nearest = (adjacency or Adjacency.unlinked(len(given.mass))).flooded(counting)
    stand_ins = counting[np.where(nearest < len(counting), nearest, 0)]
    return replace(given, space=given.space.among(stand_ins))


def on_the_ground(problem: Problem) -> Dissimilarity:
    places = problem.places - np.average(problem.places, 0, problem.dissimilarity.weights)
    return Dissimilarity(Space(places, SQUARES, 0.5), weights=problem.dissimilarity.weights)


def blended(
    values: Dissimilarity, ground: Dissimilarity, own: float, other: float
) -> Dissimilarity:
    """Squared distances that are a weighted sum of these two's, as in ClustGeo (Chavent 2018)."""
    if values.squares.has_centroids:
        parts = np.sqrt(own) * values.space.points, np.sqrt(other) * ground.space.points
        return replace(values, space=Space(np.hstack(parts), SQUARES, 0.5), squared=False)
    matrix = own * as_matrix(values.squares, "ssq").points + other * square_matrix(ground.squares)
    return replace(values, space=Space(matrix, MATRIX, 1.0), squared=True)


def in_the_graph(adjacency: Adjacency, pieces: np.ndarray) -> Dissimilarity:
    """Place units by their number of links from a few far-apart ones (Harel and Koren 2002)."""
    n, links = adjacency.units, adjacency.matrix()
    nearest, axes = np.zeros(n), []
    for _ in range(_LANDMARKS + 1):
        order = np.lexsort((-nearest, pieces))
        landmarks = order[np.unique(pieces[order], return_index=True)[1]]
        axes.append(dijkstra(links, indices=landmarks, unweighted=True, min_only=True))
        # The first landmark may lie anywhere, and serves only to find one on the rim.
        nearest = np.min(axes[1:] or axes, axis=0)
    jitter = np.random.default_rng(0).uniform(0, _JITTER, (n, _LANDMARKS))
    return Dissimilarity(Space(np.column_stack(axes[1:]) + jitter, SQUARES, 0.5))
