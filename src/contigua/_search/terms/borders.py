"""The number of cut links, the usual measure of compact districts (Validi and Buchanan 2022)."""

import numpy as np

from contigua._arrays.space import SQUARES, Space
from contigua._search.terms.centroid_squares import CentroidSquares


class Borders(CentroidSquares):
    """With no columns the regions cost nothing, and the kernels are those of a sum of squares."""

    link_cost = 1.0

    @classmethod
    def of(cls, units: int) -> "Borders":
        return cls(Space(np.empty((units, 0)), SQUARES, 1.0), np.ones(units))
