"""Where shapes are drawn: in longitude and latitude, or on a plane."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import geopandas as gpd
import numpy as np
import pyproj
import shapely

from contigua._base.errors import InputError
from contigua._options.remedies import worded
from contigua._problem.shapes import GLOBE, blank, in_degrees, repaired

Box = tuple[float, float, float, float]

_LONGEST_SCALED = 7e6  # metres; across a wider map no one scale holds
_MOST_STRETCH = 1.04  # of one direction over the other; beyond it no one scale holds either


@dataclass(frozen=True)
class Canvas:
    shapes: np.ndarray  # valid and flat, one per row
    view: Box
    on_globe: bool = False  # longitudes and latitudes
    metres: float | None = None  # per unit, where a scale bar would be true
    framed: bool = False  # whether the user chose the view

    def showing(self, shapes: np.ndarray) -> "Canvas":
        """With room for these shapes too, unless the view was chosen."""
        if self.framed:
            return self
        wider = shapely.total_bounds([shapely.box(*self.view), shapely.box(*_around(shapes))])
        return replace(self, view=tuple(wider.tolist()))


def require_drawable(
    geometry: gpd.GeoSeries | None, view: Any, basemap: Any = None
) -> gpd.GeoSeries:
    if geometry is None or blank(geometry.to_numpy()).all():
        raise InputError("The data have no shapes to draw. Pass a GeoDataFrame, or a map file.")
    if basemap and not _is_located(geometry):
        raise InputError(f"A basemap needs data with a CRS. Set one with {worded('crs')}.")
    if (frame := _frame(view)) is not None:
        extent = geometry.total_bounds
        turns = (-360, 0, 360) if in_degrees(geometry) else (0,)
        views = [shapely.box(*np.add(frame, [turn, 0, turn, 0])) for turn in turns]
        if not shapely.intersects(shapely.box(*extent), views).any():
            raise InputError(
                "The view lies outside the map, which spans "
                f"{', '.join(f'{end:.7g}' for end in extent)}. "
                "Give it in the layer's coordinates."
            )
    return geometry


def web_canvas(geometry: gpd.GeoSeries | None, view: Any, basemap: Any = None) -> Canvas:
    """In longitude and latitude, or as it is if the place on the globe is unknown."""
    geometry = require_drawable(geometry, view, basemap)
    shapes, frame = shapely.force_2d(geometry.to_numpy()), _frame(view)
    if not _is_located(geometry):
        return _framed(shapes, frame)
    to_degrees = pyproj.Transformer.from_crs(geometry.crs, 4326, always_xy=True)
    shapes = _unwrapped(shapely.transform(shapes, to_degrees.transform, interleaved=False))
    if frame is not None and not in_degrees(geometry):
        west, south, east, north = to_degrees.transform_bounds(*frame)
        frame = shapely.box(west, south, east + 360 * (east < west), north).bounds
    if frame is not None:
        turns = round((np.mean(shapely.total_bounds(shapes)[::2]) - np.mean(frame[::2])) / 360)
        frame = (frame[0] + 360 * turns, frame[1], frame[2] + 360 * turns, frame[3])
    return _framed(shapes, frame, on_globe=True)


def print_canvas(geometry: gpd.GeoSeries | None, view: Any) -> Canvas:
    """In the layer's projection; in an equal-area one for degrees and for web Mercator."""
    geometry = require_drawable(geometry, view)
    mercator = _is_located(geometry) and "Pseudo" in str(geometry.crs.coordinate_operation)
    if not in_degrees(geometry) and not mercator:
        shapes = shapely.force_2d(geometry.to_numpy())
        return _framed(shapes, _frame(view), crs=geometry.crs)
    canvas = web_canvas(geometry, view)
    west, south, east, north = canvas.view
    centre = f"+lon_0={(west + east) / 2}"
    if east - west > 170 or north - south > 120:
        target = f"+proj=eqearth {centre} +over"
    else:
        target = f"+proj=laea {centre} +lat_0={(south + north) / 2}"
    project = pyproj.Transformer.from_crs(
        "+proj=longlat +datum=WGS84 +over", f"{target} +datum=WGS84", always_xy=True
    )
    shapes, frame = canvas.shapes, None
    if view is not None:
        frame = project.transform_bounds(*canvas.view)
        # The far side of the globe has no place in an azimuthal projection.
        if "laea" in target:
            middle = (west + east) / 2
            shapes = shapely.intersection(shapes, shapely.box(middle - 150, -90, middle + 150, 90))
    shapes = shapely.segmentize(shapes, 2.0)
    shapes = shapely.transform(shapes, project.transform, interleaved=False)
    return _framed(shapes, frame, crs=project.target_crs)


