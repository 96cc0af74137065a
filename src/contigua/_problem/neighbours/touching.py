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

Pairs = tuple[np.ndarray, np.ndarray]

# A vertex meant to lie on a neighbour's edge misses it by rounding: this share of a coordinate.
_ROUNDING = 1e-12
MOST_CANDIDATES = 50_000_000
_POLYGONS = (shapely.GeometryType.POLYGON, shapely.GeometryType.MULTIPOLYGON)


def touching_pairs(
    geometry: gpd.GeoSeries, shapes: np.ndarray, rule: str, snap: float, threads: int = 1
) -> Pairs:
    """Each pair of neighbours once, by position. `shapes` are the layer's, made valid."""
    rows, vertices = np.flatnonzero(~measure.blank(shapes)), shapely.get_num_coordinates(shapes)
    if len(rows) < 2:
        return rows[:0], rows[:0]
    boxes, rounding, reach = _tolerances(geometry, shapes, snap)
    # From west to east, a shape is still in the processor's cache when its neighbours need it.
    rows = rows[np.argsort(boxes[rows, 0])]
    shapes, boxes, reach, vertices = shapes[rows], boxes[rows], reach[rows], vertices[rows]
    index, in_degrees = _index_of(boxes, reach), snap and measure.in_degrees(geometry)
    # Only the first of two shapes can be prepared, so that should be the more detailed.
    # Of two that are equally so, it is the earlier row.
    detail = vertices - rows / len(geometry)

    def pairs_from(at: np.ndarray) -> np.ndarray:
        pairs = index.query(index.geometries[at])
        ours, theirs = pairs[:, detail[at[pairs[0]]] > detail[pairs[1]]]
        # Threads cannot share a prepared shape, so each prepares copies of its own.
        own = shapes[at]
        indexed = (vertices[at] > measure.PLAIN) | shapely.is_prepared(own)
        own[indexed] = shapely.force_2d(own[indexed])
        shapely.prepare(own[indexed])
        a, b, ours = own[ours], shapes[theirs], at[ours]
        near = in_slices(shapely.dwithin, a, b, np.maximum(reach[ours], reach[theirs]))
        if in_degrees:  # There the reach is only an upper bound.
            apart = np.flatnonzero(near)[~shapely.dwithin(a[near], b[near], rounding)]
            near[apart] = measure.gap_lengths(geometry.iloc[rows[at]], a[apart], b[apart]) <= snap
        return np.column_stack((ours[near], theirs[near]))

    ends = in_slices(pairs_from, np.arange(len(rows)), threads=threads).T
    if rule == "rook":
        ends = ends[:, _share_a_border(shapes, boxes, reach, rounding, ends)]
    return rows[ends[0]], rows[ends[1]]


def share_a_border(
    geometry: gpd.GeoSeries, snap: float, left: np.ndarray, right: np.ndarray
) -> np.ndarray:
    """Flag the pairs of touching rows that are neighbours by the rook rule too."""
    if len(left) == 0:
        return np.zeros(0, bool)
    rows, ends = np.unique(np.sort((left, right), axis=0), return_inverse=True)
    shapes = measure.repaired(geometry.to_numpy()[rows])[0]
    boxes, rounding, reach = _tolerances(geometry, shapes, snap)
    return _share_a_border(shapes, boxes, reach, rounding, ends.reshape(2, -1))


def _tolerances(
    geometry: gpd.GeoSeries, shapes: np.ndarray, snap: float
) -> tuple[np.ndarray, float, np.ndarray]:
    """The shapes' boxes, the rounding of their coordinates, and how far each shape reaches."""
    boxes = shapely.bounds(shapes)
    rounding = _ROUNDING * np.abs(geometry.total_bounds).max()
    if snap and measure.in_degrees(geometry):
        latitude = np.minimum(np.abs(boxes[:, 1::2]).max(axis=1), 89.0)
        gap = 1.01 * snap / (measure.METRES_PER_DEGREE * np.cos(np.radians(latitude)))
    else:
        gap = np.full(len(boxes), snap / (measure.metres_per_unit(geometry) or 1.0))
    return boxes, rounding, rounding + gap


def _index_of(boxes: np.ndarray, reach: np.ndarray) -> shapely.STRtree:
    """Of the boxes grown by their reach. A diagonal stands for each, since it is quick to make."""
    padded = shapely.linestrings((boxes + np.outer(reach, [-1, -1, 1, 1])).reshape(-1, 2, 2))
    index, sample = shapely.STRtree(padded), padded[:: 1 + len(padded) // 200]
    if (each := index.query(sample).shape[1] / len(sample)) * len(padded) > MOST_CANDIDATES:
        raise InputError(
            f"Each shape overlaps or lies within snap of about {each:,.0f} others. Lower snap, or "
            "remove stacked copies of the shapes."
        )
    return index


def _share_a_border(
    shapes: np.ndarray, boxes: np.ndarray, reach: np.ndarray, rounding: float, ends: np.ndarray
) -> np.ndarray:
    """Tell contact along a border from contact at points, however inexactly it was drawn."""
    left, right = ends
    shortest = 4 * np.maximum(reach[left], reach[right]) + 1000 * rounding
    low, high = boxes[:, :2], boxes[:, 2:]
    common = np.minimum(high[left], high[right]) - np.maximum(low[left], low[right])
    possible = np.flatnonzero(common.max(axis=1) > 1000 * rounding)
    possible = possible[np.argsort(boxes[left[possible], 0])]  # A slice then has few shapes.
    along = np.zeros(len(left), bool)
    along[possible] = in_slices(partial(_meet_in_a_line, shapes), left[possible], right[possible])

    # The rest overlap, or lie a hair apart. Grown by the reach, they overlap in patches: a long
    # one or a large one is a border, while a small round one is a corner.
    unsure = possible[~along[possible]]
    involved = np.unique(np.concatenate((left[unsure], right[unsure])))
    grown = shapes.copy()
    margins = 0.6 * reach[involved] + 10 * rounding
    grown[involved] = shapely.buffer(shapes[involved], margins, quad_segs=1)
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
