"""Setting a hub's far neighbours aside must not change the tree."""

import numpy as np
import pytest
from scipy import sparse
from scipy.spatial import Delaunay

import contigua
from contigua._hierarchy import hub_store

N = 12_000


def merges(values, links, **options):
    tree = contigua.agglomerate(values, weights=links, scale=None, **options)._hierarchy.dendrogram
    first_unit = np.arange(len(tree.parent))
    for node, parent in enumerate(tree.parent[:-1].tolist()):
        first_unit[parent] = min(first_unit[parent], first_unit[node])
    return sorted(zip(first_unit[N:], tree.size[N:], tree.lower.round(8), tree.tied, strict=True))


@pytest.mark.parametrize(
    ("decimals", "options"),
    [
        (9, {}),
        (9, {"linkage": "centroid"}),
        (9, {"linkage": "median"}),
        (9, {"digits": 2}),
        (1, {}),
        (1, {"ties": "pair"}),
        (1, {"linkage": "centroid", "ties": "pair"}),
    ],
)
def test_the_tree_is_that_of_measuring_every_neighbour(monkeypatch, decimals, options):
    rng = np.random.default_rng(decimals)
    corners = Delaunay(rng.random((N, 2))).simplices
    ends = corners.ravel(), np.roll(corners, 1, axis=1).ravel()
    links = sparse.csr_array((np.ones(corners.size), ends), (N, N))
    values, stores = rng.lognormal(0, 1.5, (N, 3)).round(decimals), []
    plain = hub_store.with_hubs
    monkeypatch.setattr(hub_store, "with_hubs", lambda *a: stores.append(plain(*a)) or stores[-1])
    with_hubs = merges(values, links + links.T, **options)
    assert stores[0].hubs.anchor.any()
    monkeypatch.setattr(hub_store, "LEAST_UNITS", N + 1)
    assert with_hubs == merges(values, links + links.T, **options)
