"""Neighbour lists of clusters, shared by the stores that need no matrix."""

from typing import NamedTuple

import numpy as np

from contigua._arrays.adjacency import Adjacency
from contigua._arrays.compiled import Ints, inlined
from contigua._arrays.disjoint_sets import find
from contigua._hierarchy.lists import Lists, new_lists, open_list
from contigua._hierarchy.store import Clusters, Nearby


class Links(NamedTuple):
    """Each cluster's neighbours when it was made. An entry's value holds while its item lives."""

    lists: Lists
    seen_by: Ints  # the last node that listed each cluster


def new_links(adjacency: Adjacency) -> Links:
    lists = new_lists(adjacency.start, adjacency.other)
    return Links(lists, np.full(2 * adjacency.units, -1, np.int32))


@inlined
def gather_links(links: Links, clusters: Clusters, children: Ints, node: int, room: int) -> None:
    """List the live neighbours of `node`, each once and with no value, and leave room for more."""
    lists = links.lists
    open_list(lists, clusters.current, children, node, room)
    for child in children:
        add_links(links, clusters, lists.item[lists.start[child] : lists.end[child]], node)


@inlined
def add_links(links: Links, clusters: Clusters, others: Ints, node: int) -> None:
    """Add to the newest list what these clusters have become, unless it is there already."""
    lists, tail = links.lists, links.lists.end[node]
    for other in others:
        beside = find(clusters.current, other)
        if beside != node and links.seen_by[beside] != node:
            links.seen_by[beside] = node
            lists.item[tail] = beside
            tail += 1
    lists.end[node] = tail


@inlined
def live_links(links: Links, clusters: Clusters, node: int, nearby: Nearby) -> int:
    """Copy out the entries of `node` whose items are older and still live."""
    lists = links.lists
    count = 0
    for entry in range(lists.start[node], lists.end[node]):
        beside = lists.item[entry]
        if beside < node and clusters.current[beside] == beside:
            nearby.node[count], nearby.distance[count] = beside, lists.value[entry]
            count += 1
    return count
