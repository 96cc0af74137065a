"""A solver in the shape of spopt's."""

from typing import TYPE_CHECKING, Any, Self

import pandas as pd

from contigua._api.find_regions import regionalize
from contigua._options.declarations import Scale
from contigua._problem.given_weights import by_position

if TYPE_CHECKING:
    from libpysal.graph import Graph
    from libpysal.weights import W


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
        weights = self.w if "id" in self._options else by_position(self.w, len(self.gdf))
        self.result_ = regionalize(
            self.gdf, self.n_clusters, columns=self.attrs_name, weights=weights, **self._options
        )
        self.labels_ = self.result_.labels.to_numpy(copy=True)
        return self
