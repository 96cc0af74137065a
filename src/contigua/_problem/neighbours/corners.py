"""Taking out the links between units that meet only at a corner."""

import numpy as np
import shapely
from scipy import sparse
from scipy.cluster.hierarchy import DisjointSet
from scipy.sparse.csgraph import connected_components

from contigua._arrays.adjacency import link_matrix


def without_corners(
    matrix: sparse.csr_array, corners: sparse.csr_array, shapes: np.ndarray
) -> sparse.csr_array:
    """Keep a corner link only where the map would otherwise fall into more pieces."""
    firm = matrix > corners
    count, pieces = connected_components(firm)
    heads, tails = sparse.triu(matrix > firm).nonzero()
    joining = pieces[heads] != pieces[tails]
    heads, tails = heads[joining], tails[joining]
    # Ranked by place, so that the same ones are kept in any row order.
    boxes = shapely.bounds(shapes[heads]), shapely.bounds(shapes[tails])
    order = np.lexsort((*np.abs(boxes[0] - boxes[1]).T, *(boxes[0] + boxes[1]).T))
    joined = DisjointSet(range(count))
    kept = [link for link in order if joined.merge(pieces[heads[link]], pieces[tails[link]])]
    return firm + link_matrix(heads[kept], tails[kept], len(shapes))
