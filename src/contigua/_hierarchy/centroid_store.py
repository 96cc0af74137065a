"""Ward, centroid and median linkage on squared Euclidean distances, from cluster centres."""

from typing import NamedTuple

import numpy as np

from contigua._arrays.adjacency import Adjacency
from contigua._arrays.compiled import Floats, Ints, implements, inlined, kernel, wide
from contigua._arrays.space import squared_gap
from contigua._hierarchy import store
from contigua._hierarchy.links import Links, gather_links, live_links, new_links
from contigua._hierarchy.store import WARD, Clusters, Formula, Nearby, ward_factor


class CentroidStore(NamedTuple):
    formula: Formula
    links: Links
    centre: Floats  # (2n, p)


def new_centroid_store(
    formula: Formula, points: Floats, adjacency: Adjacency, clusters: Clusters
) -> CentroidStore:
    centre = np.empty((2 * len(points), points.shape[1]))
    centre[: len(points)] = points
    centroids = CentroidStore(formula, new_links(adjacency), centre)
    _measure_leaves(centroids, clusters, len(points))
    return centroids


@implements(store.between, CentroidStore)
def _between(self: CentroidStore, clusters: Clusters, a: int, b: int) -> float:
    gap = squared_gap(self.centre, a, self.centre, b)
    return gap * ward_factor(clusters, a, b) if self.formula.family == WARD else gap


@inlined
def measure(self: CentroidStore, clusters: Clusters, node: int) -> None:
    lists = self.links.lists
    for entry in range(lists.start[node], lists.end[node]):
        if lists.item[entry] < node:
            lists.value[entry] = store.between(self, clusters, node, wide(lists.item[entry]))


@kernel
def _measure_leaves(self: CentroidStore, clusters: Clusters, leaves: int) -> None:
    """Write the distance of each link between two units into `self.links`."""
    for leaf in range(leaves):
        measure(self, clusters, leaf)


@implements(store.older_neighbours, CentroidStore)
def _older_neighbours(self: CentroidStore, clusters: Clusters, node: int, nearby: Nearby) -> int:
    return live_links(self.links, clusters, node, nearby)


@implements(store.interval_cost, CentroidStore)
def _interval_cost(self: CentroidStore, children: Ints) -> int:
    for child in children:
        if squared_gap(self.centre, child, self.centre, children[0]) > 0.0:
            return len(children)
    return 0


@implements(store.fuse, CentroidStore)
def _fuse(
    self: CentroidStore, clusters: Clusters, children: Ints, node: int, first_of_step: int
) -> None:
    place_centre(self, clusters, children, node)
    gather_links(self.links, clusters, children, node, 0)
    measure(self, clusters, node)


@inlined
def place_centre(self: CentroidStore, clusters: Clusters, children: Ints, node: int) -> None:
    # Averaging offsets from one child keeps the centre of equal rows exactly on them.
    centre, first = self.centre, children[0]
    for column in range(centre.shape[1]):
        offset = 0.0
        for child in children:
            weight = store.share(self.formula, clusters, child, node, len(children))
            offset += weight * (centre[child, column] - centre[first, column])
        centre[node, column] = centre[first, column] + offset
