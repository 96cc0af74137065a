"""Random starts, as users ask for them."""

from dataclasses import dataclass
from typing import Literal

from contigua._base.errors import require_choice, require_number

START_WORDS = ("tree", "random")


@dataclass(frozen=True)
class RandomStart:
    """A way to draw the first regions at random, for ``init``.

    Parameters
    ----------
    method : {"merge", "seeds"}
        Merge random neighbouring clusters until k are left; or draw k units, and add the others
        one by one to a random cluster that they touch.
    weight : {None, "size", "links", "neighbours"}
        What the chance of choosing a cluster depends on: nothing, its number of units, its
        links to other clusters, or its number of different neighbouring clusters.
    power : float
        The chance is proportional to the weight to this power. Below 0 evens out the regions.

    References
    ----------
    Ferligoj, A. and Batagelj, V. (1982). Clustering with relational constraint. Psychometrika
    47(4), 413-426.

    Examples
    --------
    >>> start = contigua.RandomStart("seeds", weight="size")
    >>> result = contigua.regionalize(georgia, 4, columns=["PctPov"], init=start, effort="cludia")
    >>> result.objective < result.initial_objective
    True
    """

    method: Literal["merge", "seeds"] = "merge"
    weight: Literal["size", "links", "neighbours"] | None = None
    power: float = -1.0

    def __post_init__(self) -> None:
        require_choice("method", self.method, ("merge", "seeds"))
        require_choice("weight", self.weight, (None, "size", "links", "neighbours"))
        require_number("power", self.power)
