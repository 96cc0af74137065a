"""The regions' shapes."""

from contextlib import suppress

import geopandas as gpd
import numpy as np
import pyproj
import shapely

from contigua._problem.problem import Problem
from contigua._problem.shapes import are_polygons, blank, in_degrees, repaired
from contigua._search.criteria.polsby_popper import Jaggedness


def dissolve(shapes: np.ndarray, labels: np.ndarray, k: int) -> np.ndarray:
    """One shape for each of the labels 0..k-1."""
    order = np.argsort(labels, kind="stable")
    order = order[~blank(shapes[order])]
    first = np.searchsorted(labels[order], np.arange(k + 1))
    valid = repaired(shapes[order])[0]
    return np.array([_union(valid[first[at] : first[at + 1]]) for at in range(k)], object)


def _union(shapes: np.ndarray) -> shapely.Geometry:
    # Polygons that fit exactly, as on most maps, can be merged ten times faster.
    if len(shapes) > 50 and np.isin(shapely.get_type_id(shapes), (3, 6)).all():
        with suppress(shapely.errors.GEOSException):
            merged = shapely.coverage_union_all(shapes)
            if merged.is_valid:
                return merged
    return shapely.union_all(shapes)


def polsby_popper(problem: Problem, labels: np.ndarray, k: int) -> np.ndarray:
    """4π area / perimeter²: 1 for a disc, near 0 for a frayed shape; NaN without an area.

    A dissolved shape would count the hairline gaps between its units as perimeter.
    """
    geometry = problem.rows.geometry
    if geometry is None or not are_polygons(geometry.to_numpy()[problem.order]):
        return np.full(k, np.nan)
    outlines = problem.outlines
    shapes = Jaggedness(outlines.areas, outlines.perimeters, outlines.shared)
    inverses = shapes.costs(labels.astype(np.int32), k)
    return 1 / np.where(inverses > 0, inverses, np.nan)


def reock(outlines: gpd.GeoSeries) -> np.ndarray:
    """The share of its smallest enclosing circle that a shape fills; NaN without an area."""
    shapes = outlines.to_numpy().copy()
    if in_degrees(outlines):
        for at in np.flatnonzero(shapely.area(shapes) > 0):
            east, north = shapely.get_coordinates(shapes[at].representative_point())[0]
            flat = pyproj.Proj(proj="laea", lon_0=east, lat_0=np.clip(north, -90, 90))
            shapes[at] = shapely.transform(shapes[at], flat, interleaved=False)
    area = shapely.area(shapes)
    return area / np.where(area > 0, np.pi * shapely.minimum_bounding_radius(shapes) ** 2, np.nan)
