"""What the merging loop needs from a store of distances between clusters.

Nodes are numbered as in SciPy, and a node never changes. The distance of two clusters belongs
to the newer one, which works it out when it is made; it holds until either is merged away.
"""

from typing import Any, NamedTuple

from contigua._arrays.compiled import Floats, Ints, inlined, operation

SINGLE, COMPLETE, AVERAGE, CENTROID, WARD = range(5)
FLEXIBLE, LANCE_WILLIAMS, WARD_BETA, WARD_GAMMA = range(5, 9)  # These need a matrix.


class Formula(NamedTuple):
    """A linkage as kernels know it."""

    family: int
    weighted: bool = False  # children count equally, whatever their sizes
    alpha1: float = 0.0
    alpha2: float = 0.0
    beta: float = 0.0
    gamma: float = 0.0


class Method(NamedTuple):
    """What a linkage asks of the kernels."""

    formula: Formula
    exponent: float | None = None  # the power of plain distances that the formula takes

    @property
    def merges_pairs(self) -> bool:
        """Whether there is no formula for more than two children."""
        return self.formula.family >= LANCE_WILLIAMS

    @property
    def needs_matrix(self) -> bool:
        return self.formula.family >= FLEXIBLE


class Clusters(NamedTuple):
    current: Ints  # union-find over nodes; a live cluster points at itself
    size: Floats


class Nearby(NamedTuple):
    """Room for one cluster's neighbours and their distances."""

    node: Ints
    distance: Floats


@operation
def older_neighbours(store: Any, clusters: Clusters, node: int, nearby: Nearby) -> int:
    """List the live neighbours older than `node` in `nearby`, and return their number."""
    raise NotImplementedError


@operation
def between(store: Any, clusters: Clusters, a: int, b: int) -> float:
    """The distance of two clusters, neighbours or not."""
    raise NotImplementedError


@operation
def interval_cost(store: Any, children: Ints) -> int:
    """The number whose square is the cost of `between` over all pairs; 0 if all coincide."""
    raise NotImplementedError


@operation
def fuse(store: Any, clusters: Clusters, children: Ints, node: int, first_of_step: int) -> None:
    """Work out the distances of `node`, at which its children already point."""
    raise NotImplementedError


@inlined
def share(formula: Formula, clusters: Clusters, child: int, node: int, children: int) -> float:
    """A child's weight in its parent."""
    return 1.0 / children if formula.weighted else clusters.size[child] / clusters.size[node]


@inlined
def pair_weight(formula: Formula, clusters: Clusters, a: int, b: int) -> float:
    """A pair of children's weight in a mean over the pairs of one merge."""
    if formula.weighted:
        return 1.0
    if formula.family == WARD:
        return clusters.size[a] + clusters.size[b]
    return clusters.size[a] * clusters.size[b]


@inlined
def ward_factor(clusters: Clusters, a: int, b: int) -> float:
    """Ward's distance over the squared distance of the centroids."""
    return 2.0 * clusters.size[a] * clusters.size[b] / (clusters.size[a] + clusters.size[b])


@inlined
def difference(gain: float, loss: float) -> float:
    """Subtract, taking for zero what is only the rounding of equal terms."""
    return 0.0 if abs(gain - loss) <= 1e-13 * abs(loss) else gain - loss
