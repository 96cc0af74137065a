"""The measures of a set of regions, as users get them."""

from dataclasses import dataclass, field

import pandas as pd


@dataclass(frozen=True, eq=False)
class Measures:
    """How good a set of regions is. Distances and squares are those of the chosen metric.

    Attributes
    ----------
    total_ss, within_ss, between_ss : float
        Sums of squares. `within_ss` is the third criterion of Table 1 in Ferligoj and
        Batagelj (1982).
    r2 : float
        `between_ss` over `total_ss`; NaN for regions that were made with no columns.
    r2_by_column : pandas.Series
        The same for each column alone.
    pseudo_f : float
        The Calinski-Harabasz index.
    silhouette : float
        The mean silhouette width.
    sample_size : int or None
        The number of units behind `silhouette`, if it was taken on a sample. Then `diameter`,
        `separation` and `spanning_tree` are NaN.
    diameter : float
        The largest distance within a region: the first criterion of that table.
    spanning_tree : float
        The summed lengths of the regions' minimal spanning trees: its second criterion.
    separation : float
        The least distance between units of different regions.
    cut_links : int or None
        The number of neighbour pairs that lie in different regions.
    adjusted_rand : float or None
        The agreement with the labels given as `against`.
    by_region : pandas.DataFrame
        Per region: size, within_ss, diameter, separation, silhouette, whether it is connected,
        compactness (Polsby-Popper: 1 for a disc), and its pieces on the ground: the groups of its
        units that hang together by shared borders. Without polygons, the links stand for those.
    """

    total_ss: float
    within_ss: float
    between_ss: float
    r2: float
    pseudo_f: float
    silhouette: float
    sample_size: int | None
    diameter: float
    spanning_tree: float
    separation: float
    cut_links: int | None
    adjusted_rand: float | None
    r2_by_column: pd.Series = field(repr=False)
    by_region: pd.DataFrame = field(repr=False)
