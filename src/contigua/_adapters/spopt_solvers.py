"""Solvers in the shape of spopt's."""

from typing import TYPE_CHECKING, Any, Self

import pandas as pd

from contigua._api.find_regions import regionalize
from contigua._api.regions_result import Regionalization
from contigua._options.declarations import Count, Scale
from contigua._problem.bounds import with_floor
from contigua._problem.neighbours.given_weights import by_position

if TYPE_CHECKING:
    from libpysal.graph import Graph
    from libpysal.weights import W

_SPOPT_TUNING = ("top_n", "max_iterations_construction", "max_iterations_sa", "verbose", "policy")


class Cludia:
    """`regionalize` in the place of spopt's WardSpatial, Skater, AZP or RegionKMeansHeuristic.

    Parameters
    ----------
    gdf : GeoDataFrame
        The units.
    w : libpysal W or Graph
        Their neighbours. Ids 0..n-1 in order are row positions, as in spopt; others are the index.
    attrs_name : list of str
        The columns.
    n_clusters : int
        The number of regions.
    scale : str, optional
        As in `regionalize`; but like spopt, by default take the columns as they are.
    random_state : int, optional
        spopt's name for `seed`.
    **options
        Any other option of `regionalize`.

    Attributes
    ----------
    labels_ : numpy.ndarray
        After `solve`: each row's region.
    result_ : Regionalization
        After `solve`: the whole result.

    Examples
    --------
    >>> model = contigua.Cludia(georgia, contigua.contiguity(georgia), ["PctPov", "PctEld"], 5)
    >>> len(set(model.solve().labels_))
    5
    """

    def __init__(
        self,
        gdf: pd.DataFrame,
        w: "W | Graph | str",
        attrs_name: list[str],
        n_clusters: int = 5,
        *,
        scale: Scale = None,
        random_state: int | None = None,
        **options: Any,
    ) -> None:
        self.gdf, self.w, self.attrs_name, self.n_clusters = gdf, w, attrs_name, n_clusters
        self._options = {"scale": scale, "seed": random_state or 0, **options}

    def solve(self) -> Self:
        """Find the regions, and set `labels_` and `result_`.

        Returns
        -------
        Cludia
            This solver.

        Examples
        --------
        >>> model = contigua.Cludia(georgia, "rook", ["PctPov"], 3, effort="none").solve()
        """
        self.result_ = _solved(self, self.n_clusters)
        self.labels_ = self.result_.labels.to_numpy(copy=True)
        return self


class MaxP:
    """`regionalize` with ``k="max"``, in the place of spopt's MaxPHeuristic.

    Parameters
    ----------
    gdf : GeoDataFrame
        The units.
    w : libpysal W or Graph
        Their neighbours. Ids 0..n-1 in order are row positions, as in spopt; others are the index.
    attrs_name : list of str
        The columns in which regions should be alike.
    threshold_name : str
        The column of which every region needs a least total.
    threshold : float
        That total.
    *tuning
        spopt's `top_n` and the like. Here and as keywords they are accepted, and have no effect.
    scale : str, optional
        As in `regionalize`; but like spopt, by default take the columns as they are.
    **options
        Any other option of `regionalize`.

    Attributes
    ----------
    labels_ : numpy.ndarray
        After `solve`: each row's region, counted from 0.
    p : int
        After `solve`: the number of regions.
    result_ : Regionalization
        After `solve`: the whole result.

    References
    ----------
    Duque, J. C., Anselin, L. and Rey, S. J. (2012). The max-p-regions problem. Journal of Regional
    Science.

    Examples
    --------
    >>> model = contigua.MaxP(georgia, contigua.contiguity(georgia), ["PctPov"], "TotPop90", 2e6)
    >>> model.solve().p
    3
    """

    def __init__(
        self,
        gdf: pd.DataFrame,
        w: "W | Graph | str",
        attrs_name: list[str],
        threshold_name: str,
        threshold: float,
        *tuning: object,
        scale: Scale = None,
        **options: Any,
    ) -> None:
        self.gdf, self.w, self.attrs_name = gdf, w, attrs_name
        self.threshold_name, self.threshold = threshold_name, threshold
        self._options: dict[str, Any] = {
            name: value for name, value in options.items() if name not in _SPOPT_TUNING
        } | {"scale": scale}

    def solve(self) -> Self:
        """Find the regions, and set `labels_`, `p` and `result_`.

        Returns
        -------
        MaxP
            This solver.

        Examples
        --------
        >>> model = contigua.MaxP(georgia, "rook", ["PctPov"], "TotPop90", 3e6).solve()
        """
        bounds = with_floor(
            self.gdf, self._options.get("bounds"), self.threshold_name, self.threshold
        )
        self.result_ = _solved(self, "max", bounds=bounds)
        self.labels_, self.p = self.result_.labels.to_numpy(copy=True), self.result_.k
        return self


def _solved(solver: Cludia | MaxP, k: Count, **more: Any) -> Regionalization:
    options = solver._options | more
    weights = solver.w if "id" in options else by_position(solver.w, len(solver.gdf))
    return regionalize(solver.gdf, k, columns=solver.attrs_name, weights=weights, **options)
