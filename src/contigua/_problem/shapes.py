"""Geometry made fit for measuring, and lengths in metres where there is a CRS."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
import pyproj
import shapely
from scipy.spatial import KDTree
from scipy.spatial.distance import pdist

from contigua._base.background import in_slices
from contigua._base.errors import InputError
from contigua._base.wording import counted, listing
from contigua._options.remedies import worded

METRES_PER_DEGREE = 111_320.0
PLAIN = 30  # A shape with no more vertices is not worth an index of its edges.
_MOST_STRETCH = 0.01
_SAMPLE = 2000
GLOBE = pyproj.Geod(ellps="WGS84")


def geometry_of(data: object) -> gpd.GeoSeries | None:
    if isinstance(data, gpd.GeoSeries):
        return data
    has_shapes = isinstance(data, gpd.GeoDataFrame) and data.active_geometry_name in data
    return data.geometry if has_shapes else None  # type: ignore[attr-defined]


def blank(shapes: np.ndarray) -> np.ndarray:
    return shapely.is_missing(shapes) | shapely.is_empty(shapes)


def are_polygons(shapes: np.ndarray) -> bool:
    return not blank(shapes).all() and dimension_of(shapes) == 2


def dimension_of(shapes: np.ndarray) -> int | None:
    """0 for points, 1 for lines and 2 for polygons; None for a mixture."""
    dimensions = shapely.get_dimensions(shapes)[~blank(shapes)]
    lowest = int(dimensions.min(initial=2))
    return lowest if (dimensions == lowest).all() else None


def in_degrees(geometry: gpd.GeoSeries) -> bool:
    """Whether these are longitudes and latitudes. GeoJSON claims so even when they are not."""
    if geometry.crs is None or not geometry.crs.is_geographic:
        return False
    west, south, east, north = geometry.total_bounds
    return bool(max(abs(west), abs(east)) <= 361 and max(abs(south), abs(north)) <= 91)


def metres_per_unit(geometry: gpd.GeoSeries) -> float | None:
    """The length of a unit of projected coordinates, if known."""
    if geometry.crs is None or geometry.crs.is_geographic or not geometry.crs.axis_info:
        return None
    return geometry.crs.axis_info[0].unit_conversion_factor


def rough_unit_length(geometry: gpd.GeoSeries) -> float:
    """A unit of the coordinates in `length_unit`; for degrees, as on the equator."""
    return METRES_PER_DEGREE if in_degrees(geometry) else metres_per_unit(geometry) or 1.0


def length_unit(geometry: gpd.GeoSeries) -> str:
    return "m" if in_degrees(geometry) or metres_per_unit(geometry) else "map units"


def ground_centres(geometry: gpd.GeoSeries) -> np.ndarray:
    """The shapes' centres, in `length_unit`; NaN for a row with no shape.

    In degrees, or in a projection that stretches them, they become points in space. Straight lines
    between those know no antimeridian, and are within 0.1% of the way along the ground up to
    1,000 km.
    """
    shapes = geometry.to_numpy()
    if in_degrees(geometry):  # The parts of one shape can lie on both sides of the antimeridian.
        west, _, east, _ = shapely.bounds(shapes).T
        shapes = shapes.copy()
        shapes[east - west > 180] = [
            max(shapely.get_parts(shape), key=shapely.area) for shape in shapes[east - west > 180]
        ]
    centres = shapely.bounds(shapely.centroid(shapes))[:, :2]
    flat = centres * (metres_per_unit(geometry) or 1.0)
    if in_degrees(geometry) or (geometry.crs is not None and geometry.crs.is_projected):
        with suppress(pyproj.exceptions.ProjError):
            degrees = pyproj.Transformer.from_crs(geometry.crs, 4326, always_xy=True)
            to_space = pyproj.Transformer.from_pipeline("+proj=cart +ellps=WGS84")
            east, north = degrees.transform(centres[:, 0], centres[:, 1])
            in_space = np.column_stack(to_space.transform(east, north, np.zeros(len(east))))
            known = ~np.isnan(centres[:, 0])
            if np.isfinite(in_space[known]).all() and not _to_scale(flat[known], in_space[known]):
                return np.where(np.isnan(centres[:, :1]), np.nan, in_space)
    return flat


def on_unit_sphere(degrees: np.ndarray) -> np.ndarray:
    east, north = np.radians(degrees).T
    return np.column_stack(
        (np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north))
    )


@dataclass(frozen=True)
class Ground:
    """Rough lengths for the checks, quickly and whatever a few wild coordinates are."""

    in_degrees: bool
    metres: float | None  # in a unit of projected coordinates

    @classmethod
    def of(cls, geometry: gpd.GeoSeries, coordinates: np.ndarray) -> "Ground":
        usual = gpd.GeoSeries([shapely.Point(np.median(coordinates, axis=0))], crs=geometry.crs)
        return cls(in_degrees(usual), metres_per_unit(geometry))

    @property
    def unit(self) -> str:
        return "m" if self.in_degrees or self.metres else "map units"

    def places(self, coordinates: np.ndarray) -> np.ndarray:
        """On the plane or, for degrees, in space."""
        if not self.in_degrees:
            return coordinates * (self.metres or 1.0)
        return GLOBE.a * on_unit_sphere(coordinates)

    def along(self, straight: float) -> float:
        """The way along the ground between two places that are so far apart."""
        if not self.in_degrees:
            return straight
        return float(2 * GLOBE.a * np.arcsin(min(straight / (2 * GLOBE.a), 1.0)))


def _to_scale(flat: np.ndarray, in_space: np.ndarray) -> bool:
    """Whether the distances among the outermost places are the same on the map as on the ground."""
    across = [flat[:, 0] + turn * flat[:, 1] for turn in (-9, -1, -0.1, 0.1, 1, 9)]
    ends = [pick(values) for values in across if len(values) for pick in (np.argmin, np.argmax)]
    return bool(np.allclose(pdist(flat[ends]), pdist(in_space[ends]), _MOST_STRETCH, 1e-6))


def spacing_of(points: np.ndarray) -> float:
    """The usual distance from a place to the next; infinite if there is only one."""
    places = np.unique(points, axis=0)
    sample = places[:: 1 + len(places) // _SAMPLE]
    return float(np.median(KDTree(places).query(sample, 2)[0][:, 1]))


def gap_lengths(geometry: gpd.GeoSeries, left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """The distances between pairs of shapes in this layer's coordinates, in its `length_unit`."""
    with prepared(left):
        ends = shapely.get_coordinates(shapely.shortest_line(left, right)).reshape(-1, 4)
    if in_degrees(geometry):
        return np.asarray(GLOBE.inv(*ends.T)[2])
    return np.hypot(*(ends[:, :2] - ends[:, 2:]).T) * (metres_per_unit(geometry) or 1.0)


