"""Any linkage by its update formula, on a matrix of all distances.

The formulas are those of Fernández and Gómez (2008, eq. 17) for a merge of any number of
children. A cluster writes only its own row, with its distances to older clusters.
"""

from typing import NamedTuple

import numpy as np

from contigua._arrays.compiled import Flags, Floats, Ints, implements, inlined, routine
from contigua._arrays.space import Space, fill_matrix
from contigua._base.background import Signals, stop_if_cancelled
from contigua._hierarchy import store
from contigua._hierarchy.store import Clusters, Formula, Nearby, difference, share

# Runaway coefficients stop here, so that the merging loop never meets inf or NaN.
OVERFLOW = 1e250


class MatrixStore(NamedTuple):
    formula: Formula
    matrix: Floats  # (n, n), by slot
    linked: Flags  # (n, n) likewise, or empty with no constraint
    slot: Ints  # a merge takes over the slot of one child
    live: Ints  # the live nodes, oldest first
    alive: Ints  # (1,) how many
    row: Floats  # scratch, in the order of `live`
    inner: Floats  # (2n, 2): the weighted sum over a node's pairs of children, and the weight


def new_matrix_store(
    formula: Formula, space: Space, linked: Flags, sizes: Floats, signals: Signals
) -> MatrixStore:
    n = len(space.points)
    matrix = np.empty((n, n))
    fill_matrix(space, matrix, False, signals)
    stop_if_cancelled()
    if formula.family == store.WARD and (sizes != 1).any():
        for row in range(1, n):
            matrix[row, :row] *= 2 * sizes[row] * sizes[:row] / (sizes[row] + sizes[:row])
    slot, live = np.arange(2 * n, dtype=np.uint32), np.arange(n, dtype=np.uint32)
    alive, inner = np.array([n]), np.zeros((2 * n, 2))
    return MatrixStore(formula, matrix, linked, slot, live, alive, row=np.empty(n), inner=inner)


@inlined
def _stored(self: MatrixStore, a: int, b: int) -> float:
    return self.matrix[self.slot[max(a, b)], self.slot[min(a, b)]]


@implements(store.between, MatrixStore)
def _between(self: MatrixStore, clusters: Clusters, a: int, b: int) -> float:
    return max(0.0, _stored(self, a, b))


@implements(store.interval_cost, MatrixStore)
def _interval_cost(self: MatrixStore, children: Ints) -> int:
    return 1  # the matrix has cost more already


@implements(store.older_neighbours, MatrixStore)
def _older_neighbours(self: MatrixStore, clusters: Clusters, node: int, nearby: Nearby) -> int:
    own, count = self.slot[node], 0
    for at in range(self.alive[0]):
        older = self.live[at]
        if older >= node:
            break
        if len(self.linked) == 0 or self.linked[own, self.slot[older]]:
            nearby.node[count] = older
            nearby.distance[count] = max(0.0, self.matrix[own, self.slot[older]])
            count += 1
    return count


@routine
def _pair_row(self: MatrixStore, clusters: Clusters, p: int, q: int) -> None:
    """Lance and Williams' formula, with the coefficients given or those of the Ward variants."""
    family, _, alpha1, alpha2, beta, gamma = self.formula
    size, joined = clusters.size, _stored(self, p, q)
    for at in range(self.alive[0]):
        s = self.live[at]
        if family != store.LANCE_WILLIAMS:
            total = size[p] + size[q] + size[s]
            alpha1, alpha2 = (size[p] + size[s]) / total, (size[q] + size[s]) / total
            beta = 1.0 - min(alpha1, alpha2) if family == store.WARD_BETA else -size[s] / total
            gamma = 0.0 if family == store.WARD_BETA else max(alpha1, alpha2)
        to_p, to_q = _stored(self, p, s), _stored(self, q, s)
        self.row[at] = alpha1 * to_p + alpha2 * to_q + beta * joined + gamma * abs(to_p - to_q)


@routine
def _fold_children(self: MatrixStore, clusters: Clusters, children: Ints, node: int) -> None:
    """The part of the formula that runs over the children's distances to each other cluster."""
    family, row, size = self.formula.family, self.row, clusters.size
    for at in range(self.alive[0]):
        row[at] = np.inf if family == store.SINGLE else 0.0
    for child in children:
        weight = share(self.formula, clusters, child, node, len(children))
        for at in range(self.alive[0]):
            value = _stored(self, child, self.live[at])
            if family == store.SINGLE:
                row[at] = min(row[at], value)
            elif family == store.COMPLETE:
                row[at] = max(row[at], value)
            elif family == store.WARD:
                row[at] += (size[child] + size[self.live[at]]) * value
            else:
                row[at] += weight * value


@routine
def _correct_for_inner(
    self: MatrixStore, clusters: Clusters, children: Ints, node: int, first_of_step: int
) -> None:
    """The part of the formula that runs over the distances among the children."""
    formula, row, size, inner = self.formula, self.row, clusters.size, self.inner
    for at in range(len(children)):
        for before in range(at):
            weight = store.pair_weight(formula, clusters, children[at], children[before])
            inner[node, 0] += weight * _stored(self, children[at], children[before])
            inner[node, 1] += weight
    total, weight = inner[node, 0], inner[node, 1]
    mass = float(len(children)) if formula.weighted else size[node]
    for at in range(self.alive[0]):
        other = self.live[at]
        if formula.family == store.CENTROID:
            row[at] = difference(row[at], total / (mass * mass))
        elif formula.family == store.WARD:
            row[at] = difference(row[at], total * size[other] / mass) / (mass + size[other])
        elif other < first_of_step:
            row[at] = (1.0 - formula.beta) * row[at] + formula.beta * total / weight
        else:
            # Both were made in this step. Undo the other's own term, and pool the two.
            pooled = (total + inner[other, 0]) / (weight + inner[other, 1])
            row[at] += formula.beta * (pooled - inner[other, 0] / inner[other, 1])


@implements(store.fuse, MatrixStore)
def _fuse(
    self: MatrixStore, clusters: Clusters, children: Ints, node: int, first_of_step: int
) -> None:
    family, live, slot = self.formula.family, self.live, self.slot
    count = 0
    for at in range(self.alive[0]):
        live[count] = live[at]
        count += clusters.current[live[at]] == live[at]
    self.alive[0] = count
    if family >= store.LANCE_WILLIAMS:
        _pair_row(self, clusters, min(children[0], children[1]), max(children[0], children[1]))
    else:
        _fold_children(self, clusters, children, node)
        if family in (store.CENTROID, store.WARD, store.FLEXIBLE):
            _correct_for_inner(self, clusters, children, node, first_of_step)
    slot[node] = slot[children[0]]
    for at in range(count):
        value = self.row[at]
        self.matrix[slot[node], slot[live[at]]] = value if abs(value) < OVERFLOW else OVERFLOW
    for at in range(count if len(self.linked) else 0):
        touches = False
        for child in children:
            touches |= self.linked[slot[max(child, live[at])], slot[min(child, live[at])]]
        self.linked[slot[node], slot[live[at]]] = touches
    live[count] = node
    self.alive[0] += 1