def _is_located(geometry: gpd.GeoSeries) -> bool:
    return in_degrees(geometry) or (geometry.crs is not None and geometry.crs.is_projected)


def _frame(view: Any) -> Box | None:
    if view is None:
        return None
    with suppress(TypeError, ValueError):
        west, south, east, north = map(float, view)
        if west < east and south < north:
            return west, south, east, north
    raise InputError(
        f"view must be (west, south, east, north) in the layer's coordinates, not {view!r}."
    )


def _framed(
    shapes: np.ndarray, frame: Box | None, on_globe: bool = False, crs: pyproj.CRS | None = None
) -> Canvas:
    shapes = repaired(shapes)[0]
    view = frame or _around(shapes)
    if not np.isfinite(view).all():
        raise InputError("Some shapes lie outside the range of the layer's CRS. Set the right CRS.")
    metres = None if crs is None else _ground_scale(crs, view)
    return Canvas(shapes, view, on_globe, metres, frame is not None)


def _around(shapes: np.ndarray) -> Box:
    west, south, east, north = shapely.total_bounds(shapes).tolist()
    room = 0.01 * (max(east - west, north - south) or 1.0)
    return west - room, south - room, east + room, north + room


def _ground_scale(crs: pyproj.CRS, view: Box) -> float | None:
    """The metres on the ground in a unit of the map, at its centre, if one figure will do."""
    if not crs.is_projected:  # A local grid is true to scale; stray "degrees" have no scale.
        return crs.axis_info[0].unit_conversion_factor if crs.is_engineering else None
    west, south, east, north = view
    x, y, step = (west + east) / 2, (south + north) / 2, (east - west) / 200
    try:
        to_degrees = pyproj.Transformer.from_crs(crs, 4326, always_xy=True)
    except pyproj.exceptions.ProjError:  # It is not on this planet.
        return None
    starts, ends = (to_degrees.transform([x + s, x], [y, y + s]) for s in (-step, step))
    across, up = np.asarray(GLOBE.inv(*starts, *ends)[2]) / (2 * step)
    even = across > 0 and 1 / _MOST_STRETCH < up / across < _MOST_STRETCH
    return float(across) if even and (east - west) * across < _LONGEST_SCALED else None


def _unwrapped(shapes: np.ndarray) -> np.ndarray:
    """Shift parts by whole turns, so that none smears across the map and the map is compact."""
    west, _, east, _ = shapely.total_bounds(shapes)
    if not east - west > 180:
        return shapes
    parts = shapely.get_parts(shapes)
    points, part = shapely.get_coordinates(parts, return_index=True)
    x, inside = points[:, 0], part[1:] == part[:-1]
    # An edge of over half the globe goes the short way round, unless it runs along a pole.
    widths = np.abs(np.diff(x))
    leaps = inside & (widths > 180) & (widths < 359.99) & (np.abs(points[1:, 1]) < 89)
    straddles = np.bincount(part[1:][leaps], minlength=len(parts))
    x[((straddles > 0) & (straddles % 2 == 0))[part] & (x < (west + east) / 2)] += 360

    first = np.flatnonzero(np.append(True, ~inside))
    starts, ends = np.minimum.reduceat(x, first), np.maximum.reduceat(x, first)
    order = np.argsort(starts)
    gaps = starts[order][1:] - np.maximum.accumulate(ends[order])[:-1]
    if len(gaps) and gaps.max() > 360 - (ends.max() - starts.min()) + 30:
        western = x < starts[order][gaps.argmax() + 1]
        x += 360 * (western - (western.mean() > 0.5) * 1)  # the greater part keeps its longitudes
    return shapely.set_coordinates(shapes.copy(), points)