@contextmanager
def prepared(shapes: np.ndarray) -> Iterator[None]:
    """Index the edges of detailed shapes, and afterwards leave the shapes as they were."""
    detailed = shapes[(shapely.get_num_coordinates(shapes) > PLAIN) & ~shapely.is_prepared(shapes)]
    shapely.prepare(detailed)
    try:
        yield
    finally:
        shapely.destroy_prepared(detailed)


def repaired(shapes: np.ndarray, threads: int = 1) -> tuple[np.ndarray, np.ndarray]:
    """Return valid shapes in a new array, and which were invalid."""
    invalid = ~in_slices(shapely.is_valid, shapes, threads=threads) & ~shapely.is_missing(shapes)
    shapes = shapes.copy()
    shapes[invalid] = shapely.make_valid(shapes[invalid], method="structure")
    return shapes, invalid


def mixture_of_shapes(shapes: np.ndarray, names: pd.Index) -> InputError:
    dimensions = shapely.get_dimensions(shapes)
    usual = np.bincount(dimensions[~blank(shapes)]).argmax()
    odd = names[(dimensions != usual) & ~blank(shapes)]
    return InputError(
        f"The shapes are {('points', 'lines', 'polygons')[usual]}, but of another kind in "
        f"{counted(len(odd), 'row')} ({listing(odd)}). Leave those out, or link the shapes' "
        f"centres with {worded('weights', 'delaunay')}."
    )
