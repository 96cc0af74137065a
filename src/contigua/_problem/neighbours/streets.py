"""Noticing that streets part the units, and finding a `snap` that spans them."""

from contextlib import suppress

import geopandas as gpd
import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.csgraph import connected_components, minimum_spanning_tree

from contigua._arrays.adjacency import link_matrix
from contigua._base.errors import InputError
from contigua._base.wording import rounded_outwards
from contigua._problem import shapes as measure
from contigua._problem.neighbours.touching import touching_pairs

_FEWEST_PIECES = 4
_WIDEST = 0.6  # of a typical block's width; a wider gap is open country or sea
_WIDEST_IN_UNITS = 4  # times a typical unit's width, which limits the pairs to look at
_AVENUE = 4  # times as wide as the median street
_MARGINS = (1.5, 1.05)  # The first also spans a crossroads from corner to corner.
_JOINED = 0.8  # of the units, in one piece, for a snap to work
_MOST_UNITS = 20_000  # A larger map is judged by its middle.


def snap_across_streets(
    geometry: gpd.GeoSeries, touching: sparse.csr_array, rule: str
) -> float | None:
    """A `snap` that was seen to join a map in many pieces; None for any other map."""
    rows = np.flatnonzero(~measure.blank(geometry.to_numpy()))
    pieces = connected_components(touching, connection="strong")[1][rows]
    sizes = np.bincount(pieces)
    if np.count_nonzero(sizes) < _FEWEST_PIECES or sizes.max() > len(rows) / 2:
        return None
    if len(rows) > _MOST_UNITS:
        corners = shapely.bounds(geometry.to_numpy()[rows])[:, :2]
        middle = np.argsort(np.abs(corners - np.median(corners, axis=0)).max(axis=1))[:_MOST_UNITS]
        rows, pieces = rows[middle], pieces[middle]
    geometry, pieces = geometry.iloc[rows], np.unique(pieces, return_inverse=True)[1]
    shapes = measure.repaired(geometry.to_numpy())[0]
    with suppress(InputError):  # Too many shapes may lie within reach.
        street = _widest_street(geometry, shapes, pieces)
        for margin in _MARGINS if street else ():
            width = float(f"{margin * street:.3g}")  # so that 30.0001 does not become 31
            snap = rounded_outwards(width, width, digits=2)[1]
            links = link_matrix(*touching_pairs(geometry, shapes, rule, snap), len(rows))
            if np.bincount(connected_components(links)[1]).max() >= _JOINED * len(rows):
                return snap
    return None


def _widest_street(geometry: gpd.GeoSeries, shapes: np.ndarray, pieces: np.ndarray) -> float:
    """The widest gap that must be crossed to join the pieces that lie close; 0 if none do."""
    areas = shapely.area(shapes)
    block, unit = (np.sqrt(np.median(one)) for one in (np.bincount(pieces, areas), areas))
    reach = min(_WIDEST * block, _WIDEST_IN_UNITS * unit) * measure.rough_unit_length(geometry)
    pairs = np.array(touching_pairs(geometry, shapes, "queen", reach))
    pairs = pairs[:, pieces[pairs[0]] != pieces[pairs[1]]]
    gaps = measure.gap_lengths(geometry, *shapes[pairs])
    order = np.argsort(gaps)
    ends, first = np.unique(np.sort(pieces[pairs[:, order]], axis=0), axis=1, return_index=True)
    between = sparse.csr_array((gaps[order][first], tuple(ends)), (pieces.max() + 1,) * 2)
    between.eliminate_zeros()
    streets = minimum_spanning_tree(between).data
    return float(streets[streets <= _AVENUE * np.median(streets)].max()) if len(streets) else 0.0
