"""Distances between units, as kernels compute them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from contigua._arrays.compiled import Floats, Ints, inlined, kernel
from contigua._base.background import CANCELLED, DONE, Signals, watch
from contigua._base.errors import InputError

SQUARES, MANHATTAN, CHEBYSHEV, CANBERRA, JACCARD, UNSIGNED, MATRIX = range(7)

MATRIX_LIMIT = 20_000
_WEIGHTLESS = 1e-30  # of the least weight, so that adding it changes no sum
LARGEST = 1e100  # of any input, so that sums of squares cannot overflow


class Space(NamedTuple):
    """The distance of two units is a base measure of their rows, raised to `power`."""

    points: Floats  # (n, p); for MATRIX, the (n, n) base measures themselves
    kind: int
    power: float

    @property
    def has_centroids(self) -> bool:
        """Whether distances are squared Euclidean, so that a mean can stand for a cluster."""
        return self.kind == SQUARES and self.power == 1.0

    def raised(self, exponent: float) -> "Space":
        return self._replace(power=self.power * exponent)

    def among(self, units: Ints) -> "Space":
        rows = np.ix_(units, units) if self.kind == MATRIX else units
        return self._replace(points=self.points[rows])

    def averaged(self, blocks: Ints, mass: Floats) -> "Space":
        """A point for each block of units: their mean, or in a matrix their mean distances."""
        shares = mass / np.bincount(blocks, mass)[blocks]
        mean = membership(blocks, int(blocks.max()) + 1, shares)
        points = mean @ self.points
        if self.kind == MATRIX:
            points = mean @ points.T
            points = np.triu(points, 1) + np.triu(points, 1).T
        return self._replace(points=np.ascontiguousarray(points))


@dataclass(frozen=True)
class Dissimilarity:
    """A metric applied to data."""

    space: Space
    squared: bool = False  # of the squared kind already, so that Ward takes it as it is
    noise: float = 0.0  # how far rounding of the input can move a plain distance
    weights: Floats | None = None  # of the rows, if they differ

    @property
    def mass(self) -> Floats:
        return np.ones(len(self.space.points)) if self.weights is None else self.weights

    @property
    def squares(self) -> Space:
        return self.space if self.squared else self.space.raised(2.0)


def membership(labels: Ints, k: int, shares: Floats) -> sparse.csc_array:
    """The matrix that adds up rows by their labels, each times its share."""
    return sparse.csc_array((shares, labels, np.arange(len(labels) + 1)), shape=(k, len(labels)))


def positive(mass: Floats) -> Floats:
    """Masses for formulas that divide by them."""
    if mass.all():
        return mass
    return np.where(mass > 0, mass, max(_WEIGHTLESS * least_of(mass), np.nextafter(0, 1)))


def least_of(mass: Floats) -> float:
    """The least mass above 0."""
    return float(mass[mass > 0].min()) if mass.any() else 1.0


@inlined
def squared_gap(left: Floats, a: int, right: Floats, b: int) -> float:
    # Four running sums let the processor overlap its additions, in an order that stays fixed.
    x, y = left[a], right[b]
    first = second = third = fourth = 0.0
    whole = len(x) & ~3
    for at in range(0, whole, 4):
        first += (x[at] - y[at]) ** 2
        second += (x[at + 1] - y[at + 1]) ** 2
        third += (x[at + 2] - y[at + 2]) ** 2
        fourth += (x[at + 3] - y[at + 3]) ** 2
    for at in range(whole, len(x)):
        first += (x[at] - y[at]) ** 2
    return (first + second) + (third + fourth)


@inlined
def power_of(value: float, exponent: float) -> float:
    """Raise to a power, sparing the usual exponents a slow call."""
    if exponent == 1.0:
        return value
    if exponent == 0.5:
        return np.sqrt(value)
    if exponent == 2.0:
        return value * value
    return value**exponent


@inlined
def distance(space: Space, a: int, b: int) -> float:
    points, kind = space.points, space.kind
    total = 0.0
    if kind == SQUARES:
        total = squared_gap(points, a, points, b)
    elif kind == MATRIX:
        total = points[a, b]
    elif kind == MANHATTAN:
        for column in range(points.shape[1]):
            total += abs(points[a, column] - points[b, column])
    elif kind == CHEBYSHEV:
        for column in range(points.shape[1]):
            total = max(total, abs(points[a, column] - points[b, column]))
    elif kind == CANBERRA:
        for column in range(points.shape[1]):
            x, y = points[a, column], points[b, column]
            total += abs(x - y) / (x + y) if x != y else 0.0
    elif kind == JACCARD:
        present = 0.0
        for column in range(points.shape[1]):
            total += abs(points[a, column] - points[b, column])
            present += max(points[a, column], points[b, column])
        total /= max(present, 1.0)
    else:
        # For unit vectors 1 - r² = |u - v|² |u + v|² / 4, which stays exact near r = ±1.
        for column in range(points.shape[1]):
            total += (points[a, column] + points[b, column]) ** 2
        total *= squared_gap(points, a, points, b) / 4.0
    return power_of(total, space.power)


@kernel
def fill_matrix(space: Space, matrix: Floats, whole: bool, signals: Signals) -> None:
    """Write into `matrix` the distances below the diagonal, or all of them."""
    for a in range(len(matrix)):
        if signals[CANCELLED]:
            return
        signals[DONE] = a
        for b in range(len(matrix) if whole else a):
            matrix[a, b] = distance(space, a, b)


def require_matrix_fits(units: int, purpose: str, alternative: str) -> None:
    """Refuse, before any work, a job whose matrix would be too large."""
    if units > MATRIX_LIMIT:
        raise InputError(
            f"{purpose} needs a matrix of all distances, which is limited to {MATRIX_LIMIT:,} "
            f"units; {units:,} would take {8e-9 * units**2:,.1f} GB. {alternative}"
        )


def square_matrix(space: Space) -> Floats:
    n = len(space.points)
    matrix = np.empty((n, n))
    watch("Measuring distances", lambda signals: fill_matrix(space, matrix, True, signals), n)
    return matrix
