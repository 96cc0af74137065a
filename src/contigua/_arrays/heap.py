"""A four-way heap of nodes, ordered by key and then by node."""

from typing import NamedTuple

import numpy as np

from contigua._arrays.compiled import Floats, Ints, inlined, routine


class Heap(NamedTuple):
    key: Floats
    node: Ints
    length: Ints  # (1,)


def new_heap(capacity: int) -> Heap:
    return Heap(np.empty(capacity), np.empty(capacity, np.int32), np.zeros(1, np.int64))


@inlined
def _precedes(key: float, node: int, other_key: float, other_node: int) -> bool:
    return key < other_key or (key == other_key and node < other_node)


@routine
def push(heap: Heap, key: float, node: int) -> None:
    place = heap.length[0]
    heap.length[0] += 1
    while place > 0:
        above = (place - 1) >> 2
        if not _precedes(key, node, heap.key[above], heap.node[above]):
            break
        heap.key[place], heap.node[place] = heap.key[above], heap.node[above]
        place = above
    heap.key[place], heap.node[place] = key, node


@routine
def replace_top(heap: Heap, key: float, node: int) -> None:
    length = heap.length[0]
    place = 0
    while 4 * place + 1 < length:
        least = 4 * place + 1
        for below in range(least + 1, min(least + 4, length)):
            if _precedes(heap.key[below], heap.node[below], heap.key[least], heap.node[least]):
                least = below
        if not _precedes(heap.key[least], heap.node[least], key, node):
            break
        heap.key[place], heap.node[place] = heap.key[least], heap.node[least]
        place = least
    heap.key[place], heap.node[place] = key, node


@inlined
def pop(heap: Heap) -> None:
    heap.length[0] -= 1
    replace_top(heap, heap.key[heap.length[0]], heap.node[heap.length[0]])
