"""Which polygons touch.

Shapes are compared as areas, not by their vertices, so that T-junctions and overlaps count.
"""

from functools import partial

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from scipy import sparse

from contigua._base.background import in_slices
from contigua._base.errors import InputError
from contigua._problem import shapes as measure
from contigua._problem.shapes import METRES_PER_DEGREE

Pairs = tuple[np.ndarray, np.ndarray]

# A vertex meant to lie on a neighbour's edge misses it by rounding: this share of a coordinate.
_ROUNDING = 1e-12
MOST_CANDIDATES = 50_000_000
_POLYGONS = (shapely.GeometryType.POLYGON, shapely.GeometryType.MULTIPOLYGON)


def touching_pairs(geometry: gpd.GeoSeries, shapes: np.ndarray, rule: str, snap: float) -> Pairs:
    """Each pair of neighbours once, by position. `shapes` are the layer's, made valid."""
    rows = np.flatnonzero(~measure.blank(shapes))
    if len(rows) < 2:
        return rows[:0], rows[:0]
    # From west to east, a shape is still in the processor's cache when its neighbours need it.
    rows = rows[np.argsort(shapely.bounds(shapes[rows])[:, 0])]
    shapes = shapes[rows]
    boxes, rounding, reach = _tolerances(geometry, shapes, snap)
    left, right = _candidates(boxes, reach)
    # Only the first of two shapes can use its index, so that should be the more detailed.
    # Of two that are equally so, it is the earlier row.
    detail = shapely.get_num_coordinates(shapes) - rows / len(geometry)
    swap = detail[left] < detail[right]
    left, right = np.where(swap, right, left), np.where(swap, left, right)
    with measure.prepared(shapes):
        near = in_slices(
            shapely.dwithin, shapes[left], shapes[right], np.maximum(reach[left], reach[right])
        )
        left, right = left[near], right[near]
        if snap and measure.in_degrees(geometry):  # there the reach is only an upper bound
            near = shapely.dwithin(shapes[left], shapes[right], rounding)
            near[~near] = (
                measure.gap_lengths(geometry, shapes[left[~near]], shapes[right[~near]]) <= snap
            )
            left, right = left[near], right[near]
    if rule == "rook":
        along = _share_a_border(shapes, boxes, reach, rounding, left, right)
        left, right = left[along], right[along]
    return rows[left], rows[right]


def share_a_border(
    geometry: gpd.GeoSeries, snap: float, left: np.ndarray, right: np.ndarray
) -> np.ndarray:
    """Flag the pairs of touching rows that are neighbours by the rook rule too."""
    if len(left) == 0:
        return np.zeros(0, bool)
    pairs, back = np.unique(
        np.minimum(left, right) * np.int64(len(geometry)) + np.maximum(left, right),
        return_inverse=True,
    )
    rows, ends = np.unique(np.divmod(pairs, len(geometry)), return_inverse=True)
    shapes = measure.repaired(geometry.to_numpy()[rows])[0]
    boxes, rounding, reach = _tolerances(geometry, shapes, snap)
    return _share_a_border(shapes, boxes, reach, rounding, *ends.reshape(2, -1))[back]


def _tolerances(
    geometry: gpd.GeoSeries, shapes: np.ndarray, snap: float
) -> tuple[np.ndarray, float, np.ndarray]:
    """The shapes' boxes, the rounding of their coordinates, and how far each shape reaches."""
    boxes = shapely.bounds(shapes)
    rounding = _ROUNDING * np.abs(geometry.total_bounds).max()
    return boxes, rounding, rounding + _in_map_units(geometry, boxes, snap)


def _in_map_units(geometry: gpd.GeoSeries, boxes: np.ndarray, length: float) -> np.ndarray:
    if length and measure.in_degrees(geometry):
        latitude = np.minimum(np.abs(boxes[:, 1::2]).max(axis=1), 89.0)
        return 1.01 * length / (METRES_PER_DEGREE * np.cos(np.radians(latitude)))
    return np.full(len(boxes), length / (measure.metres_per_unit(geometry) or 1.0))


