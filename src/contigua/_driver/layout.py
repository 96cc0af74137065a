"""Where units lie, for the criteria that go by shape and not by values."""

import numpy as np
from scipy.sparse.csgraph import dijkstra

from contigua._arrays.adjacency import Adjacency
from contigua._arrays.space import SQUARES, Dissimilarity, Space
from contigua._base.errors import InputError
from contigua._problem.problem import Problem

_LANDMARKS = 4  # Two would do for a flat map; more tell the arms of an odd one apart.
_JITTER = 0.3  # links; it breaks the ties among whole numbers


def on_the_ground(problem: Problem) -> Dissimilarity:
    if problem.rows.geometry is None:
        raise InputError(
            "The criterion 'distance' needs shapes, and the data have none. Pass a GeoDataFrame, "
            "or use criterion='border', which needs only the links."
        )
    places = problem.places - problem.places.mean(axis=0)
    return Dissimilarity(Space(places, SQUARES, 0.5), weights=problem.dissimilarity.weights)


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
