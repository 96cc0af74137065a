"""The largest distance within any region: the first criterion of Ferligoj and Batagelj (1982)."""

import numpy as np

from contigua._search.criteria import Criterion, Units
from contigua._search.terms.diameter import Diameter
from contigua._search.terms.term import as_matrix


def _widest_pair(units: Units) -> Diameter:
    space = as_matrix(units.dissimilarity.space, "diameter")
    # Repeating a row changes nothing, but leaving it out does.
    if not (counts := units.dissimilarity.mass > 0).all():
        space = space._replace(points=space.points * np.outer(counts, counts))
    return Diameter(space, np.ones(len(space.points)))


CRITERION = Criterion(
    _widest_pair,
    needs="columns",
    aim="Make even the two most different units of any region {alike}.",
    quantity="largest difference within a region",
)
