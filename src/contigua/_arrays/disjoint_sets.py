"""Union-find on an array in which each item points towards its set's leader."""

from contigua._arrays.compiled import Ints, inlined


@inlined
def find(leader: Ints, item: int) -> int:
    """Return the leader of the item's set, halving the path on the way."""
    while leader[item] != item:
        leader[item] = leader[leader[item]]
        item = leader[item]
    return item
