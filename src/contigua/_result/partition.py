"""Any labels on a problem, and what can be said about them."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from contigua._base.background import wait_for
from contigua._base.errors import InputError
from contigua._problem.labels import broken_regions, given_labels
from contigua._problem.problem import Problem
from contigua._result.outlines import dissolve, polsby_popper
from contigua._result.pair_measures import extents_of, sums_of_squares

EXACT_PAIRS_LIMIT = 20_000  # units; above it, pair measures take a sample
SAMPLE = 5_000
_NOTABLE = 0.5  # standard deviations from the map's mean


@dataclass(frozen=True, eq=False)
class Measures:
    """How good a set of regions is. Distances and squares are those of the chosen metric.

    Attributes
    ----------
    total_ss, within_ss, between_ss : float
        Sums of squares. `within_ss` is the third criterion of the 1982 paper's Table 1.
    r2 : float
        `between_ss` over `total_ss`.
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
        The largest distance within a region: the first criterion of Table 1.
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


@dataclass(frozen=True, eq=False)
class Partition:
    problem: Problem
    labels: np.ndarray  # per unit, 0..k-1
    names: tuple[str, ...] | None = None

    @cached_property
    def sizes(self) -> np.ndarray:
        return np.bincount(self.labels)

    @property
    def k(self) -> int:
        return len(self.sizes)

    @cached_property
    def within(self) -> np.ndarray:
        return sums_of_squares(self.problem.dissimilarity.squares, self.labels, self.k)

    @cached_property
    def total(self) -> float:
        return float(sums_of_squares(self.problem.dissimilarity.squares, self.labels * 0, 1)[0])

    @property
    def r2(self) -> float:
        """0 where there is no variation to explain."""
        return float(1 - self.within.sum() / self.total) if self.total > 0 else 0.0

    @property
    def pseudo_f(self) -> float:
        n, k, within = len(self.labels), self.k, self.within.sum()
        if k in (1, n) or self.total == 0:
            return np.nan
        return float((self.total - within) / (k - 1) / (within / (n - k))) if within else np.inf

    def sums(self, values: np.ndarray) -> np.ndarray:
        return (
            np.array([np.bincount(self.labels, column) for column in values.T])
            .reshape(-1, self.k)
            .T
        )

    @cached_property
    def bounded_totals(self) -> dict[Any, np.ndarray]:
        """Each bounded column's sum per region."""
        totals = zip(self.problem.bounds, self.sums(self.problem.limits.load).T, strict=True)
        return {bound.column: sums for bound, sums in totals if bound.column is not None}

    @cached_property
    def means(self) -> np.ndarray:
        """Per region and column, in the user's units."""
        return self.sums(self.problem.values) / self.sizes[:, None]

    @cached_property
    def profiles(self) -> np.ndarray:
        """The means, in standard deviations from the map's mean."""
        values = self.problem.values
        spread = np.where(np.ptp(values, axis=0) > 0, values.std(axis=0), np.inf)
        return (self.means - values.mean(axis=0)) / spread

    @cached_property
    def descriptions(self) -> list[str]:
        """One line on what sets each region apart."""
        names = [str(name) for name in self.problem.columns]
        return [_describe(names, scores) for scores in self.profiles]

    @property
    def titles(self) -> list[str]:
        """Each region's number, with its name if it has one."""
        names = self.names or [str(region) for region in range(self.k)]
        return [name if name == str(at) else f"{at} {name}" for at, name in enumerate(names)]

    @cached_property
    def outlines(self) -> gpd.GeoSeries:
        geometry = self.problem.rows.geometry
        if geometry is None:
            raise InputError(
                "The data have no shapes. Pass a GeoDataFrame to get regions and maps."
            )
        shapes = geometry.to_numpy()[self.problem.order]
        merged = wait_for("Dissolving the regions", lambda: dissolve(shapes, self.labels, self.k))
        return gpd.GeoSeries(merged, crs=geometry.crs).rename_axis("region")

    @cached_property
    def pieces(self) -> np.ndarray:
        """Per region, the groups of units that hang together by shared borders."""
        links = (
            wait_for("Finding shared borders", lambda: self.problem.ground)
            or self.problem.adjacency
        )
        if links is None:
            return np.ones(self.k, np.int64)
        first = np.unique(links.inside(self.labels).pieces(), return_index=True)[1]
        return np.bincount(self.labels[first], minlength=self.k)

    def summary(self) -> pd.DataFrame:
        problem = self.problem
        table: dict[str, Any] = {"region_name": self.names} if self.names else {}
        table["size"] = self.sizes
        table |= {f"{name}_total": sums for name, sums in self.bounded_totals.items()}
        for name, means, sums in zip(
            problem.columns, self.means.T, self.sums(problem.values).T, strict=True
        ):
            table[f"{name}_total"], table[f"{name}_mean"] = sums, means
        return pd.DataFrame(table).rename_axis("region")

    def pair_measures(self, exact_limit: float) -> tuple[pd.DataFrame, float, int | None]:
        """Return the measures per region, the mean silhouette, and the sample's size if any."""
        space, labels = self.problem.dissimilarity.space, self.labels
        sampled = len(labels) > exact_limit
        if sampled:
            units = np.random.default_rng(0).choice(len(labels), SAMPLE, replace=False)
            space, labels = space.among(units), labels[units]
        table = pd.DataFrame(extents_of(space, labels, self.k)._asdict()).replace(np.inf, np.nan)
        if sampled:
            table[["diameter", "separation", "spanning_tree"]] = np.nan
        silhouette = float(table["silhouette"].sum(skipna=False) / len(labels))
        table["silhouette"] /= np.bincount(labels, minlength=self.k)
        return table, silhouette, SAMPLE if sampled else None

    @cached_property
    def _usual_pair_measures(self) -> tuple[pd.DataFrame, float, int | None]:
        """Kept, since they cost the square of the map and one run may ask several times."""
        return self.pair_measures(EXACT_PAIRS_LIMIT)

    def measures(self, against: Any = None, exact: bool = False) -> Measures:
        problem, labels = self.problem, self.labels
        rand = None
        if against is not None:
            from sklearn.metrics import adjusted_rand_score  # slow to import

            rand = float(adjusted_rand_score(given_labels(problem, against, "against")[0], labels))
        pairs, silhouette, sample = (
            self.pair_measures(np.inf) if exact else self._usual_pair_measures
        )
        table = pd.DataFrame({"size": self.sizes, "within_ss": self.within}).join(pairs)
        table["connected"] = ~table.index.isin(broken_regions(problem, labels))
        has_shapes = problem.rows.geometry is not None
        table["compactness"] = polsby_popper(self.outlines) if has_shapes else np.nan
        table["pieces"] = self.pieces
        explained = self.sizes @ self.profiles**2 / len(labels)
        return Measures(
            total_ss=self.total,
            within_ss=float(self.within.sum()),
            between_ss=float(self.total - self.within.sum()),
            r2=self.r2,
            pseudo_f=self.pseudo_f,
            silhouette=silhouette,
            sample_size=sample,
            diameter=float(table["diameter"].max()),
            spanning_tree=float(table["spanning_tree"].sum(skipna=False)),
            separation=float(table["separation"].min()),
            cut_links=problem.adjacency and problem.adjacency.cut_links(labels),
            adjusted_rand=rand,
            r2_by_column=pd.Series(explained, index=problem.columns, name="r2"),
            by_region=table.drop(columns="spanning_tree").rename_axis("region"),
        )


def _describe(names: list[str], scores: np.ndarray) -> str:
    notable = [
        at for at in np.argsort(-np.abs(scores), kind="stable")[:3] if abs(scores[at]) >= _NOTABLE
    ]
    phrases = [
        ("very " if abs(scores[at]) >= 3 * _NOTABLE else "")
        + f"{'high' if scores[at] > 0 else 'low'} {names[at]}"
        for at in notable
    ]
    line = ", ".join(phrases) or ("near the mean in every column" if names else "")
    return line[:1].upper() + line[1:]
