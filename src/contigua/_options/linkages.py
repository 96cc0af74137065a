"""The linkages on offer."""

from dataclasses import dataclass
from typing import Literal, get_args

from contigua._base.errors import InputError, require_number

LinkageName = Literal[
    "ward",
    "single",
    "complete",
    "average",
    "weighted",
    "centroid",
    "median",
    "ward_beta",
    "ward_gamma",
]
LINKAGE_NAMES = get_args(LinkageName)
_SLACK = 1e-12  # coefficients such as 1/3 meet a condition only to within rounding


@dataclass(frozen=True)
class BetweenWithin:
    """Joint between-within linkage: Ward's method on distances raised to `alpha`.

    Parameters
    ----------
    alpha : float
        In (0, 2]. With 2 this is Ward's method; lower values resist outliers.

    References
    ----------
    Fernández, A. and Gómez, S. (2008). Solving non-uniqueness in agglomerative hierarchical
    clustering using multidendrograms. Journal of Classification. doi:10.1007/s00357-008-9004-x

    Examples
    --------
    >>> tree = contigua.agglomerate(
    ...     [[0], [1], [5]], weights=None, scale=None, linkage=contigua.BetweenWithin(1)
    ... )
    >>> tree.heights().round(2).tolist()
    [1.0, 5.67]
    """

    alpha: float = 1.0

    def __post_init__(self) -> None:
        if not 0 < require_number("alpha", self.alpha) <= 2:
            raise InputError(f"alpha must be above 0 and at most 2, not {self.alpha!r}.")


@dataclass(frozen=True)
class Flexible:
    """Beta-flexible linkage. It needs a matrix of all distances.

    Parameters
    ----------
    beta : float
        From -1 up to, but not including, 1. With 0 this is average linkage.
    weighted : bool
        Whether the children of a merge count equally, rather than by their sizes.

    References
    ----------
    Fernández, A. and Gómez, S. (2008). Solving non-uniqueness in agglomerative hierarchical
    clustering using multidendrograms. Journal of Classification. doi:10.1007/s00357-008-9004-x

    Examples
    --------
    >>> tree = contigua.agglomerate(
    ...     [[0], [1], [5]], weights=None, scale=None, linkage=contigua.Flexible(-0.25)
    ... )
    >>> tree.heights().tolist()
    [1.0, 5.375]
    """

    beta: float = -0.25
    weighted: bool = False

    def __post_init__(self) -> None:
        if not -1 <= require_number("beta", self.beta) < 1:
            raise InputError(f"beta must be at least -1 and below 1, not {self.beta!r}.")


@dataclass(frozen=True)
class LanceWilliams:
    """Lance and Williams' update with your own coefficients. It merges pairs, on a matrix.

    d(p + q, s) = alpha1 d(p, s) + alpha2 d(q, s) + beta d(p, q) + gamma |d(p, s) - d(q, s)|,
    where p is the older cluster, or the unit that comes first in canonical order.

    Parameters
    ----------
    alpha1, alpha2, beta, gamma : float
        The coefficients.
    squared : bool
        Whether to apply the formula to squared distances, as median linkage does.

    References
    ----------
    Ferligoj, A. and Batagelj, V. (1982). Clustering with relational constraint. Psychometrika
    47(4), 413-426.

    Examples
    --------
    >>> weighted = contigua.LanceWilliams(0.5, 0.5)
    >>> weighted.is_monotone(), weighted.is_monotone(constrained=True)
    (True, False)
    """

    alpha1: float
    alpha2: float
    beta: float = 0.0
    gamma: float = 0.0
    squared: bool = False

    def __post_init__(self) -> None:
        for name in ("alpha1", "alpha2", "beta", "gamma"):
            require_number(name, getattr(self, name))

    def is_monotone(self, *, constrained: bool = False) -> bool:
        """Tell whether these coefficients rule out reversals on any data.

        Parameters
        ----------
        constrained : bool
            Apply the theorem of Ferligoj and Batagelj (1982), for any neighbour relation,
            instead of Batagelj's conditions for ordinary clustering.

        Returns
        -------
        bool
            Whether heights can only rise.

        Examples
        --------
        >>> contigua.LanceWilliams(0.5, 0.5, gamma=0.5).is_monotone(constrained=True)
        True
        """
        both = self.alpha1 + self.alpha2
        least = self.gamma + min(self.alpha1, self.alpha2)
        growth = (min(both, least) if constrained else both) + self.beta
        return min(both, least, growth - 1) >= -_SLACK


Linkage = LinkageName | BetweenWithin | Flexible | LanceWilliams
