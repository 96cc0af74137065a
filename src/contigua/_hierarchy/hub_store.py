"""The store of cluster centres for large maps, on which one cluster can have very many neighbours.

On skewed data such a hub takes in units one by one, and measuring all its neighbours each time
would take quadratic time. But its centre hardly moves. So it sets the far ones aside, with a floor
under their distances that holds while the centre stays within a radius. The tree is the same.
"""

from typing import NamedTuple

import numpy as np

from contigua._arrays.compiled import Flags, Floats, Ints, implements, inlined, routine, wide
from contigua._arrays.space import squared_gap
from contigua._hierarchy import store
from contigua._hierarchy.centroid_store import CentroidStore, measure, place_centre
from contigua._hierarchy.links import add_links, gather_links
from contigua._hierarchy.store import WARD, Clusters, Formula, Nearby, ward_factor
from contigua._hierarchy.ties import TieRule, tie_ceiling

LEAST_UNITS = 10_000  # On a smaller map even quadratic time is short.
_LEAST_NEIGHBOURS = 400  # Fewer are measured as quickly as they are sorted out.
_SLOTS = 32  # Further hubs measure all their neighbours.
_NONE = -1
_ROUNDING = 1e-9  # A distance this near the floor might tie with one above it.


class Hubs(NamedTuple):
    """A slot for each hub, which passes from a cluster to the one that it merges into."""

    slot: Ints  # per node
    owner: Ints  # per slot, like the rest
    listed: Ints  # (slots, n) the far neighbours, then those that were made since the last merge
    far_end: Ints
    end: Ints
    anchor: Ints  # the node at whose centre the far ones were set aside
    radius: Floats
    floor: Floats
    most_near: Ints  # With more near neighbours, it is time to sort them out again.
    outdated: Flags  # The next merge must measure all.


class HubStore(NamedTuple):
    formula: Formula
    centroids: CentroidStore  # A hub's list in it has only the near neighbours.
    hubs: Hubs
    rule: TieRule
    total_size: float


def with_hubs(centroids: CentroidStore, rule: TieRule, clusters: Clusters) -> HubStore:
    n = len(clusters.size) // 2
    hubs = Hubs(
        slot=np.full(2 * n, _NONE, np.int8),
        owner=np.full(_SLOTS, _NONE),
        listed=np.empty((_SLOTS, n), np.int32),
        far_end=np.zeros(_SLOTS, np.int64),
        end=np.zeros(_SLOTS, np.int64),
        anchor=np.zeros(_SLOTS, np.int64),
        radius=np.zeros(_SLOTS),
        floor=np.zeros(_SLOTS),
        most_near=np.zeros(_SLOTS, np.int64),
        outdated=np.zeros(_SLOTS, bool),
    )
    return HubStore(centroids.formula, centroids, hubs, rule, float(clusters.size[:n].sum()))


@implements(store.between, HubStore)
def _between(self: HubStore, clusters: Clusters, a: int, b: int) -> float:
    return store.between(self.centroids, clusters, a, b)


@implements(store.interval_cost, HubStore)
def _interval_cost(self: HubStore, children: Ints) -> int:
    return store.interval_cost(self.centroids, children)


@implements(store.older_neighbours, HubStore)
def _older_neighbours(self: HubStore, clusters: Clusters, node: int, nearby: Nearby) -> int:
    count = store.older_neighbours(self.centroids, clusters, node, nearby)
    return (
        count if self.hubs.slot[node] == _NONE else _with_far(self, clusters, node, nearby, count)
    )


@routine
def _with_far(self: HubStore, clusters: Clusters, node: int, nearby: Nearby, count: int) -> int:
    """Add a hub's far neighbours to `nearby`, unless none can be nearest or tie with that one."""
    hubs, slot, least = self.hubs, self.hubs.slot[node], np.inf
    for at in range(count):
        least = min(least, nearby.distance[at])
    if count:  # Ties between pairs are judged on a grid that is a few times coarser than the noise.
        ceiling = tie_ceiling(self.rule, least * (1 + _ROUNDING), 100 * self.total_size)
        if ceiling < hubs.floor[slot]:
            return count
    hubs.outdated[slot], seen_by, mark = True, self.centroids.links.seen_by, -2 - node
    for at in range(count):
        seen_by[nearby.node[at]] = mark
    for far in hubs.listed[slot, : hubs.far_end[slot]]:
        if clusters.current[far] == far and seen_by[far] != mark:
            nearby.node[count] = far
            nearby.distance[count] = store.between(self.centroids, clusters, node, wide(far))
            count += 1
    return count