def _candidates(boxes: np.ndarray, reach: np.ndarray) -> Pairs:
    """The pairs whose bounding boxes come within reach."""
    padded = shapely.box(*(boxes + np.outer(reach, [-1, -1, 1, 1])).T)
    index, sample = shapely.STRtree(padded), padded[:: 1 + len(padded) // 200]
    if len(padded) ** 2 > MOST_CANDIDATES:
        expected = index.query(sample).shape[1] * len(padded) / len(sample)
        if expected > MOST_CANDIDATES:
            raise InputError(
                f"Each shape overlaps or lies within snap of about {expected / len(padded):,.0f} "
                "others. Lower snap, or remove stacked copies of the shapes."
            )
    # This is the query of libpysal's fuzzy contiguity, without the sorted table that it builds.
    left, right = index.query(padded)
    return left[left < right], right[left < right]


def _share_a_border(
    shapes: np.ndarray,
    boxes: np.ndarray,
    reach: np.ndarray,
    rounding: float,
    left: np.ndarray,
    right: np.ndarray,
) -> np.ndarray:
    """Tell contact along a border from contact at points, however inexactly it was drawn."""
    shortest = 4 * np.maximum(reach[left], reach[right]) + 1000 * rounding
    common = np.minimum(boxes[left, 2:], boxes[right, 2:]) - np.maximum(
        boxes[left, :2], boxes[right, :2]
    )
    possible = np.flatnonzero(common.max(axis=1) > 1000 * rounding)
    possible = possible[np.argsort(boxes[left[possible], 0])]  # A slice then has few shapes.
    along = np.zeros(len(left), bool)
    along[possible] = in_slices(partial(_meet_in_a_line, shapes), left[possible], right[possible])

    # The rest overlap, or lie a hair apart. Grown by the reach, they overlap in patches: a long
    # one or a large one is a border, while a small round one is a corner.
    unsure = possible[~along[possible]]
    involved = np.unique(np.concatenate((left[unsure], right[unsure])))
    grown = shapes.copy()
    grown[involved] = shapely.buffer(
        shapes[involved], 0.6 * reach[involved] + 10 * rounding, quad_segs=1
    )
    overlaps = shapely.intersection(grown[left[unsure]], grown[right[unsure]])
    patches, owner = shapely.get_parts(overlaps, return_index=True)
    pair = unsure[owner]
    length, area = shapely.length(patches) / 2, shapely.area(patches)
    smaller = np.minimum(shapely.area(shapes[left[pair]]), shapely.area(shapes[right[pair]]))
    long = (length > shortest[pair]) & (length**2 > 10 * area)
    along[pair[long | (area > 0.1 * smaller)]] = True
    return along


def _meet_in_a_line(shapes: np.ndarray, left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """Most neighbours have an edge with the same two ends, which spares them the slow test."""
    if len(left) == 0:
        return np.zeros(0, bool)
    rows, ends = np.unique(np.append(left, right), return_inverse=True)
    points, owner = shapely.get_coordinates(shapes[rows], return_index=True)
    vertex, count = pd.factorize(points.view(complex).ravel())[0], len(points)
    # A ring ends at a vertex that it has passed before, so no edge starts there.
    starts = ~pd.Index(owner * count + vertex).duplicated()
    at = np.flatnonzero(starts & np.isin(shapely.get_type_id(shapes[rows]), _POLYGONS)[owner])
    at = at[vertex[at] != vertex[at + 1]]
    a, b = vertex[at], vertex[at + 1]
    edge = pd.factorize(np.minimum(a, b) * count + np.maximum(a, b))[0]
    edges = sparse.csr_array((np.ones(len(at), bool), (owner[at], edge)), (len(rows), count))
    meet = (edges @ edges.T)[*ends.reshape(2, -1)]
    meet[~meet] = shapely.relate_pattern(shapes[left[~meet]], shapes[right[~meet]], "****1****")
    return meet
