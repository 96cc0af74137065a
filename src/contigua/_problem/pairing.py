"""Pairing the regions of two plans of one map."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import min_weight_full_bipartite_matching

from contigua._problem.rules import FREE


def partners(ours: np.ndarray, theirs: np.ndarray, weights: np.ndarray | None = None) -> np.ndarray:
    """For each of our regions one of theirs, or FREE, so that the pairs share the most weight.

    A negative label is no region.
    """
    k, count, both = ours.max() + 1, theirs.max(initial=0) + 1, (ours >= 0) & (theirs >= 0)
    shares = np.ones(both.sum()) if weights is None else weights[both]
    overlap = sparse.csr_array((shares, (ours[both], theirs[both])), (k, count))
    overlap.data += 1.0  # A region may stay single, which then counts as an overlap of 0.
    choices = sparse.hstack((overlap, sparse.eye_array(k)), format="csr")
    found = min_weight_full_bipartite_matching(choices, maximize=True)[1]
    return np.where(found < count, found, FREE)