@implements(store.fuse, HubStore)
def _fuse(
    self: HubStore, clusters: Clusters, children: Ints, node: int, first_of_step: int
) -> None:
    centroids, hubs, lists = self.centroids, self.hubs, self.centroids.links.lists
    place_centre(centroids, clusters, children, node)
    room, largest = 0, wide(children[0])
    for child in children:
        room += 0 if hubs.slot[child] == _NONE else hubs.end[hubs.slot[child]]
        largest = wide(child) if clusters.size[child] > clusters.size[largest] else largest
    gather_links(centroids.links, clusters, children, node, room)
    for child in children:
        slot = hubs.slot[child]
        if slot == _NONE:
            continue
        if child == largest and _still_holds(self, wide(child), node):
            first, last = hubs.far_end[slot], hubs.end[slot]
            hubs.slot[node], hubs.owner[slot], hubs.end[slot] = slot, node, first
        else:
            first, last, hubs.owner[slot] = 0, hubs.far_end[slot], _NONE
        add_links(centroids.links, clusters, hubs.listed[slot, first:last], node)
    measure(centroids, clusters, node)
    # A hub that had set one of the children aside must hear of the new cluster.
    for beside in lists.item[lists.start[node] : lists.end[node]]:
        if hubs.slot[beside] != _NONE:
            _announce(hubs, wide(hubs.slot[beside]), node)
    if hubs.slot[node] == _NONE and lists.end[node] - lists.start[node] >= _LEAST_NEIGHBOURS:
        _set_aside(self, clusters, node, largest)


@inlined
def _announce(hubs: Hubs, slot: int, node: int) -> None:
    if hubs.end[slot] < hubs.listed.shape[1]:
        hubs.listed[slot, hubs.end[slot]] = node
        hubs.end[slot] += 1
    else:
        hubs.outdated[slot] = True


@inlined
def _still_holds(self: HubStore, hub: int, node: int) -> bool:
    """Whether what a hub has set aside can stay so for the node that it merges into."""
    hubs, slot, centre = self.hubs, self.hubs.slot[hub], self.centroids.centre
    lists = self.centroids.links.lists
    return (
        not hubs.outdated[slot]
        and lists.end[hub] - lists.start[hub] <= hubs.most_near[slot]
        and squared_gap(centre, node, centre, hubs.anchor[slot]) <= hubs.radius[slot] ** 2
    )


@routine
def _set_aside(self: HubStore, clusters: Clusters, node: int, largest_child: int) -> None:
    """Make a hub of a node whose neighbours were all measured, if a slot is free.

    About twice the root of their number stay near, which balances the cost of the merges against
    that of coming here again. Hubs are always near, so that each sees the other's merges.
    """
    hubs, lists, centre, slot = self.hubs, self.centroids.links.lists, self.centroids.centre, 0
    while hubs.owner[slot] != _NONE:
        slot += 1
        if slot == len(hubs.owner):
            return
    first, last = lists.start[node], lists.end[node]
    stride, floor = int(2 * np.sqrt(last - first)), np.inf
    for entry in range(first, last, stride):
        floor = min(floor, lists.value[entry])
    # That leaves room for as many more steps like the last one as there are near neighbours.
    radius = stride * np.sqrt(squared_gap(centre, node, centre, largest_child))
    near, far = first, 0
    for entry in range(first, last):
        beside, value = wide(lists.item[entry]), lists.value[entry]
        # Ward's factor only grows with the hub, so the present one gives a floor.
        factor = ward_factor(clusters, node, beside) if self.formula.family == WARD else 1.0
        closest = np.sqrt(value) - radius * np.sqrt(factor)
        if hubs.slot[beside] == _NONE and closest > np.sqrt(floor):
            hubs.listed[slot, far] = beside
            far += 1
        else:
            lists.item[near], lists.value[near] = beside, value
            near += 1
    lists.end[node], hubs.slot[node], hubs.owner[slot], hubs.anchor[slot] = near, slot, node, node
    hubs.far_end[slot] = hubs.end[slot] = far
    hubs.radius[slot], hubs.floor[slot], hubs.outdated[slot] = radius, floor, False
    hubs.most_near[slot] = min(near - first, 2 * stride) + 2 * stride
