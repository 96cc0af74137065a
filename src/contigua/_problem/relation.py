"""The neighbour relation of a run: found or given, then edited as the user asks."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from contigua._arrays.adjacency import link_matrix
from contigua._base.background import wait_for
from contigua._base.errors import InputError
from contigua._base.notices import notify, warn
from contigua._base.wording import counted, length, listing
from contigua._files.keys import places
from contigua._options.checks import CONTIGUITY_RULES
from contigua._options.declarations import Settings
from contigua._options.proximity import proximity_rule
from contigua._options.settling import contiguity_rule
from contigua._problem.corners import without_corners
from contigua._problem.crossings import shortest_crossings
from contigua._problem.given_weights import given_pairs, symmetric_matrix
from contigua._problem.proximity import nearby_pairs
from contigua._problem.readings import misfit
from contigua._problem.rows import Rows
from contigua._problem.shapes import dimension_of, length_unit, mixture_of_shapes, valid_shapes
from contigua._problem.streets import snap_across_streets
from contigua._problem.touching import Pairs, share_a_border, touching_pairs

_MEETING = "lines that meet"


@dataclass(frozen=True)
class Relation:
    matrix: sparse.csr_array  # symmetric flags over all rows; a dropped row has no links
    added: Pairs  # the links that were asked for
    doubts: list[str]  # why the links may not be those that the user means
    method: str | None  # by which the links were found from the shapes, if they were
    street_snap: float | None  # that would join units which streets part
    islands: np.ndarray  # flags for the rows that were dropped for want of a neighbour
    snap: float
    past_linking: bool  # Linking islands is no remedy: it was done or declined, or a snap is due.
    parted: int  # the links that `within` removed, which every result cuts
    touching: sparse.csr_array  # the links as they were found or given, before any change
    with_corners: sparse.csr_array  # `matrix` as it would be without `solid`

    @property
    def rule(self) -> str | None:
        """That of contiguity, if the links are between polygons that touch."""
        return self.method if self.method in CONTIGUITY_RULES else None


def build_relation(
    rows: Rows, settings: Settings, kept: np.ndarray, zones: np.ndarray | None = None
) -> Relation:
    """Link the `kept` rows, within `zones`. Removals come last, so no crossing undoes a barrier."""
    n = len(rows.frame)
    method, snap = _method(rows, settings), float(settings["snap"])
    touching = matrix = _base_matrix(rows, settings, method, kept)
    doubt = street_snap = None
    if method is None:
        doubt = misfit(rows, matrix)
    elif method in CONTIGUITY_RULES:
        street_snap = wait_for(
            "Finding neighbours", lambda: snap_across_streets(rows.geometry, touching, method)
        )
        doubt = advise_snap(street_snap) if street_snap else None
    added, removed = (_rows_named(rows, settings[name]) for name in ("add_links", "remove_links"))
    for a, b in zip(*added, strict=True):
        notify(f"Added the link {rows.names[a]} – {rows.names[b]}.")
    if len(added[0]):
        matrix = matrix + link_matrix(*added, n)
    if not kept.all():
        before = connected_components(matrix)[0]
        heads, tails = matrix.nonzero()
        both = kept[heads] & kept[tails]
        matrix = link_matrix(heads[both], tails[both], n)
        after = connected_components(matrix)[0] - (~kept).sum()
        if after > before:
            warn(f"Dropping rows cut the map from {counted(before, 'piece')} into {after:,}.")
    islands, parted = np.zeros(n, bool), 0
    if settings["islands"] == "drop":  # A unit that is alone in its zone is no island.
        islands = _islands(rows, matrix > link_matrix(*removed, n), kept, street_snap)
    if zones is not None:
        heads, tails = matrix.nonzero()
        inside = zones[heads] == zones[tails]
        matrix, parted = link_matrix(heads[inside], tails[inside], n), int((~inside).sum()) // 2
    if settings["islands"] == "link":
        pieces = connected_components(matrix)[1]
        zoned = np.flatnonzero(kept)
        by_zone = (
            [zoned]
            if zones is None
            else [part.to_numpy() for _, part in pd.Series(zoned).groupby(zones[zoned])]
        )
        crossings = np.hstack([_crossings(rows, at, pieces[at]) for at in by_zone]).astype(int)
        matrix = matrix + link_matrix(crossings[0], crossings[1], n)
        added = np.append(added[0], crossings[0]), np.append(added[1], crossings[1])
    for a, b in zip(*removed, strict=True):
        pair = f"{rows.names[a]} – {rows.names[b]}"
        if matrix[a, b] or touching[a, b]:
            notify(f"Removed the link {pair}.")
        else:
            warn(f"There is no link {pair} to remove.")
    if len(removed[0]):
        matrix = matrix > link_matrix(*removed, n)
    with_corners = matrix
    if settings["solid"] and method == "queen":
        asked = link_matrix(*added, n)
        matrix = wait_for(
            "Finding shared borders", lambda: _solid(rows, snap, touching > asked, with_corners)
        )
    doubts = [doubt] if doubt else []
    past_linking = settings["islands"] != "keep" or street_snap is not None
    return Relation(
        matrix,
        added,
        doubts,
        method,
        street_snap,
        islands,
        snap,
        past_linking,
        parted,
        touching,
        with_corners,
    )


def _solid(
    rows: Rows, snap: float, touching: sparse.csr_array, matrix: sparse.csr_array
) -> sparse.csr_array:
    geometry = _require_shapes(rows, "Contiguity")
    heads, tails = sparse.triu(touching).nonzero()
    corner = ~share_a_border(geometry, snap, heads, tails)
    corners = link_matrix(heads[corner], tails[corner], len(geometry))
    return without_corners(matrix, corners, geometry.to_numpy())


def _method(rows: Rows, settings: Settings) -> str | None:
    """How to find the neighbours from the shapes, which decide what contiguity can mean."""
    if proximity_rule(weights := settings["weights"]):
        _require_shapes(rows, f"Finding neighbours by {weights}")
        return str(weights)
    if not (rule := contiguity_rule(settings)):
        return None
    shapes = _require_shapes(rows, f"{rule.title()} contiguity").to_numpy()
    if (dimension := dimension_of(shapes)) is None:
        raise mixture_of_shapes(shapes, rows.names)
    if dimension == 2:
        return rule
    if dimension == 1:
        notify("The shapes are lines, so those that meet or cross are neighbours.")
        return _MEETING
    if snap := settings["snap"]:
        raise InputError(
            "Points have no gaps to close. In place of snap, use "
            f"--weights distance={snap:g} (weights='distance={snap:g}')."
        )
    notify(
        "The shapes are points, so their neighbours are those of a Delaunay triangulation. For "
        "others, use --weights knn=N or --weights distance=D (weights=)."
    )
    return "delaunay"


def _base_matrix(
    rows: Rows, settings: Settings, method: str | None, kept: np.ndarray
) -> sparse.csr_array:
    n, geometry = len(rows.frame), rows.geometry
    if method is None:
        return symmetric_matrix(*given_pairs(settings["weights"], rows), n)

    def find() -> Pairs:
        if near := proximity_rule(method):
            return nearby_pairs(geometry, near, kept)
        rule = "queen" if method == _MEETING else method
        shapes = valid_shapes(geometry, rows.names)
        return touching_pairs(geometry, shapes, rule, float(settings["snap"]))

    return link_matrix(*wait_for("Finding neighbours", find), n)


def _islands(
    rows: Rows, matrix: sparse.csr_array, kept: np.ndarray, street_snap: float | None
) -> np.ndarray:
    alone = kept & (np.diff(matrix.indptr) == 0)
    if (alone == kept).all():
        raise InputError(
            "No unit has a neighbour, so dropping the islands leaves nothing. "
            + (advise_snap(street_snap) if street_snap else "Choose other weights.")
        )
    if alone.any():
        notify(f"Dropped {counted(alone.sum(), 'island')}: {listing(rows.names[alone], 30)}.")
    return alone


def advise_snap(snap: float) -> str:
    width = np.format_float_positional(snap, trim="-")
    return (
        f"Narrow gaps, such as streets, part the units: --snap {width} (snap={width}) joins them."
    )


def _require_shapes(rows: Rows, purpose: str) -> gpd.GeoSeries:
    if rows.geometry is None:
        raise InputError(
            f"{purpose} needs shapes, and the data have none. Give a map, or a table with "
            "longitude and latitude; or give the neighbours as weights, or weights=None "
            "(--weights none) for no constraint."
        )
    return rows.geometry


def _rows_named(rows: Rows, pairs: Iterable[tuple[Any, Any]]) -> Pairs:
    ids = pd.Index([id for pair in pairs for id in pair], tupleize_cols=False)
    if ids.empty:
        return np.empty(0, int), np.empty(0, int)
    found = places(ids, rows.keys)
    if (found < 0).any():
        raise InputError(
            f"These ids of links to add or remove are not in the data: {listing(ids[found < 0])}. "
            f"The ids there are {listing(rows.keys, 4)}; name another key with --id (id=)."
        )
    if (unclear := rows.keys.duplicated(keep=False)[found]).any():
        raise InputError(
            f"Several rows have the id {listing(ids[unclear])}. Use a unique key (--id)."
        )
    if (same := found[0::2] == found[1::2]).any():
        raise InputError(f"A link needs two different units, not {ids[0::2][same][0]} twice.")
    return found[0::2], found[1::2]


def _crossings(rows: Rows, at: np.ndarray, pieces: np.ndarray) -> Pairs:
    if (geometry := rows.geometry) is None:
        raise InputError(
            "Linking islands needs shapes, and the data have none. Name the links in its place "
            "(--add-link, add_links=)."
        )
    if (pieces == pieces[0]).all():
        return at[:0], at[:0]
    crossings = wait_for("Linking islands", lambda: shortest_crossings(geometry.iloc[at], pieces))
    unit = length_unit(geometry)
    for gap, a, b in crossings:
        across = length(gap, unit)
        notify(f"Added the link {rows.names[at[a]]} – {rows.names[at[b]]}, across {across}.")
    return at[[a for _, a, _ in crossings]], at[[b for _, _, b in crossings]]


def describe_pieces(pieces: np.ndarray, names: pd.Index, most: int = 8) -> str:
    """Name the pieces of a map, smallest first, for a message."""
    sizes = np.bincount(pieces)
    first = np.unique(pieces, return_index=True)[1]
    return listing(
        [
            f"{names[first[piece]]}"
            + (f" (with {sizes[piece] - 1:,} more)" if sizes[piece] > 1 else "")
            for piece in np.lexsort((first, sizes))
        ],
        most,
    )
