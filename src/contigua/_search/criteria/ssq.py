"""The sum of squares within regions: the third criterion of Ferligoj and Batagelj (1982)."""

import numpy as np

from contigua._search.criteria import Criterion, Units
from contigua._search.terms.centroid_squares import CentroidSquares
from contigua._search.terms.pair_squares import PairSquares
from contigua._search.terms.term import Likeness, as_matrix


def squares_within(units: Units) -> Likeness:
    space, mass = units.dissimilarity.squares, units.dissimilarity.mass
    if not space.has_centroids:
        return PairSquares(as_matrix(space, "ssq"), mass)
    # Centred, so that a large offset costs no precision; on the median, for outliers' sake.
    centred = space.points - np.median(space.points, axis=0)
    return CentroidSquares(space._replace(points=centred), mass)


CRITERION = Criterion(
    squares_within,
    needs="columns",
    aim="Make the units of each region {alike}.",
    quantity="variation within regions",
    provable=True,
)
