"""The measures of a set of regions, as users get them."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from contigua._problem.labels import broken_regions, labels_with_gaps
from contigua._problem.values.scaling import moments
from contigua._result.outlines import polsby_popper, reock
from contigua._result.pairs import pair_measures
from contigua._result.partition import Partition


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
        Last is reock: the share of its smallest enclosing circle that the region fills.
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


def measure(partition: Partition, against: Any, exact: bool = False) -> Measures:
    problem, labels = partition.problem, partition.labels
    rand = None
    if against is not None:
        from sklearn.metrics import adjusted_rand_score  # slow to import

        others = labels_with_gaps(problem, against, "against")[0]  # Gaps are one more group.
        rand = float(adjusted_rand_score(others, labels))
    pairs, silhouette, sample = (
        pair_measures(problem, labels, np.inf) if exact else partition.usual_pair_measures
    )
    table = pd.DataFrame({"size": partition.sizes, "within_ss": partition.within}).join(pairs)
    table["connected"] = ~table.index.isin(broken_regions(problem, labels))
    has_shapes = problem.rows.geometry is not None
    table["compactness"] = polsby_popper(problem, labels, partition.k)
    table["pieces"] = partition.pieces
    table["reock"] = reock(partition.outlines) if has_shapes else np.nan
    return Measures(
        total_ss=partition.total,
        within_ss=float(partition.within.sum()),
        between_ss=float(partition.total - partition.within.sum()),
        r2=partition.r2,
        pseudo_f=partition.pseudo_f,
        silhouette=silhouette,
        sample_size=sample,
        diameter=float(table["diameter"].max()),
        spanning_tree=float(table["spanning_tree"].sum(skipna=False)),
        separation=float(table["separation"].min()),
        cut_links=problem.cut_links(labels),
        adjusted_rand=rand,
        r2_by_column=_r2_by_column(partition),
        by_region=table.drop(columns="spanning_tree").rename_axis("region"),
    )


def _r2_by_column(partition: Partition) -> pd.Series:
    explained = {}
    for one in partition.problem.attributes:
        values = one.values / (np.abs(one.values[partition.weighty]).max() or 1.0)
        mean, spread = moments(values, partition.problem.dissimilarity.weights)
        between = partition.masses @ np.nansum(np.square(partition.means_of(values) - mean), axis=1)
        varies = np.ptp(values[partition.weighty], axis=0).any() and spread.any()
        explained[one.name] = (
            between / partition.masses.sum() / np.square(spread).sum() if varies else 0.0
        )
    return pd.Series(explained, dtype=float, name="r2")
