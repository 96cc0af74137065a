"""One list of (item, value) per cluster, all in a pool of fixed size.

A list is written once, when its cluster is made, and is no longer than its children's lists
together. Twice the first lists' room is therefore enough, if dead lists are squeezed out.
"""

from typing import NamedTuple

import numpy as np

from contigua._arrays.compiled import Floats, Ints, routine


class Lists(NamedTuple):
    """Node v's list is `start[v]:end[v]` of `item` and `value`."""

    start: Ints
    end: Ints
    item: Ints
    value: Floats


def new_lists(offsets: Ints, items: Ints) -> Lists:
    """Lists for n leaves with room for n more nodes; the values are left to the caller."""
    n = len(offsets) - 1
    room = 2 * len(items) + n
    start, end = np.empty((2, 2 * n), np.int64)
    lists = Lists(start, end, item=np.empty(room, np.int32), value=np.empty(room))
    lists.start[:n], lists.end[:n] = offsets[:-1], offsets[1:]
    lists.item[: len(items)] = items
    return lists


@routine
def open_list(lists: Lists, current: Ints, children: Ints, node: int, room: int) -> None:
    """Start an empty list for `node`, with room for those of its children and for `room` more."""
    needed = room
    for child in children:
        needed += lists.end[child] - lists.start[child]
    tail = lists.end[node - 1]
    if tail + needed > len(lists.item):
        for child in children:
            current[child] = child  # their lists are still to be read
        tail = 0
        for older in range(node):
            if current[older] == older:
                first, lists.start[older] = lists.start[older], tail
                for entry in range(first, lists.end[older]):
                    lists.item[tail], lists.value[tail] = lists.item[entry], lists.value[entry]
                    tail += 1
                lists.end[older] = tail
        for child in children:
            current[child] = node
    lists.start[node] = lists.end[node] = tail
