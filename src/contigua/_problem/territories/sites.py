"""The sites around which regions are drawn, and the unit that each holds."""

from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import pyproj
import shapely
from scipy.spatial import KDTree

from contigua._base.background import stop_if_cancelled
from contigua._base.errors import InputError
from contigua._base.notices import notify, warn
from contigua._base.wording import cell_text, counted, length, listing
from contigua._files.layers.reading import read_layer
from contigua._files.layers.table_shapes import with_shapes
from contigua._keys.matching import find_column, key_values
from contigua._options.declarations import Settings
from contigua._options.remedies import worded
from contigua._problem import shapes as measure
from contigua._problem.order import canonical_order
from contigua._problem.rows import Rows
from contigua._problem.values.columns import numbers_of

_FAR = 0.2  # of the map's diagonal


@dataclass(frozen=True, eq=False)
class Sites:
    """In the order given. Until `among` is called, the units are all the rows."""

    names: list[str]
    points: gpd.GeoSeries  # in the map's CRS
    units: np.ndarray  # (k,) the unit that each holds; all differ
    places: np.ndarray  # (k, d) in the coordinates of `centres`
    centres: np.ndarray  # (n, d) of the units
    columns: dict[str, np.ndarray]  # those that bounds or seats name, as they name them
    table: pd.DataFrame  # as it was given
    warnings: list[str]

    def among(self, order: np.ndarray) -> "Sites":
        units = pd.Index(order).get_indexer(self.units)
        return replace(self, units=units, centres=self.centres[order])


def read_sites(rows: Rows, kept: np.ndarray, settings: Settings, wanted: list[str]) -> Sites:
    """`wanted` names the columns of the sites that are to be read as numbers."""
    table, geometry = _layer(settings["sites"]), gpd.GeoSeries(rows.geometry)
    names = _names(table, settings["site_id"])
    points = _on_the_map(table.geometry, geometry, names)
    # An order of the map's own settles ties, whatever that of the rows.
    at = canonical_order(rows, kept & ~measure.blank(geometry.to_numpy()), np.empty((len(kept), 0)))
    if len(names) > len(at):
        raise InputError(
            f"There are {len(names):,} sites, but only {counted(len(at), 'unit')}, and each site "
            "holds one. Use fewer sites, or smaller units."
        )
    shapes = geometry.to_numpy()[at]
    both = gpd.GeoSeries(np.append(shapes, points.to_numpy()), crs=geometry.crs)
    centres, places = np.split(measure.ground_centres(both), [len(at)])
    units, gaps = _held_units(_Finder(shapes, centres, points, places), names, rows.names[at])
    by_row = np.full((len(kept), centres.shape[1]), np.nan)
    by_row[at] = centres
    named = Rows(table, settings["site_id"], rows.na_values)
    columns = {
        name: numbers_of(named, [find_column(table, name, "the sites")])[:, 0] for name in wanted
    }
    warnings = _far_sites(names, gaps, centres, measure.length_unit(geometry))
    return Sites(names, points, at[units], places, by_row, columns, table, warnings)


def _layer(given: Any) -> gpd.GeoDataFrame:
    if isinstance(given, str | PathLike):
        try:
            return read_layer(Path(given))
        except InputError as error:
            raise InputError(
                f"The sites need a file of their own, which no other option describes. {error}"
            ) from None
    if not isinstance(given, pd.DataFrame | gpd.GeoSeries) or len(given) == 0:
        raise InputError("sites must be a GeoDataFrame with a row for each site, or a file.")
    table = Rows.of(given).frame
    if measure.geometry_of(table) is None:
        table = with_shapes(table, Path("the table of sites"), any_axes=True)
    if table is None:
        raise InputError("The sites have no shapes, longitude and latitude, or x and y. Add them.")
    return table


def _names(table: pd.DataFrame, key: Any) -> list[str]:
    keys = table.index if key is None else key_values(table, key, "the sites")
    names = pd.Index(["" if pd.isna(one) is True else cell_text(one) for one in keys])
    if len(odd := names[names.duplicated() | (names == "")].unique()):
        raise InputError(
            f"Each site needs a name of its own, and {listing([repr(one) for one in odd])} is "
            f"none. Correct that, or name another column with {worded('site_id')}."
        )
    return names.tolist()


