"""Any labels on a problem, and the figures of their regions."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import geopandas as gpd
import numpy as np

from contigua._base.background import wait_for
from contigua._base.errors import InputError
from contigua._problem.labels import DROPPED, piece_counts
from contigua._problem.problem import Problem
from contigua._problem.shapes import are_polygons
from contigua._problem.territories.roster import by_entry
from contigua._problem.values.scaling import moments
from contigua._result.areas import areas_of
from contigua._result.bands import Band, bands_of
from contigua._result.outlines import dissolve
from contigua._result.pairs import PairMeasures, pair_measures
from contigua._result.trips import Trips
from contigua._search.pair_measures import sums_of_squares


class Given(NamedTuple):
    """What only a reviewed plan has."""

    whole: Problem  # also with the units that have no region
    entries: np.ndarray  # each region's in the roster, or FREE
    max_splits: int | None
    max_moved: float | None


@dataclass(frozen=True, eq=False)
class Partition:
    problem: Problem
    labels: np.ndarray  # per unit, 0..k-1
    names: tuple[str, ...] | None = None
    old: np.ndarray | None = None  # by region, the one of `previous` that it continues, or FREE
    reviewed: Given | None = None

    @property
    def whole(self) -> Problem:
        """The problem on all units that should have a region."""
        return self.reviewed.whole if self.reviewed else self.problem

    @property
    def entries(self) -> np.ndarray:
        """Each region's place in the roster, or FREE."""
        return self.reviewed.entries if self.reviewed else np.arange(self.k)

    @cached_property
    def splits(self) -> int | None:
        return self.problem.splits(self.labels)

    @cached_property
    def moves(self) -> np.ndarray:
        """Flags for the units that have left their old region."""
        if (previous := self.problem.previous) is None or self.old is None:
            return np.zeros(len(self.labels), bool)
        return previous.moves(self.labels, self.old)

    @property
    def moved(self) -> float | None:
        """A share of the whole map, whether or not every unit has a region yet."""
        whole, ours = self.whole.previous, self.problem.previous
        return whole.share_of(ours.weights[self.moves]) if whole and ours else None

    @cached_property
    def trips(self) -> Trips | None:
        if self.problem.sites is None:
            return None
        return Trips.of(self.problem, self.entries[self.labels])

    @cached_property
    def row_labels(self) -> np.ndarray:
        return self.problem.by_row(self.labels, DROPPED)

    @cached_property
    def unassigned(self) -> np.ndarray:
        """The rows that should have a region, and have none."""
        return np.setdiff1d(self.whole.order, self.problem.order)

    @cached_property
    def sizes(self) -> np.ndarray:
        return np.bincount(self.labels)

    @property
    def k(self) -> int:
        return len(self.sizes)

    @cached_property
    def weighty(self) -> np.ndarray:
        """The units whose weight is above 0. The values of the others count nowhere."""
        return np.flatnonzero(self.problem.dissimilarity.mass)

    @cached_property
    def within(self) -> np.ndarray:
        return sums_of_squares(self.problem.dissimilarity, self.labels, self.k)

    @cached_property
    def total(self) -> float:
        return float(sums_of_squares(self.problem.dissimilarity, self.labels * 0, 1)[0])

    @property
    def r2(self) -> float:
        """0 where there is no variation to explain, and NaN where there are no columns."""
        if not self.problem.has_values:
            return np.nan
        return float(1 - self.within.sum() / self.total) if self.total > 0 else 0.0

    @property
    def pseudo_f(self) -> float:
        n, k, within = len(self.weighty), self.k, self.within.sum()
        if not 1 < k < n or self.total == 0:
            return np.nan
        return float((self.total - within) / (k - 1) / (within / (n - k))) if within else np.inf

    def sums(self, values: np.ndarray) -> np.ndarray:
        by_column = np.array([np.bincount(self.labels, column) for column in values.T])
        return by_column.reshape(-1, self.k).T

    @cached_property
    def means(self) -> np.ndarray:
        """Per region and column, in the user's units."""
        return self.means_of(self.problem.values)

    def means_of(self, values: np.ndarray) -> np.ndarray:
        """NaN for a region that has no weight."""
        masses = np.where(self.masses > 0, self.masses, np.nan)
        return self.sums(values * self.problem.dissimilarity.mass[:, None]) / masses[:, None]

    @cached_property
    def masses(self) -> np.ndarray:
        """The regions' sizes, with each row counted by its weight."""
        return np.bincount(self.labels, self.problem.dissimilarity.mass)

    @cached_property
    def commonest(self) -> dict[Any, tuple[list[str], np.ndarray]]:
        """By column of categories: each region's commonest, and its share there."""
        found = {}
        for one in self.problem.attributes:
            if one.categories is not None:
                shares = self.means_of(one.values)
                names = np.array(one.categories, object)[shares.round(9).argmax(axis=1)]
                found[one.name] = np.where(self.masses, names, "").tolist(), shares.max(axis=1)
        return found

    @cached_property
    def bands(self) -> list[Band]:
        return bands_of(self.whole, self.entries, self.sums(self.problem.loads))

    @cached_property
    def bounded_totals(self) -> dict[Any, np.ndarray]:
        """Each bounded column's sum per region."""
        return {band.column: band.totals for band in self.bands if band.column is not None}

    @cached_property
    def deviations(self) -> dict[Any, np.ndarray]:
        """By balanced column."""
        return {band.column: band.deviations for band in self.bands if band.deviations is not None}

    @cached_property
    def capacities(self) -> dict[Any, np.ndarray]:
        """By column that has a ceiling, if there are sites."""
        bands = self.bands if self.problem.sites else []
        return {band.column: band.capacities for band in bands if band.capacities is not None}

    @cached_property
    def seats(self) -> np.ndarray | None:
        if (roster := self.problem.roster) is None or roster.seats is None:
            return None
        return by_entry(self.entries, roster.seats, np.nan)

    @cached_property
    def reaches(self) -> np.ndarray:
        """Each region's mean ground distance from a unit to its centre."""
        places = self.problem.places
        trips = np.linalg.norm(places - self.means_of(places)[self.labels], axis=1)
        return np.nan_to_num(self.means_of(trips[:, None])[:, 0])

    @property
    def mean_reach(self) -> float:
        return float(np.average(self.reaches, weights=self.masses))

    @cached_property
    def profiles(self) -> np.ndarray:
        """The means, in standard deviations from the map's mean."""
        values = self.problem.values
        mean, spread = moments(values, self.problem.dissimilarity.weights)
        varies = np.ptp(values[self.weighty], axis=0) * spread > 0
        return np.nan_to_num((self.means - mean) / np.where(varies, spread, np.inf))

    @property
    def goes_by_names(self) -> bool:
        """Whether the regions had their names before they had numbers."""
        roster = self.problem.roster
        return bool(self.reviewed or self.problem.previous or (roster and roster.names))

    @property
    def tags(self) -> list[str]:
        """The least that tells a region on a map: its own name, or else its number."""
        return list(self.names if self.goes_by_names and self.names else map(str, range(self.k)))

    @property
    def titles(self) -> list[str]:
        """Each region's tag, with its name if that says more."""
        pairs = zip(self.tags, self.names or self.tags, strict=True)
        return [name if name == tag else f"{tag} {name}" for tag, name in pairs]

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

    def areas(self) -> gpd.GeoSeries:
        """The regions as polygons: their outlines, or the ground around points and lines."""
        geometry = self.problem.rows.geometry
        if geometry is None or are_polygons(geometry.to_numpy()):
            return self.outlines.copy()
        units = geometry.iloc[self.problem.order]
        ground = wait_for("Drawing the areas", lambda: areas_of(units, self.labels, self.k))
        return ground.rename_axis("region")

    @cached_property
    def pieces(self) -> np.ndarray:
        """Per region, the groups of units that hang together by shared borders."""
        links = (
            wait_for("Finding shared borders", lambda: self.problem.ground)
            or self.problem.adjacency
        )
        return np.ones(self.k, np.int64) if links is None else piece_counts(links, self.labels)

    @cached_property
    def usual_pair_measures(self) -> PairMeasures:
        """Kept, since they cost the square of the map and one run may ask several times."""
        return pair_measures(self.problem, self.labels)
