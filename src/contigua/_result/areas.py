"""The ground around points and lines, shared out among their regions: Thiessen polygons."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree, Voronoi

from contigua._problem.shapes import blank, in_degrees, spacing_of
from contigua._result.outlines import dissolve

_MARGIN = 0.5  # of the usual distance between places, by which the ground passes the outermost
_LEAST_MARGIN = 0.005  # of the extent
_STEPS_PER_LINE, _MOST_STEPS = 16, 150_000  # along lines, whose steps stand in for them
_FINEST = 1e-6  # of the extent; the triangulation cannot tell nearer places apart
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))
_TURNS = np.array([(-360, 0), (0, 0), (360, 0)])
_POLE = 89.99  # Mercator's projection has no room for the pole itself.
_LONGEST_EDGE = 0.1  # degrees; so short an edge is as straight in one projection as in the other


def areas_of(geometry: gpd.GeoSeries, labels: np.ndarray, k: int) -> gpd.GeoSeries:
    """In the layer's own coordinates, and for degrees in its own range of longitudes."""
    shapes = shapely.force_2d(geometry.to_numpy())
    if not in_degrees(geometry):
        return gpd.GeoSeries(areas_around(shapes, labels, k, False), crs=geometry.crs)
    longitudes = np.unique(shapely.get_coordinates(shapes)[:, 0])
    gaps = np.diff(longitudes, prepend=longitudes[-1] - 360)
    first, west = longitudes[gaps.argmax()], 0 if longitudes[-1] > 180 else -180
    shapes = shapely.transform(shapes, lambda xy: xy + (xy[:, :1] < first) * (360, 0))
    areas = areas_around(shapes, labels, k, True)
    bounds = shapely.total_bounds(areas)
    if bounds[0] < west or bounds[2] > west + 360:
        world = shapely.box(west, -90, west + 360, 90)
        turned = [shapely.transform(areas, lambda xy, by=by: xy + by) for by in _TURNS]
        inside = np.ravel(shapely.intersection(turned, world))
        parts, owner = shapely.get_parts(inside, return_index=True)
        flat = shapely.area(parts) > 0
        areas = dissolve(parts[flat], owner[flat] % k, k)
    return gpd.GeoSeries(areas, crs=geometry.crs)


def areas_around(shapes: np.ndarray, labels: np.ndarray, k: int, on_globe: bool) -> np.ndarray:
    """For each label, the ground that is nearest to its shapes, within the convex hull of all.

    Shapes with the label -1 are passed over. Longitudes must not leap at the antimeridian.
    """
    used = (labels >= 0) & ~blank(shapes)
    shapes = shapely.transform(shapes[used], _to_mercator) if on_globe else shapes[used]
    hull = shapely.convex_hull(shapely.geometrycollections(shapes))
    low, high = np.reshape(hull.bounds, (2, 2))
    centre, extent = (low + high) / 2, (high - low).max() or (1e-4 if on_globe else 1.0)
    places, owners = _places_along(shapes)
    spacing = spacing_of(shapely.get_coordinates(shapely.centroid(shapes)))
    margin = np.clip(_MARGIN * spacing, _LEAST_MARGIN * extent, extent / 4)
    sites, labels = _apart((places - centre) / extent, labels[used][owners])
    rim = hull.buffer(margin, quad_segs=4)
    if on_globe:  # The ground must not reach round the globe, and lie on itself.
        rim = shapely.clip_by_rect(rim, centre[0] - 180, -1e4, centre[0] + 180, 1e4)
    borders = shapely.linestrings(_borders(sites, labels) * extent + centre)
    lines = np.append(borders, rim.boundary)
    if on_globe:
        lines = shapely.segmentize(lines, _LONGEST_EDGE)
    # Cutting the ground along its borders leaves no gap or overlap, whatever the rounding.
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all(lines)]))
    inner = shapely.get_coordinates(shapely.point_on_surface(faces))
    inside = shapely.contains_xy(rim, inner)
    nearest = KDTree(sites).query((inner[inside] - centre) / extent)[1]
    faces = shapely.transform(faces[inside], _to_degrees) if on_globe else faces[inside]
    return dissolve(faces, labels[nearest], k)


def _places_along(shapes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The points, and even steps along the lines; each with the position of its shape."""
    parts, owners = shapely.get_parts(shapes, return_index=True)
    parts = np.where(shapely.get_dimensions(parts) == 2, shapely.boundary(parts), parts)
    lengths = shapely.length(parts)
    places, part = shapely.get_coordinates(parts[lengths == 0], return_index=True)
    if len(lines := np.flatnonzero(lengths)) == 0:
        return places, owners[part]
    step = max(np.median(lengths[lines]) / _STEPS_PER_LINE, lengths.sum() / _MOST_STEPS)
    counts = np.ceil(lengths[lines] / step).astype(int) + 1
    line = np.repeat(lines, counts)
    taken = np.arange(len(line)) - np.repeat(counts.cumsum() - counts, counts)
    along = lengths[line] * taken / np.repeat(counts - 1, counts)
    # Lines that meet stop equally short of the junction, so that their border runs through it.
    short = np.minimum(step, lengths[line]) / 10
    steps = shapely.line_interpolate_point(parts[line], along.clip(short, lengths[line] - short))
    return (
        np.vstack((places, shapely.get_coordinates(steps))),
        np.append(owners[lengths == 0][part], owners[line]),
    )


def _apart(places: np.ndarray, labels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """One site for each place and label. Regions that share a place get a wedge of it each."""
    table = pd.DataFrame(np.rint(places / _FINEST)).assign(label=labels)
    order = np.lexsort((*places.T, labels))  # so that the row order decides nothing
    first = order[~table.iloc[order].duplicated().to_numpy()]
    sites, labels = places[first], labels[first]
    shared = table.iloc[first].duplicated([0, 1], keep=False).to_numpy()
    if shared.any():
        middles = pd.DataFrame(sites).groupby(labels).transform("mean").to_numpy()
        east, north = (middles - sites)[shared].T
        # Regions that lie in one direction, or nowhere else, must still part.
        turn = _GOLDEN_ANGLE * labels[shared]
        angles = np.where(
            np.hypot(east, north) > _FINEST, np.arctan2(north, east) + np.sin(turn) / 4, turn
        )
        sites[shared] += 3 * _FINEST * np.column_stack((np.cos(angles), np.sin(angles)))
    return sites, labels


def _borders(sites: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """The ends of the Voronoi edges between different labels, for sites around the origin."""
    corners = 3.0 * np.array([(-1, -1), (-1, 1), (1, -1), (1, 1)])  # They close every cell.
    diagram = Voronoi(np.vstack((sites, corners)))
    sides = np.append(labels, [-1] * len(corners))[diagram.ridge_points]
    between = (sides[:, 0] != sides[:, 1]) & (sides >= 0).all(axis=1)
    return diagram.vertices[np.array(diagram.ridge_vertices)[between]]


def _to_mercator(degrees: np.ndarray) -> np.ndarray:
    """It keeps angles, so the place that is nearest on it is so on the ground, or nearly."""
    north = np.radians(degrees[:, 1].clip(-_POLE, _POLE))
    return np.column_stack((degrees[:, 0], np.degrees(np.arcsinh(np.tan(north)))))


def _to_degrees(mercator: np.ndarray) -> np.ndarray:
    north = np.arctan(np.sinh(np.radians(mercator[:, 1])))
    return np.column_stack((mercator[:, 0], np.degrees(north)))
