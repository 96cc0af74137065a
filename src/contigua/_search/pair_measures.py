"""Measures that look at pairs of units, in memory linear in the units."""

from functools import partial
from typing import NamedTuple

import numpy as np

from contigua._arrays.compiled import Floats, Ints, kernel, wide
from contigua._arrays.space import Dissimilarity, Space, distance
from contigua._base.background import CANCELLED, DONE, Signals, watch
from contigua._search.terms.centroid_squares import CentroidSquares
from contigua._search.terms.pair_squares import squares_of


class Extents(NamedTuple):
    """Per region."""

    diameter: Floats
    separation: Floats  # the least distance to a unit of another region
    spanning_tree: Floats  # the length of the minimal one
    silhouette: Floats  # summed over the units


def sums_of_squares(dissimilarity: Dissimilarity, labels: Ints, k: int) -> Floats:
    """Each region's sum of squared distances over ordered pairs, divided by twice its size."""
    squares, mass = dissimilarity.squares, dissimilarity.mass
    if squares.has_centroids:
        return CentroidSquares(squares, mass).costs(labels.astype(np.int32), k)
    sums, (order, first) = np.zeros(k), _runs(labels, k)
    watch(
        "Measuring the regions", partial(_add_pairs, squares, mass, order, first, sums), len(order)
    )
    return squares_of(sums, np.bincount(labels, mass, k))


def extents_of(space: Space, labels: Ints, k: int) -> Extents:
    extents = Extents(np.zeros(k), np.full(k, np.inf), np.zeros(k), np.zeros(k))
    order, first = _runs(labels, k)
    nearest = np.full(len(order), np.inf)
    watch(
        "Measuring the regions",
        lambda at: _survey(space, order, first, nearest, extents, at),
        len(order),
    )
    return extents


def _runs(labels: Ints, k: int) -> tuple[Ints, Ints]:
    order = np.argsort(labels, kind="stable")
    return order, np.searchsorted(labels[order], np.arange(k + 1))


@kernel
def _add_pairs(
    space: Space, mass: Floats, order: Ints, first: Ints, sums: Floats, signals: Signals
) -> None:
    """Add to `sums` each region's distances over ordered pairs. `order` lists units by region."""
    for region in range(len(sums)):
        for at in range(first[region], first[region + 1]):
            if signals[CANCELLED]:
                return
            signals[DONE], row = at, 0.0
            for other in order[first[region] : at]:
                row += mass[other] * distance(space, wide(order[at]), wide(other))
            sums[region] += 2.0 * mass[order[at]] * row


@kernel
def _survey(
    space: Space, order: Ints, first: Ints, nearest: Floats, out: Extents, signals: Signals
) -> None:
    """Take each region's units in the order of Prim's algorithm, and each against all others.

    Writes `out`. `nearest` is scratch: each unit's distance to its region's tree so far.
    """
    for region in range(len(first) - 1):
        at, size = first[region], first[region + 1] - first[region]
        for _ in range(size):
            if signals[CANCELLED]:
                return
            signals[DONE] += 1
            nearest[at] = -1.0  # in the spanning tree
            own, foreign, following = 0.0, np.inf, -1
            for other in range(len(first) - 1):
                total = 0.0
                for place in range(first[other], first[other + 1]):
                    value = distance(space, wide(order[at]), wide(order[place]))
                    total += value
                    if other != region:
                        out.separation[region] = min(out.separation[region], value)
                        continue
                    out.diameter[region] = max(out.diameter[region], value)
                    if nearest[place] >= 0.0:
                        nearest[place] = min(nearest[place], value)
                        if following < 0 or nearest[place] < nearest[following]:
                            following = place
                if other == region:
                    own = total / max(size - 1, 1)
                elif first[other + 1] > first[other]:
                    foreign = min(foreign, total / (first[other + 1] - first[other]))
            if size > 1 and max(own, foreign) > 0.0:
                out.silhouette[region] += (foreign - own) / max(own, foreign)
            if following >= 0:
                out.spanning_tree[region] += nearest[following]
                at = following
