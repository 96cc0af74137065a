"""Neighbours by the places of points or centres: Delaunay, the nearest, or those within reach.

libpysal finds them, among the distinct places in a fixed order. So rows at one place are treated
alike, and ties are decided alike in any row order.
"""

import warnings
from contextlib import suppress
from typing import Any

import geopandas as gpd
import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree, QhullError

from contigua._arrays.adjacency import link_matrix
from contigua._base.errors import InputError
from contigua._base.notices import notify
from contigua._base.wording import counted
from contigua._options.proximity import Proximity
from contigua._problem.neighbours.touching import MOST_CANDIDATES, Pairs
from contigua._problem.shapes import blank, ground_centres

_EARTH_DIAMETER = 12_742_018.0
_SAME_PLACE = 1e-12  # of the coordinates: six thousandths of a millimetre on the globe
_ROUNDING = 1e-9  # so that a distance of 0.3 reaches from 0.1 to 0.4


def nearby_pairs(geometry: gpd.GeoSeries, rule: Proximity, kept: np.ndarray) -> Pairs:
    """The links among the kept rows, by position."""
    shapes = geometry.to_numpy()
    rows = np.flatnonzero(kept & ~blank(shapes))
    if len(rows) < 2:
        return rows[:0], rows[:0]
    rows = rows[np.lexsort(shapely.bounds(shapes[rows]).T)]
    centres = ground_centres(geometry.iloc[rows])
    if not np.isfinite(centres).all():
        raise InputError("Some coordinates are not finite. Correct them, or leave those rows out.")
    places, place = _distinct_places(centres)
    crowds = np.bincount(place)
    heads, tails = (rows[:0], rows[:0]) if len(places) == 1 else _link(places, rule)
    links = link_matrix(heads, tails, len(places)) + sparse.eye_array(len(places), dtype=bool)
    if len(places) < len(rows):
        _require_room(crowds @ (links @ crowds), "Merge the rows that lie at one place.")
        notify(
            f"{counted(crowds[crowds > 1].sum(), 'row')} share their place with others. Rows at "
            "one place are neighbours, and have the same neighbours."
        )
    lies_at = sparse.csr_array((np.ones(len(rows), bool), (np.arange(len(rows)), place)))
    heads, tails = (lies_at @ links @ lies_at.T).nonzero()
    return rows[heads], rows[tails]


def _distinct_places(centres: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The places, and each row's. Those that differ only by rounding are one."""
    exact, place = np.unique(centres, axis=0, return_inverse=True)
    reach = _SAME_PLACE * np.median(np.abs(exact).max(axis=1))
    heads, tails = KDTree(exact).query_pairs(reach, output_type="ndarray").T
    merged = connected_components(link_matrix(heads, tails, len(exact)))[1]
    return exact[np.unique(merged, return_index=True)[1]], merged[place.ravel()]


def _require_room(links: float, remedy: str) -> None:
    if links > MOST_CANDIDATES:
        raise InputError(f"That would give about {links / 2e6:,.0f} million links. {remedy}")


def _link(places: np.ndarray, rule: Proximity) -> Pairs:
    """`places` are on a plane, or in space around the centre of the globe."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="libpysal")
        if rule.name == "delaunay":
            return _delaunay(places)
        if rule.name == "knn":
            return _nearest(places, min(int(rule.size), len(places) - 1))
        return _within(places, rule.size)


def _built(method: str, flat: np.ndarray, *arguments: Any, **options: Any) -> Pairs:
    from libpysal.graph import Graph  # slow to import

    table = getattr(Graph, method)(gpd.GeoSeries(shapely.points(flat)), *arguments, **options)
    pairs = table.adjacency.index
    heads, tails = (pairs.get_level_values(end).to_numpy(np.int64) for end in (0, 1))
    return heads, tails


def _principal(places: np.ndarray) -> np.ndarray:
    """The places along their principal axes, the longest first."""
    centred = places - places.mean(axis=0)
    return centred @ np.linalg.eigh(centred.T @ centred)[1][:, ::-1]


def _delaunay(places: np.ndarray) -> Pairs:
    flat = places - places.mean(axis=0) if places.shape[1] == 2 else _stereographic(places)
    along, across = _principal(flat).T
    if np.ptp(across) > _ROUNDING * np.ptp(along):
        with suppress(QhullError):
            return _built("build_triangulation", flat, coplanar="clique")
    order = np.argsort(along)  # Places in one line have no triangles, and form a chain.
    return order[:-1], order[1:]


def _stereographic(places: np.ndarray) -> np.ndarray:
    """A stereographic projection keeps circles, and so the Delaunay triangles of the globe."""
    directions = places / np.linalg.norm(places, axis=1, keepdims=True)
    axes = np.linalg.svd(directions.mean(axis=0, keepdims=True))[2]
    turned = directions @ axes.T
    height = turned[:, :1] * (1 if turned[:, 0].mean() >= 0 else -1)
    opposite = height < _ROUNDING - 1  # The far pole has no image; any distant one will do.
    return np.where(opposite, 1e5, turned[:, 1:] / np.maximum(1 + height, _ROUNDING))


def _nearest(places: np.ndarray, count: int) -> Pairs:
    _require_room(len(places) * count, "Ask for fewer neighbours.")
    if places.shape[1] == 2:
        return _built("build_knn", places, count)
    x, y, z = places.T
    degrees = np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))]).T
    # libpysal refuses the poles and the antimeridian themselves.
    return _built("build_knn", degrees * (1 - 1e-14), count, metric="haversine")


def _within(places: np.ndarray, distance: float) -> Pairs:
    if places.shape[1] == 3:  # A straight line is shorter than the way along the ground.
        distance = _EARTH_DIAMETER * np.sin(min(distance / _EARTH_DIAMETER, np.pi / 2))
    reach = distance * (1 + _ROUNDING) + 1e-15 * np.abs(places).max()
    # libpysal measures on a plane. A shadow on one lengthens no distance, so no pair is missed.
    flat = _principal(places)[:, :2]
    sample = flat[:: 1 + len(flat) // 500]
    around = KDTree(flat).query_ball_point(sample, reach, return_length=True).mean()
    _require_room(len(places) * around, "Give a shorter distance.")
    heads, tails = _built("build_distance_band", flat, reach * (1 + _ROUNDING))
    near = np.linalg.norm(places[heads] - places[tails], axis=1) <= reach
    return heads[near], tails[near]
