"""What a map of regions shows, for the screen and for print alike."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from contigua._base.wording import counted, listing
from contigua._drawing.marks import Mark, Marker
from contigua._drawing.projection import Canvas
from contigua._problem.shapes import blank, dimension_of, spacing_of
from contigua._result.areas import areas_around
from contigua._result.descriptions import headline
from contigua._result.faults import faults_of
from contigua._result.outlines import dissolve
from contigua._result.partition import Partition

MOST_UNITS = 25_000  # above this, only the regions are drawn
MOST_LABELS = 150
_MOST_VERTICES = 250_000
_MOST_SPOTS = 2000  # of a region, to choose the place of its label from
_HAIR = 1e-3  # of a usual unit's width: a narrower hole is a flaw in the shapes
_SLIM = 0.02  # of its own outline: a rounder hole may well hold a tiny unit
_BESIDE = 0.018  # of the map's extent, each way: how far a label stands from its point


@dataclass(frozen=True)
class Scene:
    canvas: Canvas
    labels: np.ndarray  # per row; -1 for a dropped one
    units: np.ndarray | None  # per row, simplified
    regions: np.ndarray  # dissolved; the last is the dropped rows
    anchors: np.ndarray  # (k, 2) where to write each label; NaN for nowhere
    room: np.ndarray  # (k,) the distance from there to the region's edge
    areas: np.ndarray | None = None  # (k,) the ground around each region's points or lines
    marks: tuple[Mark, ...] = ()
    sites: tuple[tuple[str, np.ndarray], ...] = ()  # each one's name and place

    @property
    def shapes(self) -> np.ndarray:
        """Per row, as they are drawn."""
        return self.canvas.shapes if self.units is None else self.units


def region_scene(project: Callable[[Any], Canvas], partition: Partition) -> Scene:
    """`project` lays shapes out on a canvas."""
    problem, places = partition.problem, {}
    geometry = problem.rows.geometry
    if geometry is None or problem.sites is None:
        canvas = project(geometry)
    else:
        canvas = project(pd.concat([geometry, problem.sites.points]))
        shapes, points = np.split(canvas.shapes, [len(geometry)])
        canvas = replace(canvas, shapes=shapes)
        places = dict(zip(problem.sites.names, shapely.bounds(points)[:, :2], strict=True))
    scene, areas = scene_of(canvas, partition.row_labels), None
    # With no neighbours the groups are not zones, and their ground would be a patchwork.
    if problem.relation is not None and dimension_of(canvas.shapes) in (0, 1):
        areas = areas_around(canvas.shapes, scene.labels, partition.k, canvas.on_globe)
        canvas, areas = canvas.showing(areas), simplified(areas, _MOST_VERTICES)
    marker = Marker(canvas, scene.shapes, areas)
    marks = tuple(mark for mark in marker.marks(partition) if not mark.shape.is_empty)
    view = shapely.box(*canvas.view)
    sites = {name: place for name, place in places.items() if shapely.intersects_xy(view, *place)}
    if not partition.reviewed:  # A site's label serves for the region that is named after it.
        scene.anchors[[tag in sites for tag in partition.tags]] = np.nan
    return replace(scene, canvas=canvas, areas=areas, marks=marks, sites=tuple(sites.items()))


def scene_of(canvas: Canvas, labels: np.ndarray) -> Scene:
    k = labels.max() + 1
    # Dissolving the simplified units keeps the firm borders exactly on the faint ones.
    units = simplified(canvas.shapes, _MOST_VERTICES) if len(labels) <= MOST_UNITS else None
    regions = dissolve(canvas.shapes if units is None else units, labels % (k + 1), k + 1)
    hair = _HAIR * np.sqrt(np.median(np.nan_to_num(shapely.area(canvas.shapes))))
    regions[:] = [_without_cracks(region, hair) for region in regions]
    if units is None:
        regions = simplified(regions, 3 * _MOST_VERTICES)
    circles = np.full((k, 3), np.nan)
    if k <= MOST_LABELS:
        circles[:] = [_roomiest(region, canvas) for region in regions[:k]]
        if dimension_of(canvas.shapes) in (0, 1):
            circles[:, :2] = _amid_their_units(canvas, labels, k)
    return Scene(canvas, labels, units, regions, circles[:, :2], circles[:, 2])


def heading_of(partition: Partition, title: str | None) -> tuple[str, str]:
    """The title, by default the number of regions; and the facts that go under it."""
    problem = partition.problem
    names = [one.name for one in problem.attributes]
    verb = "compared" if partition.reviewed else "grouped"
    basis = f" {verb} by {listing(names, 6)}. " if names else ", "
    facts = f"{counted(problem.units, 'unit')}{basis}{headline(partition)}"
    if partition.splits is not None:
        facts += f", {counted(partition.splits, 'split')}"
    if partition.moved is not None:
        facts += f", {partition.moved:.1%} moved"
    if faults := faults_of(partition):
        facts += f". The plan has {counted(len(faults), 'problem')}"
    return counted(partition.k, "region") if title is None else str(title), facts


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


def _without_cracks(region: shapely.Geometry, hair: float) -> shapely.Geometry:
    """Units that do not quite fit leave hairline holes, which would be drawn as borders."""
    if shapely.get_type_id(region) not in (3, 6):
        return region
    rings, parts = shapely.get_rings(shapely.get_parts(region), return_index=True)
    lengths = shapely.length(rings)
    widths = 2 * shapely.area(shapely.polygons(rings)) / lengths
    cracks = widths < np.minimum(hair, _SLIM * lengths)
    cracks &= np.diff(parts, prepend=-1) == 0  # A part's first ring is its shell.
    if not cracks.any():
        return region
    return shapely.multipolygons(shapely.polygons(rings[~cracks], indices=parts[~cracks]))


def _amid_their_units(canvas: Canvas, labels: np.ndarray, k: int) -> np.ndarray:
    """For points and lines: a place near each region's middle, and clear of the other regions."""
    spots = shapely.bounds(shapely.centroid(canvas.shapes))[:, :2]
    low, high = np.reshape(canvas.view, (2, 2))
    shown = ((low <= spots) & (spots <= high)).all(axis=1)
    spots, labels, anchors = spots[shown], labels[shown], np.full((k, 2), np.nan)
    sparse = slice(None, None, 1 + len(spots) // (10 * _MOST_SPOTS))
    for region in np.unique(labels[labels >= 0]):
        own, others = spots[labels == region], spots[sparse][labels[sparse] != region]
        own = own[:: 1 + len(own) // _MOST_SPOTS]
        rim = shapely.multipoints(own).convex_hull.boundary
        depth = np.nan_to_num(shapely.distance(rim, shapely.points(own)))
        if len(others):
            depth = np.minimum(depth, KDTree(others).query(own)[0])
        off_centre = np.linalg.norm(own - own.mean(axis=0), axis=1)
        anchors[region] = own[np.argmax(depth - off_centre / 20)]
    if dimension_of(canvas.shapes) == 0 and len(spots) > 1:  # A label must not hide its point.
        step = min(_BESIDE * (high - low).max(), spacing_of(spots) / 2)
        anchors += np.where(anchors < (low + high) / 2, step, -step)
    return anchors


def _roomiest(region: shapely.Geometry, canvas: Canvas) -> tuple[float, ...]:
    """The centre and radius of the largest circle in the part of the region that is in view."""
    view = shapely.box(*canvas.view)
    visible = region if view.covers(region) else region.intersection(view)
    if visible.is_empty:
        return np.nan, np.nan, np.nan
    parts = shapely.get_parts(shapely.get_parts(visible))
    areas = shapely.area(parts)
    if canvas.on_globe:  # Square degrees would make Antarctica larger than the Americas.
        areas *= np.cos(np.radians(np.nan_to_num(shapely.bounds(parts)[:, 1::2].mean(axis=1))))
    largest = parts[areas.argmax()]
    if largest.area == 0:
        return *shapely.get_coordinates(visible.representative_point())[0], np.nan
    tolerance = np.sqrt(largest.area) / 50
    radius = shapely.maximum_inscribed_circle(largest, tolerance)
    return *radius.coords[0], radius.length
