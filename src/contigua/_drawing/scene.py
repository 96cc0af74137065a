"""What a map of regions shows, for the screen and for print alike."""

from dataclasses import dataclass

import numpy as np
import shapely

from contigua._base.wording import counted, listing
from contigua._drawing.projection import Canvas
from contigua._problem.shapes import blank
from contigua._result.outlines import dissolve
from contigua._result.partition import Partition

MOST_UNITS = 25_000  # above this, only the regions are drawn
MOST_LABELS = 150
_MOST_VERTICES = 250_000


@dataclass(frozen=True)
class Scene:
    canvas: Canvas
    labels: np.ndarray  # per row; -1 for a dropped one
    units: np.ndarray | None  # per row, simplified
    regions: np.ndarray  # dissolved; the last is the dropped rows
    anchors: np.ndarray  # (k, 2) where to write each label; NaN for nowhere
    room: np.ndarray  # (k,) the distance from there to the region's edge


def scene_of(canvas: Canvas, labels: np.ndarray) -> Scene:
    k = labels.max() + 1
    # Dissolving the simplified units keeps the firm borders exactly on the faint ones.
    units = simplified(canvas.shapes, _MOST_VERTICES) if len(labels) <= MOST_UNITS else None
    regions = dissolve(canvas.shapes if units is None else units, labels % (k + 1), k + 1)
    if units is None:
        regions = simplified(regions, 3 * _MOST_VERTICES)
    circles = np.full((k, 3), np.nan)
    if k <= MOST_LABELS:
        circles[:] = [_roomiest(region, shapely.box(*canvas.view)) for region in regions[:k]]
    return Scene(canvas, labels, units, regions, circles[:, :2], circles[:, 2])


def default_heading(partition: Partition) -> tuple[str, str]:
    problem = partition.problem
    names = [one.name for one in problem.attributes]
    basis = f" grouped by {listing(names, 6)}. " if names else ", "
    return counted(
        partition.k, "region"
    ), f"{counted(problem.units, 'unit')}{basis}{partition.headline}"


def simplified(shapes: np.ndarray, most_vertices: int) -> np.ndarray:
    """Thin out vertices as little as will do. A shared border is thinned once, for both sides."""
    polygons = np.isin(shapely.get_type_id(shapes), (3, 6)) & ~blank(shapes)
    vertices = shapely.get_num_coordinates(shapes[polygons]).sum()
    if vertices <= most_vertices:
        return shapes
    shapes = shapes.copy()
    tolerance = shapely.length(shapes[polygons]).sum() / most_vertices / 8
    for _ in range(5):
        shapes[polygons] = shapely.coverage_simplify(shapes[polygons], tolerance)
        if shapely.get_num_coordinates(shapes[polygons]).sum() <= most_vertices:
            break
        tolerance *= 2
    return shapes


def _roomiest(region: shapely.Geometry, view: shapely.Polygon) -> tuple[float, ...]:
    """The centre and radius of the largest circle in the part of the region that is in view."""
    visible = region if view.covers(region) else region.intersection(view)
    if visible.is_empty:
        return np.nan, np.nan, np.nan
    parts = shapely.get_parts(shapely.get_parts(visible))
    largest = parts[shapely.area(parts).argmax()]
    if largest.area == 0:
        return *shapely.get_coordinates(visible.representative_point())[0], np.nan
    tolerance = np.sqrt(largest.area) / 50
    radius = shapely.maximum_inscribed_circle(largest, tolerance)
    return *radius.coords[0], radius.length
