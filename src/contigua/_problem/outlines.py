"""Areas, perimeters and shared borders, from which those of any region follow by adding up."""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from scipy import sparse

from contigua._arrays.adjacency import Adjacency
from contigua._base.background import in_slices
from contigua._problem import shapes as measure

# How far apart two drawings of one border may lie, as shares of the smaller unit's width.
_ROUGHLY = 0.05
# Where most units have edges in common, a gap may well be a creek. So it must be narrower, unless
# it lies between neighbours that have no such edge.
_CLOSELY = 1e-4
_MOST_EDGES_APART = 4  # A detailed outline is also an exact one, and has many edges within reach.
_LEAST_COSINE = 0.7  # Edges at a wider angle meet in a corner.


@dataclass(frozen=True, eq=False)
class Outlines:
    """A region's perimeter is that of its units, less twice the lengths that they share.

    Degrees are measured in metres on the ellipsoid, and other coordinates as they are.
    """

    areas: np.ndarray
    perimeters: np.ndarray
    shared: Adjacency  # weighted by length; its links are the shapes', and not those of the run


@dataclass(frozen=True, eq=False)
class _Edges:
    """Of all rings, each with its unit on the left. Points are complex numbers."""

    unit: np.ndarray
    start: np.ndarray
    end: np.ndarray
    length: np.ndarray
    squeeze: np.ndarray  # the length of a step east, in steps north


def outlines_of(geometry: gpd.GeoSeries, neighbours: sparse.csr_array, snap: float) -> Outlines:
    """`neighbours` flags the pairs that are known to touch, however roughly they are drawn."""
    n, degrees = len(geometry), measure.in_degrees(geometry)
    edges, areas = _edges_and_areas(measure.repaired(geometry.to_numpy())[0], degrees)
    perimeters = np.bincount(edges.unit, edges.length, n)
    left, right = _common_edges(edges)
    fitted = sparse.csr_array((np.ones(len(left), bool), edges.unit[[left, right],]), (n, n))
    loose = np.delete(np.arange(len(edges.unit)), np.append(left, right))

    scale, widths = measure.METRES_PER_DEGREE if degrees else 1.0, np.sqrt(areas)
    usual = perimeters / np.maximum(np.bincount(edges.unit, minlength=n), 1)
    rough = np.minimum(_ROUGHLY * widths, _MOST_EDGES_APART * usual) / scale
    snap /= measure.rough_unit_length(geometry)
    fits = len(np.unique(edges.unit[[left, right],])) > n / 2
    close = np.minimum(_CLOSELY * widths / scale, rough) if fits else rough
    reaches = np.maximum([close, rough], snap)
    beside = _edges_beside(edges, loose, reaches, neighbours > fitted + fitted.T)

    lengths = np.append(edges.length[left], beside[:, 2])
    ends = np.hstack(([left, right], beside[:, :2].T.astype(int)))
    # No edge is shared for more than its length, even where shapes are stacked.
    claimed = np.bincount(ends.ravel(), np.tile(lengths, 2), len(edges.unit))
    lengths *= np.minimum((edges.length[ends] / claimed[ends]).min(axis=0), 1.0)
    shared = sparse.csr_array((lengths, edges.unit[ends]), (n, n))
    shared = shared + shared.T
    perimeters = np.maximum(perimeters, shared.sum(axis=1))  # They can differ by rounding.
    return Outlines(areas, perimeters, Adjacency.from_matrix(shared)._replace(weight=shared.data))