def _on_the_map(shapes: gpd.GeoSeries, geometry: gpd.GeoSeries, names: list[str]) -> gpd.GeoSeries:
    """A point for each site, in the map's CRS."""
    points = gpd.GeoSeries(shapely.point_on_surface(shapes.to_numpy()), names, shapes.crs)
    if shapes.crs is None and geometry.crs is not None:
        notify("The sites have no CRS, so they were taken to be in that of the map.")
    elif shapes.crs is not None and geometry.crs is None:
        warn("The map has no CRS, so it was taken to be in that of the sites.")
    elif shapes.crs != geometry.crs:
        try:
            points = points.to_crs(geometry.crs)
        except pyproj.exceptions.ProjError:
            raise InputError(
                "The sites' CRS cannot be turned into the map's. Correct it."
            ) from None
    xy = shapely.bounds(points.to_numpy())[:, :2]
    if (lost := ~(np.abs(xy) < ((361, 91) if measure.in_degrees(geometry) else np.inf))).any():
        raise InputError(
            f"These sites have no place in the map's CRS: {listing(points.index[lost.any(axis=1)])}"
            ". Check their coordinates, and the CRS of both layers."
        )
    return points.set_crs(geometry.crs, allow_override=True)


class _Finder:
    """Finds the unit that is nearest to a site on the ground."""

    def __init__(
        self, shapes: np.ndarray, centres: np.ndarray, points: gpd.GeoSeries, places: np.ndarray
    ) -> None:
        self.shapes, self.centres, self.points, self.places = shapes, centres, points, places
        self.index, self.free = shapely.STRtree(shapes), np.ones(len(shapes), bool)
        self.guesses = KDTree(centres).query(places)[1]
        north = np.minimum(np.abs(points.y.to_numpy()), 89.0) * measure.in_degrees(points)
        self.stretches = 1.05 / np.cos(np.radians(north))

    def nearest_free(self, site: int) -> tuple[float, float, int]:
        """The distances to its shape and to its centre, and the unit."""
        stop_if_cancelled()
        point, place, guess = self.points.iloc[site], self.places[site], self.guesses[site]
        if not self.free[guess]:
            squares = np.square(self.centres - place).sum(axis=1)
            guess = np.where(self.free, squares, np.inf).argmin()
        reach = self.stretches[site] * point.distance(self.shapes[guess])
        near = np.union1d(self.index.query(point, "dwithin", reach), guess)
        near = near[self.free[near]]
        gaps = measure.gap_lengths(self.points, self.shapes[near], np.array(point))
        away = np.linalg.norm(self.centres[near] - place, axis=1)
        return min(zip(gaps.tolist(), away.tolist(), near.tolist(), strict=True))


def _held_units(
    finder: _Finder, names: list[str], units: pd.Index
) -> tuple[np.ndarray, np.ndarray]:
    """Each site's unit, and its distance from the map. Of two in one unit, the nearer keeps it."""
    gaps, away, held = map(np.array, zip(*map(finder.nearest_free, range(len(names))), strict=True))
    order = np.lexsort((np.array(names), *finder.places.T, away, gaps))
    finder.free[held] = False
    moves = []
    for site in order[pd.Index(held[order]).duplicated()]:
        held[site] = finder.nearest_free(site)[2]
        finder.free[held[site]] = False
        moves.append(f"{names[site]} takes {units[held[site]]}")
    if moves:
        notify(f"A site that shares its unit takes the nearest free one: {listing(moves, 30)}.")
    return held, gaps


def _far_sites(names: list[str], gaps: np.ndarray, centres: np.ndarray, unit: str) -> list[str]:
    limit = max(_FAR * float(np.linalg.norm(np.ptp(centres, axis=0))), measure.spacing_of(centres))
    far = [f"{names[site]} ({length(gaps[site], unit)})" for site in np.flatnonzero(gaps > limit)]
    return [
        f"Found {counted(len(far), 'site')} far outside the map: {listing(far)}. Each holds the "
        "nearest unit all the same. Check the coordinates and the CRS."
    ] * bool(far)
