"""What each cut link adds to the criterion, for solid regions."""

import numpy as np

from contigua._arrays.adjacency import Adjacency
from contigua._arrays.compiled import Floats, Ints
from contigua._arrays.space import Dissimilarity, Space, square_matrix
from contigua._search import tuning
from contigua._search.state.task import renumbered
from contigua._search.terms.term import Term


def price_for(compactness: float, criterion: Term, adjacency: Adjacency | None) -> float:
    """With a compactness of 1, cutting every link costs as much as the undivided map does."""
    if not compactness or adjacency is None or not (links := len(adjacency.other) // 2):
        return 0.0
    return min(compactness * criterion.undivided(adjacency.units), tuning.DEAREST_BORDERS) / links


def compactness_for_noise(dissimilarity: Dissimilarity, labels: Ints, links: float) -> float:
    """The compactness at which a cut link costs about what noise can offer a unit for crossing.

    With W the covariance within these regions, that price is tr(W²) / tr(W): the variance of the
    noise, averaged over its directions by how much of it lies in each. `links` counts those
    that share a border.
    """
    n, counts = len(labels), np.flatnonzero(dissimilarity.mass)
    squares, mass = dissimilarity.squares, dissimilarity.mass[counts]
    squares = squares.among(counts) if len(counts) < n else squares
    labels, mass = renumbered(labels[counts]), mass / mass.mean()
    links = min(links, tuning.MOST_BORDERS_PER_UNIT * n)
    if squares.has_centroids:
        noise, total = _noise_of_points(squares.points, mass, labels)
    else:
        noise, total = _noise_of_distances(squares, mass, labels)
    # Rounded, so that a change of units cannot alter the search through the last digits.
    return float(f"{noise / total * links / n:.3g}") if noise > 0 else 0.0


def _noise_of_points(points: Floats, mass: Floats, labels: Ints) -> tuple[float, float]:
    """tr(W²) / tr(W), and the total variance."""
    centred = points - np.average(points, 0, mass)
    centred /= np.abs(centred).max(initial=0.0) or 1.0  # so that fourth powers stay in range
    sizes, residuals = np.bincount(labels, mass), centred.copy()
    for column in residuals.T:
        column -= (np.bincount(labels, mass * column) / sizes)[labels]
    within = residuals.T * mass @ residuals / len(labels)
    total = np.mean(mass * np.square(centred).sum(axis=1))
    return _ratio(np.square(within).sum(), within.trace()), total


def _noise_of_distances(squares: Space, mass: Floats, labels: Ints) -> tuple[float, float]:
    """The same for any metric, from the inner products that its distances imply (Gower 1966)."""
    sample = np.random.default_rng(0).permutation(len(labels))[: tuning.NOISE_SAMPLE]
    n, mass = len(sample), mass[sample] / mass[sample].mean()
    distances = square_matrix(squares.among(sample))
    distances /= distances.max() or 1.0
    member = labels[sample, None] == np.unique(labels[sample])
    shares = member.T * mass / (mass @ member)[:, None]
    products = -distances / 2
    for _ in range(2):  # Centre the rows, and then the columns, on each region.
        products = (products - member @ (shares @ products)).T
    products *= np.sqrt(np.outer(mass, mass))
    total = mass @ distances @ mass / (2 * n * n)
    return _ratio(np.square(products).sum() / n, products.trace()), total


def _ratio(squares: float, trace: float) -> float:
    return float(squares / trace) if trace > tuning.ROUNDING else 0.0