def _edges_and_areas(shapes: np.ndarray, degrees: bool) -> tuple[_Edges, np.ndarray]:
    parts, owner = shapely.get_parts(shapely.orient_polygons(shapes), return_index=True)
    rings, part = shapely.get_rings(parts, return_index=True)
    xy, ring = shapely.get_coordinates(rings, return_index=True)
    points, owner = xy.view(complex).ravel(), owner[part]
    at = np.flatnonzero((ring[1:] == ring[:-1]) & (points[1:] != points[:-1]))
    start, end = points[at], points[at + 1]
    if not degrees:
        edges = _Edges(owner[ring[at]], start, end, np.abs(end - start), np.ones(len(at)))
        return edges, shapely.area(shapes)
    lengths = measure.GLOBE.inv(*xy[at].T, *xy[at + 1].T)[2]
    outlines = np.split(xy, np.flatnonzero(np.diff(ring)) + 1)
    signed = [measure.GLOBE.polygon_area_perimeter(*one.T)[0] for one in outlines]
    squeeze = np.cos(np.radians(np.minimum(np.abs(start.imag), 89.0)))
    edges = _Edges(owner[ring[at]], start, end, lengths, squeeze)
    return edges, np.abs(np.bincount(owner, signed, len(shapes)))


def _common_edges(edges: _Edges) -> tuple[np.ndarray, np.ndarray]:
    """The pairs of edges that join the same two points, in opposite directions."""
    start, end = pd.factorize(np.append(edges.start, edges.end))[0].reshape(2, -1)
    forth, back = start * 2 * len(start) + end, end * 2 * len(start) + start
    first = np.flatnonzero(~pd.Index(forth).duplicated() & (edges.length > 0))
    twin = np.append(first, -1)[pd.Index(forth[first]).get_indexer(back[first])]
    found = (twin > first) & (edges.unit[first] != edges.unit[twin])
    return first[found], twin[found]


def _edges_beside(
    edges: _Edges, loose: np.ndarray, reaches: np.ndarray, unfitted: sparse.csr_array
) -> np.ndarray:
    """Rows of two loose edges of different units, and the length that they run side by side."""
    ends = np.array([edges.start[loose], edges.end[loose]])
    pad = reaches[1, edges.unit[loose]] / edges.squeeze[loose]
    low = [axis.min(axis=0) - pad / 2 for axis in (ends.real, ends.imag)]
    high = [axis.max(axis=0) + pad / 2 for axis in (ends.real, ends.imag)]
    boxes = shapely.linestrings(np.array([low, high]).transpose(2, 0, 1))
    index = shapely.STRtree(boxes)

    def beside(at: np.ndarray) -> np.ndarray:
        one, other = index.query(boxes[at])
        one, other = loose[at[one]], loose[other]
        once = edges.unit[one] < edges.unit[other]
        return _side_by_side(edges, one[once], other[once], reaches, unfitted)

    return in_slices(beside, np.arange(len(loose)))


def _side_by_side(
    edges: _Edges, one: np.ndarray, other: np.ndarray, reaches: np.ndarray, unfitted: sparse.sparray
) -> np.ndarray:
    def from_start(points: np.ndarray) -> np.ndarray:
        step = points - edges.start[one]
        return step.real * edges.squeeze[one] + 1j * step.imag

    # Turned so that the first edge runs from 0 to 1, with its unit above it.
    along = from_start(edges.end[one])
    first, last = from_start(edges.end[other]) / along, from_start(edges.start[other]) / along
    span = np.clip([first.real, last.real], 0, 1)
    run = last - first
    at = np.flatnonzero((run.real > _LEAST_COSINE * np.abs(run)) & (span[1] - span[0] > 1e-9))
    one, other, first, run, span = one[at], other[at], first[at], run[at], span[:, at]
    inside = (first.imag + (span - first.real) * run.imag / run.real) * np.abs(along[at])
    units = edges.unit[one], edges.unit[other]
    close, rough = np.minimum(reaches[:, units[0]], reaches[:, units[1]])
    gap = np.where(unfitted[units] if len(at) else False, rough, close)
    lengths = (span[1] - span[0]) * edges.length[one]
    near = ((-gap <= inside) & (inside <= rough)).all(axis=0) & (lengths > 0)
    return np.column_stack((one, other, lengths))[near]
