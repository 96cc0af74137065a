"""Taking out the links between units that meet only at a corner."""

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.csgraph import connected_components, minimum_spanning_tree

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
    if len(heads) == 0:
        return firm
    # Ranked by place, so that the same ones are kept in any row order.
    boxes = shapely.bounds(shapes[heads]), shapely.bounds(shapes[tails])
    order = np.lexsort((*np.abs(boxes[0] - boxes[1]).T, *(boxes[0] + boxes[1]).T))
    ends = np.sort(pieces[np.column_stack((heads, tails))[order]], axis=1)
    first = np.unique(ends, axis=0, return_index=True)[1]
    ranks = sparse.csr_array((first + 1.0, tuple(ends[first].T)), (count, count))
    kept = order[minimum_spanning_tree(ranks).data.astype(int) - 1]
    return firm + link_matrix(heads[kept], tails[kept], len(shapes))
