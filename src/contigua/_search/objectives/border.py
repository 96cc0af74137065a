"""The number of cut links, the usual measure of compact districts (Validi and Buchanan 2022).

The regions themselves cost nothing, and each cut link costs 1. The space places the units in the
graph, only so that splits and merges propose compact regions.
"""

import numpy as np

from contigua._arrays.compiled import Floats, Ints
from contigua._arrays.space import Dissimilarity
from contigua._search.objectives.centroid_squares import CentroidSquares
from contigua._search.objectives.objective import Objective, Statistics


class Borders(CentroidSquares):
    link_cost = 1.0

    def statistics(self, labels: Ints, k: int) -> Statistics:
        """Those of a sum of squares with no columns, whose kernels are compiled already."""
        nowhere = self.space._replace(points=np.empty((len(labels), 0)))
        return CentroidSquares(nowhere, self.mass).statistics(labels, k)

    def costs(self, labels: Ints, k: int) -> Floats:
        return np.zeros(k)


def build(dissimilarity: Dissimilarity) -> Objective:
    return Borders(dissimilarity.squares, dissimilarity.mass)
