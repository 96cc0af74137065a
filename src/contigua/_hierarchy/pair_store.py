"""Linkages that are a minimum, maximum or weighted mean over pairs of units, with no matrix.

Each link keeps that summary for its two clusters. When clusters first become neighbours, their
units are compared one by one, so a pair of units is visited about once in the whole tree.
Centroid and Ward follow from the means within and between (Fernández and Gómez, eq. 14).
"""

from typing import NamedTuple

import numpy as np

from contigua._arrays.adjacency import Adjacency
from contigua._arrays.compiled import Floats, Ints, implements, inlined, kernel, routine, wide
from contigua._arrays.disjoint_sets import find
from contigua._arrays.space import Space, distance
from contigua._hierarchy import store
from contigua._hierarchy.links import Links, gather_links, live_links, new_links
from contigua._hierarchy.lists import Lists, new_lists, open_list
from contigua._hierarchy.store import Clusters, Formula, Nearby, share


class PairStore(NamedTuple):
    formula: Formula
    space: Space
    links: Links
    members: Lists  # units with weights that sum to one; one unit stands for all its equals
    within: Floats  # the weighted mean distance over a cluster's ordered pairs
    known: Floats  # scratch: a child's summary with each neighbour
    known_for: Ints  # and which child that is


def new_pair_store(formula: Formula, space: Space, adjacency: Adjacency) -> PairStore:
    n = adjacency.units
    members = new_lists(np.arange(n + 1), np.arange(n))
    members.value[:n] = 1.0
    within, known, known_for = np.zeros(2 * n), np.empty(2 * n), np.full(2 * n, -1, np.int32)
    pairs = PairStore(formula, space, new_links(adjacency), members, within, known, known_for)
    _measure_leaves(pairs, n)
    return pairs


@kernel
def _measure_leaves(self: PairStore, leaves: int) -> None:
    """Write the distance of each link into `self.links`, and each leaf's own into `within`."""
    lists = self.links.lists
    for leaf in range(leaves):
        self.within[leaf] = distance(self.space, leaf, leaf)  # not zero for a block of units
        for entry in range(lists.start[leaf], lists.end[leaf]):
            lists.value[entry] = distance(self.space, leaf, wide(lists.item[entry]))


@inlined
def _fold(family: int, summary: float, value: float, weight: float) -> float:
    if family == store.SINGLE:
        return min(summary, value)
    if family == store.COMPLETE:
        return max(summary, value)
    return summary + weight * value


@inlined
def _empty(family: int) -> float:
    return np.inf if family == store.SINGLE else 0.0


@routine
def _summarize(family: int, space: Space, members: Lists, a: int, b: int) -> float:
    """Compare every unit of one cluster with every unit of the other."""
    if members.end[a] - members.start[a] > members.end[b] - members.start[b]:
        a, b = b, a
    summary = _empty(family)
    for left in range(members.start[a], members.end[a]):
        row = _empty(family)
        for right in range(members.start[b], members.end[b]):
            value = distance(space, wide(members.item[left]), wide(members.item[right]))
            row = _fold(family, row, value, members.value[right])
        summary = _fold(family, summary, row, members.value[left])
    return summary


@inlined
def _linkage(self: PairStore, clusters: Clusters, a: int, b: int, summary: float) -> float:
    family = self.formula.family
    if family not in (store.CENTROID, store.WARD):
        return summary
    gap = max(0.0, store.difference(summary, (self.within[a] + self.within[b]) / 2.0))
    return gap * store.ward_factor(clusters, a, b) if family == store.WARD else gap


@implements(store.between, PairStore)
def _between(self: PairStore, clusters: Clusters, a: int, b: int) -> float:
    summary = _summarize(self.formula.family, self.space, self.members, a, b)
    return _linkage(self, clusters, a, b, summary)


@implements(store.older_neighbours, PairStore)
def _older_neighbours(self: PairStore, clusters: Clusters, node: int, nearby: Nearby) -> int:
    count = live_links(self.links, clusters, node, nearby)
    for at in range(count):
        nearby.distance[at] = _linkage(self, clusters, node, nearby.node[at], nearby.distance[at])
    return count


@implements(store.interval_cost, PairStore)
def _interval_cost(self: PairStore, children: Ints) -> int:
    members, points = self.members, self.space.points
    first = members.item[members.start[children[0]]]
    count, equal = 0, True
    for child in children:
        count += members.end[child] - members.start[child]
        equal = equal and members.end[child] - members.start[child] == 1
        unit, column = members.item[members.start[child]], 0
        while equal and column < points.shape[1]:
            equal = points[unit, column] == points[first, column]
            column += 1
    return 0 if equal else count


@routine
def _recall(self: PairStore, clusters: Clusters, child: int, node: int) -> None:
    """Put in `known` the summaries that `child` already has with the neighbours of `node`."""
    lists = self.links.lists
    for entry in range(lists.start[child], lists.end[child]):
        beside = find(clusters.current, lists.item[entry])
        if beside == node or self.known_for[beside] == child:
            continue
        self.known_for[beside] = child
        if beside == lists.item[entry]:
            self.known[beside] = lists.value[entry]
            continue
        for back in range(lists.start[beside], lists.end[beside]):  # the newer one has it
            if lists.item[back] == child:
                self.known[beside] = lists.value[back]
                break


@routine
def _mean_within(self: PairStore, clusters: Clusters, children: Ints, node: int) -> float:
    total = 0.0
    for at in range(len(children)):
        a = wide(children[at])
        weight = share(self.formula, clusters, a, node, len(children))
        total += weight * weight * self.within[a]
        for before in range(at):
            b = wide(children[before])
            across = _summarize(self.formula.family, self.space, self.members, a, b)
            total += 2.0 * weight * share(self.formula, clusters, b, node, len(children)) * across
    return total


@implements(store.fuse, PairStore)
def _fuse(
    self: PairStore, clusters: Clusters, children: Ints, node: int, first_of_step: int
) -> None:
    family, lists, members = self.formula.family, self.links.lists, self.members
    gather_links(self.links, clusters, children, node, 0)
    open_list(members, clusters.current, children, node, 0)
    if lists.start[node] == lists.end[node]:
        return  # a whole piece of the map: no distance will be asked for again
    # When all children are the same point, the first can stand for the others.
    coincide = store.interval_cost(self, children) == 0
    if coincide:
        self.within[node] = self.within[children[0]]
    elif family in (store.CENTROID, store.WARD):
        self.within[node] = _mean_within(self, clusters, children, node)
    for entry in range(lists.start[node], lists.end[node]):
        lists.value[entry] = _empty(family)
    for at in range(1 if coincide else len(children)):
        child = wide(children[at])
        weight = 1.0 if coincide else share(self.formula, clusters, child, node, len(children))
        _recall(self, clusters, child, node)
        for entry in range(lists.start[node], lists.end[node]):
            beside = wide(lists.item[entry])
            if self.known_for[beside] != child:
                self.known[beside] = _summarize(family, self.space, members, child, beside)
            lists.value[entry] = _fold(family, lists.value[entry], self.known[beside], weight)
        tail = members.end[node]
        for entry in range(members.start[child], members.end[child]):
            # In a deep weighted tree shares vanish; subnormal numbers would only be slow.
            part = members.value[entry] * weight
            members.item[tail] = members.item[entry]
            members.value[tail] = part if part > 1e-100 else 0.0
            tail += 1
        members.end[node] = tail
