"""CLINK (Defays 1977): a minimal ultrametric above the input, in memory linear in the units."""

from typing import NamedTuple

import numpy as np

from contigua._arrays.adjacency import Adjacency, link_matrix
from contigua._arrays.compiled import Floats, Ints, implements, kernel
from contigua._arrays.disjoint_sets import find
from contigua._arrays.space import Space, distance
from contigua._base.background import CANCELLED, DONE, Signals, watch
from contigua._hierarchy import store
from contigua._hierarchy.dendrogram import Dendrogram
from contigua._hierarchy.links import Links, gather_links, live_links, new_links
from contigua._hierarchy.merging import Plan, merge_all, new_clusters
from contigua._hierarchy.store import SINGLE, Clusters, Formula, Nearby
from contigua._hierarchy.ties import TieRule


def recommended_order(space: Space) -> Ints:
    """Defays' labelling: by rising sum of distances to all units."""
    sums = np.zeros(len(space.points))
    watch("Ordering the units", lambda signals: _add_distances(space, sums, signals), len(sums))
    return np.argsort(sums, kind="stable")


def clink_tree(space: Space, order: Ints, digits: int | None) -> Dendrogram:
    """Insert the units in `order`, and turn the pointer representation into a tree."""
    n = len(order)
    pointer, level, reach = np.empty(n, np.int64), np.empty(n), np.empty(n)
    watch("Building the tree", lambda at: _insert_all(space, order, pointer, level, reach, at), n)

    # The ultrametric is the single linkage of the pointers, each as long as its level.
    adjacency = Adjacency.from_matrix(link_matrix(order, order[pointer], n))
    place = np.argsort(order)
    pointers = _PointerStore(Formula(SINGLE), new_links(adjacency), np.empty(2 * n))
    earlier = np.minimum(place[adjacency.owners()], place[adjacency.other])
    pointers.links.lists.value[: len(earlier)] = level[earlier]
    clusters = new_clusters(np.ones(n))
    rule = TieRule(decimal_scale=0.0 if digits is None else 10.0**digits)
    plan = Plan(rule, 1, 0, 0)
    log, merges = watch("Building the tree", lambda at: merge_all(pointers, clusters, plan, at), n)
    return Dendrogram.from_log(log, merges, rule)


@kernel
def _add_distances(space: Space, sums: Floats, signals: Signals) -> None:
    """Add to `sums` each unit's distances to all the others."""
    for a in range(len(sums)):
        if signals[CANCELLED]:
            return
        signals[DONE] = a
        for b in range(a):
            value = distance(space, a, b)
            sums[a] += value
            sums[b] += value


@kernel
def _insert_all(
    space: Space, order: Ints, pointer: Ints, level: Floats, reach: Floats, signals: Signals
) -> None:
    """Steps 1 to 8 of the paper's section 4, where the three arrays are π, Λ and M.

    Writes `pointer` and `level`, which represent the tree of the units so far. `reach` is scratch.
    """
    pointer[0], level[0] = 0, np.inf
    for new in range(1, len(order)):
        if signals[CANCELLED]:
            return
        signals[DONE] = new
        pointer[new], level[new] = new, np.inf
        for unit in range(new):
            reach[unit] = distance(space, order[unit], order[new])
        for unit in range(new):
            if level[unit] < reach[unit]:
                reach[pointer[unit]] = max(reach[pointer[unit]], reach[unit])
                reach[unit] = np.inf
        host = new - 1
        for unit in range(new - 1, -1, -1):
            if level[unit] < reach[pointer[unit]]:
                reach[unit] = np.inf
            elif reach[unit] < reach[host]:
                host = unit
        # The chain from the host to the last unit is re-pointed, and its levels move up one.
        carried = reach[host]
        while True:
            onward, pointer[host] = pointer[host], new
            carried, level[host] = level[host], carried
            if host == new - 1:
                break
            host = onward
        for unit in range(new):
            if pointer[pointer[unit]] == new and level[unit] >= level[pointer[unit]]:
                pointer[unit] = new


class _PointerStore(NamedTuple):
    """Links that form a tree, so that two clusters share at most one, and its value stays."""

    formula: Formula
    links: Links
    level: Floats  # scratch


@implements(store.older_neighbours, _PointerStore)
def _older_neighbours(self: _PointerStore, clusters: Clusters, node: int, nearby: Nearby) -> int:
    return live_links(self.links, clusters, node, nearby)


@implements(store.interval_cost, _PointerStore)
def _interval_cost(self: _PointerStore, children: Ints) -> int:
    return 0  # in an ultrametric all children of a merge are equally far apart


@implements(store.between, _PointerStore)
def _between(self: _PointerStore, clusters: Clusters, a: int, b: int) -> float:
    return np.nan  # never asked, as intervals cost nothing


@implements(store.fuse, _PointerStore)
def _fuse(
    self: _PointerStore, clusters: Clusters, children: Ints, node: int, first_of_step: int
) -> None:
    lists = self.links.lists
    gather_links(self.links, clusters, children, node, 0)
    for child in children:
        for entry in range(lists.start[child], lists.end[child]):
            self.level[find(clusters.current, lists.item[entry])] = lists.value[entry]
    for entry in range(lists.start[node], lists.end[node]):
        lists.value[entry] = self.level[lists.item[entry]]
