"""Points that a geocoder or a typist has put far from all the others."""

from contextlib import suppress

import geopandas as gpd
import numpy as np
import pyproj
import shapely
from scipy.spatial import KDTree

from contigua._base.wording import counted, length, listing
from contigua._problem.excluding import advise_excluding
from contigua._problem.rows import Rows
from contigua._problem.shapes import Ground, blank, dimension_of

_FEWEST = 8  # Fewer points do not show what is far.
_FAR = 3  # times the radius that holds three quarters of the points
# With no sign of a slip, a point must be farther than a country's overseas islands are.
_REMOTE = 100  # times the radius that holds nine tenths of the points
_LEAST_METRES = 200_000  # A nearer point may be on an island off the coast.


def check_points(rows: Rows, kept: np.ndarray) -> str | None:
    if rows.geometry is None or dimension_of(rows.geometry.to_numpy()) != 0:
        return None
    at = np.flatnonzero(kept & ~blank(rows.geometry.to_numpy()))
    xy = shapely.bounds(rows.geometry.to_numpy()[at])[:, :2]
    at, xy = (one[np.isfinite(xy).all(axis=1)] for one in (at, xy))
    if (~(at_zero := _at_zero(xy, rows.geometry))).sum() < _FEWEST:
        return None
    ground = Ground.of(rows.geometry, xy[~at_zero])
    places = ground.places(xy)
    away = np.linalg.norm(places - np.median(places[~at_zero], axis=0), axis=1)
    radius = np.quantile(away[~at_zero], 0.75)
    far = away > _FAR * radius
    if radius == 0 or not far.any():
        return None
    at_zero &= far
    least = _LEAST_METRES if ground.unit == "m" else 0.0
    mistyped = far & ~at_zero & (away > least)
    mistyped[mistyped] = _fit_if_corrected(xy[mistyped], ground, places[~far], radius / 2)
    rest = ~at_zero & ~mistyped
    remote = rest & (away > max(_REMOTE * np.quantile(away[rest], 0.9), least))
    if not (stray := ~rest | remote).any():
        return None
    kinds = {
        "at 0, 0": at_zero,
        "with the coordinates swapped or a sign wrong": mistyped,
        "elsewhere" if not rest.all() else "": remote,
    }
    cases = [
        f"{kind} ({listing(rows.names[at[flags]])})".strip()
        for kind, flags in kinds.items()
        if flags.any()
    ]
    nearest = length(float(f"{ground.along(away[stray].min()):.2g}"), ground.unit)
    return (
        f"Found {counted(stray.sum(), 'point')} {nearest} or more from the others, as after failed "
        f"geocoding: {'; '.join(cases)}. Such points distort the regions and the map. Correct "
        f"them, or {advise_excluding(rows, np.isin(np.arange(len(kept)), at[stray]))}."
    )


def _at_zero(xy: np.ndarray, geometry: gpd.GeoSeries) -> np.ndarray:
    """Flag the points at the layer's origin, or at that of longitude and latitude."""
    flags = (xy[:, 0] == 0) & (xy[:, 1] == 0)
    if geometry.crs is not None and geometry.crs.is_projected:
        with suppress(pyproj.exceptions.ProjError):
            project = pyproj.Transformer.from_crs(4326, geometry.crs, always_xy=True)
            flags |= (np.abs(xy - project.transform(0, 0)) < 1).all(axis=1)
    return flags


def _fit_if_corrected(
    xy: np.ndarray, ground: Ground, others: np.ndarray, reach: float
) -> np.ndarray:
    """Flag the points that would lie among the others, were it not for a common slip."""
    slips = [xy[:, ::-1], *([xy * (-1, 1), xy * (1, -1)] if ground.in_degrees else [])]
    tree = KDTree(others, balanced_tree=False)
    gaps = [tree.query(ground.places(slip), distance_upper_bound=reach)[0] for slip in slips]
    return np.isfinite(np.min(gaps, axis=0))
