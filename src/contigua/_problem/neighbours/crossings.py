"""The shortest crossings that join the pieces of a map: a minimum spanning tree over pieces."""

from collections.abc import Callable

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from scipy.cluster.hierarchy import DisjointSet
from scipy.spatial import KDTree

from contigua._problem import shapes as measure

Crossing = tuple[float, int, int]  # length, and the two rows
_Nearest = Callable[[np.ndarray, np.ndarray], tuple[np.ndarray, np.ndarray, np.ndarray]]

_EARTH_RADIUS = 6_371_008.8


def shortest_crossings(geometry: gpd.GeoSeries, pieces: np.ndarray) -> list[Crossing]:
    """Join all pieces that have shapes. Lengths are in the layer's `length_unit`."""
    shapes = geometry.to_numpy()
    rows = np.flatnonzero(~measure.blank(shapes))
    # Sorted by place, so that equal crossings are decided alike in any row order.
    rows = rows[np.lexsort(shapely.bounds(shapes[rows]).T)]
    if measure.in_degrees(geometry):
        nearest = _on_the_globe(shapes[rows])
    else:
        nearest = _in_the_plane(shapes[rows], measure.metres_per_unit(geometry) or 1.0)
    piece, crossings = pd.factorize(pieces[rows])[0], []
    while piece.any():  # Borůvka: each piece but the largest takes its shortest way out
        joined = DisjointSet(range(piece.max() + 1))
        for length, a, b in sorted(_ways_out(piece, nearest)):
            if joined.merge(piece[a], piece[b]):
                crossings.append((length, int(rows[a]), int(rows[b])))
        leaders = np.array([joined[at] for at in range(piece.max() + 1)])
        piece = np.unique(leaders, return_inverse=True)[1][piece]
    return sorted(crossings)


def _ways_out(piece: np.ndarray, nearest: _Nearest) -> list[Crossing]:
    """Two pieces differ in some bit of their numbers, so one search per bit and side finds all."""
    asking = piece != np.bincount(piece).argmax()
    found = []
    for bit in range(int(piece.max()).bit_length()):
        side = (piece >> bit) % 2 == 1
        for ours in (side, ~side):
            if (ours & asking).any():
                found.append(nearest(ours & asking, ~ours))
    length, origin, end = map(np.concatenate, zip(*found, strict=True))
    order = np.lexsort((end, origin, length))
    best = order[np.unique(piece[origin[order]], return_index=True)[1]]
    return list(zip(length[best].tolist(), origin[best], end[best], strict=True))


def _in_the_plane(shapes: np.ndarray, scale: float) -> _Nearest:
    def nearest(origins: np.ndarray, ends: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        tree = shapely.STRtree(shapes[ends])
        (origin, end), length = tree.query_nearest(shapes[origins], return_distance=True)
        return length * scale, np.flatnonzero(origins)[origin], np.flatnonzero(ends)[end]

    return nearest


def _on_the_globe(shapes: np.ndarray) -> _Nearest:
    """Measure between closely spaced points on a sphere, where the antimeridian is no edge."""
    spacing = shapely.length(shapes).sum() / 200_000
    dense = shapely.segmentize(shapes, spacing) if spacing else shapes
    degrees, owner = shapely.get_coordinates(dense, return_index=True)
    points = measure.on_unit_sphere(degrees)

    def nearest(origins: np.ndarray, ends: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        # Unshrunk cells make far-away queries several times quicker on points along lines.
        tree = KDTree(points[ends[owner]], compact_nodes=False, balanced_tree=False)
        chord, end = tree.query(points[origins[owner]])
        length = 2 * _EARTH_RADIUS * np.arcsin(np.minimum(chord / 2, 1.0))
        return length, owner[origins[owner]], owner[ends[owner]][end]

    return nearest
