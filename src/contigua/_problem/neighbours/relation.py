"""The neighbour relation of a run: found or given, then edited as the user asks."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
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
from contigua._base.parallel import Workers
from contigua._base.wording import counted, length, listing
from contigua._keys.matching import positions_of
from contigua._options.checks import CONTIGUITY_RULES
from contigua._options.declarations import Settings
from contigua._options.proximity import proximity_rule
from contigua._options.remedies import worded
from contigua._options.resolving import contiguity_rule
from contigua._problem.neighbours.corners import without_corners
from contigua._problem.neighbours.crossings import shortest_crossings
from contigua._problem.neighbours.given_weights import given_pairs, symmetric_matrix
from contigua._problem.neighbours.proximity import nearby_pairs
from contigua._problem.neighbours.readings import misfit
from contigua._problem.neighbours.streets import snap_across_streets
from contigua._problem.neighbours.touching import Pairs, share_a_border, touching_pairs
from contigua._problem.rows import Rows
from contigua._problem.rules import Coding
from contigua._problem.shapes import dimension_of, length_unit, mixture_of_shapes, repaired

_MEETING = "lines that meet"


@dataclass(frozen=True)
class Relation:
    """Matrices are symmetric flags over all rows."""

    matrix: sparse.csr_array  # the links that hold a region together; a dropped row has none
    with_corners: sparse.csr_array  # `matrix` as it would be without `solid`
    across: sparse.csr_array  # the neighbours that `within` parts, as every result does
    touching: sparse.csr_array  # the links as they were found or given, before any change
    added: Pairs  # the links that were asked for, and the crossings to islands
    islands: np.ndarray  # flags for the rows that were dropped for want of a neighbour
    method: str | None  # by which the links were found from the shapes, if they were
    snap: float
    street_snap: float | None  # that would join units which streets part
    past_linking: bool  # Linking islands is no remedy: it was done or declined, or a snap is due.
    warnings: list[str]  # why the links may not be those that the user means

    @property
    def rule(self) -> str | None:
        """That of contiguity, if the links are between polygons that touch."""
        return self.method if self.method in CONTIGUITY_RULES else None


def build_relation(
    rows: Rows, settings: Settings, kept: np.ndarray, within: Coding | None = None
) -> Relation:
    """Link the `kept` rows. Removals follow all additions, so no crossing undoes a barrier."""
    zones = np.zeros(len(kept), int) if within is None else within.codes
    relation = _found(rows, settings, kept)
    removed = _rows_named(rows, settings["remove_links"])
    relation = _with_added(relation, rows, _rows_named(rows, settings["add_links"]), kept, within)
    relation = _among(relation, kept)
    if settings["islands"] == "drop":  # A unit that is merely alone in its zone is no island.
        relation = _without_islands(relation, rows, kept, removed)
    if within is not None:
        relation = _inside_zones(relation, zones)
    if settings["islands"] == "link":
        relation = _with_crossings(relation, rows, kept, zones)
    relation = _without_removed(relation, rows, removed)
    relation = replace(relation, with_corners=relation.matrix)
    if settings["solid"] and relation.method == "queen":
        return wait_for("Finding shared borders", lambda: _without_corners(relation, rows))
    return relation


def _found(rows: Rows, settings: Settings, kept: np.ndarray) -> Relation:
    """The links of the shapes or of the weights, as they come."""
    method = _method(rows, settings)
    warning = street_snap = None
    if method is None:
        matrix = symmetric_matrix(*given_pairs(settings["weights"], rows), len(kept))
        warning = misfit(rows, matrix)
    else:
        matrix = _from_shapes(rows, settings, method, kept)
    if method in CONTIGUITY_RULES:
        street_snap = wait_for(
            "Finding neighbours", lambda: snap_across_streets(rows.geometry, matrix, method)
        )
        warning = advise_snap(street_snap) if street_snap else None
    return Relation(
        matrix=matrix,
        with_corners=matrix,
        across=sparse.csr_array(matrix.shape, dtype=bool),
        touching=matrix,
        added=(np.empty(0, int), np.empty(0, int)),
        islands=np.zeros(len(kept), bool),
        method=method,
        snap=float(settings["snap"]),
        street_snap=street_snap,
        past_linking=settings["islands"] != "keep" or street_snap is not None,
        warnings=[warning] if warning else [],
    )


def _with_added(
    relation: Relation, rows: Rows, asked: Pairs, kept: np.ndarray, within: Coding | None
) -> Relation:
    possible, warnings = np.ones(len(asked[0]), bool), list(relation.warnings)
    for at, ends in enumerate(np.column_stack(asked)):
        link = f"the link {rows.names[ends[0]]} – {rows.names[ends[1]]}"
        if obstacle := _obstacle(rows, ends, kept, within):
            possible[at] = False
            warnings.append(f"Did not add {link}: {obstacle}.")
        else:
            notify(f"Added {link}.")
    return _linking(replace(relation, warnings=warnings), asked[0][possible], asked[1][possible])


def _obstacle(rows: Rows, ends: np.ndarray, kept: np.ndarray, within: Coding | None) -> str | None:
    """Why no region could use a link between these two rows."""
    if not kept[ends].all():
        return f"{rows.names[ends[~kept[ends]][0]]} is left out"
    if within is not None and np.ptp(within.codes[ends]):
        values = " and ".join(repr([*within.texts, ""][code]) for code in within.codes[ends])
        return f"{worded('within')} parts those rows, since their {within.column!r} is {values}"
    return None


def _linking(relation: Relation, heads: np.ndarray, tails: np.ndarray) -> Relation:
    if len(heads) == 0:
        return relation
    return replace(
        relation,
        matrix=relation.matrix + link_matrix(heads, tails, relation.matrix.shape[0]),
        added=(np.append(relation.added[0], heads), np.append(relation.added[1], tails)),
    )


def _among(relation: Relation, kept: np.ndarray) -> Relation:
    if kept.all():
        return relation
    heads, tails = relation.matrix.nonzero()
    both = kept[heads] & kept[tails]
    matrix = link_matrix(heads[both], tails[both], len(kept))
    before, after = (
        len(np.unique(connected_components(links)[1][kept])) for links in (relation.matrix, matrix)
    )
    if after > before:
        warn(f"Dropping rows cut the map from {counted(before, 'piece')} into {after:,}.")
    return replace(relation, matrix=matrix)


def _without_islands(relation: Relation, rows: Rows, kept: np.ndarray, removed: Pairs) -> Relation:
    remaining = relation.matrix > link_matrix(*removed, len(kept))
    alone = kept & (np.diff(remaining.indptr) == 0)
    if (alone == kept).all():
        snap = relation.street_snap
        raise InputError(
            "No unit has a neighbour, so dropping the islands leaves nothing. "
            + (advise_snap(snap) if snap else "Choose other weights.")
        )
    if alone.any():
        notify(f"Dropped {counted(alone.sum(), 'island')}: {listing(rows.names[alone], 30)}.")
    return replace(relation, islands=alone)


def _inside_zones(relation: Relation, zones: np.ndarray) -> Relation:
    heads, tails = relation.matrix.nonzero()
    parted = zones[heads] != zones[tails]
    across = link_matrix(heads[parted], tails[parted], len(zones))
    return replace(relation, matrix=relation.matrix > across, across=across)


def _with_crossings(
    relation: Relation, rows: Rows, kept: np.ndarray, zones: np.ndarray
) -> Relation:
    """Join the pieces of each zone."""
    pieces, units = connected_components(relation.matrix)[1], np.flatnonzero(kept)
    by_zone = [part.to_numpy() for _, part in pd.Series(units).groupby(zones[units])]
    heads, tails = np.hstack([_crossings(rows, at, pieces[at]) for at in by_zone]).astype(int)
    return _linking(relation, heads, tails)


def _without_removed(relation: Relation, rows: Rows, removed: Pairs) -> Relation:
    if len(removed[0]) == 0:
        return relation
    for a, b in zip(*removed, strict=True):
        pair = f"{rows.names[a]} – {rows.names[b]}"
        if relation.matrix[a, b] or relation.touching[a, b]:
            notify(f"Removed the link {pair}.")
        else:
            warn(f"There is no link {pair} to remove.")
    barriers = link_matrix(*removed, len(rows.frame))
    return replace(relation, matrix=relation.matrix > barriers, across=relation.across > barriers)


def _without_corners(relation: Relation, rows: Rows) -> Relation:
    geometry: gpd.GeoSeries = rows.geometry
    unasked = relation.touching > link_matrix(*relation.added, len(geometry))
    heads, tails = sparse.triu(unasked).nonzero()
    corner = ~share_a_border(geometry, relation.snap, heads, tails)
    corners = link_matrix(heads[corner], tails[corner], len(geometry))
    return replace(
        relation,
        matrix=without_corners(relation.matrix, corners, geometry.to_numpy()),
        across=relation.across > corners,
    )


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
        rule = worded("weights", f"distance={snap:g}")
        raise InputError(f"Points have no gaps to close. In place of snap, use {rule}.")
    notify(
        "The shapes are points, so their neighbours are those of a Delaunay triangulation. For "
        f"others, use {worded('weights', 'knn=N')} or {worded('weights', 'distance=D')}."
    )
    return "delaunay"


def _from_shapes(rows: Rows, settings: Settings, method: str, kept: np.ndarray) -> sparse.csr_array:
    geometry = rows.geometry

    def find() -> Pairs:
        if near := proximity_rule(method):
            return nearby_pairs(geometry, near, kept)
        rule = "queen" if method == _MEETING else method
        shapes, invalid = repaired(geometry.to_numpy(), threads)  # type: ignore[union-attr]
        if invalid.any():
            notify(
                f"Repaired {counted(invalid.sum(), 'invalid polygon')} to find neighbours "
                f"({listing(rows.names[invalid])}). The data keep their own shapes."
            )
        return touching_pairs(geometry, shapes, rule, float(settings["snap"]), threads)

    threads = Workers(settings.get("n_jobs", 1)).count
    return link_matrix(*wait_for("Finding neighbours", find), len(kept))


def advise_snap(snap: float) -> str:
    return (
        f"Narrow gaps, such as streets, part the units: {worded('snap', float(snap))} joins them."
    )


def _require_shapes(rows: Rows, purpose: str) -> gpd.GeoSeries:
    if rows.geometry is None:
        raise InputError(
            f"{purpose} needs shapes, and the data have none. Give a map, or a table with "
            "longitude and latitude; or give the neighbours as weights, or "
            f"{worded('weights', None)} for no constraint."
        )
    return rows.geometry


def _rows_named(rows: Rows, pairs: Iterable[tuple[Any, Any]]) -> Pairs:
    ids = pd.Index([id for pair in pairs for id in pair], tupleize_cols=False)
    if ids.empty:
        return np.empty(0, int), np.empty(0, int)
    found = positions_of(ids, rows.keys)
    if (found < 0).any():
        raise InputError(
            f"These ids of links to add or remove are not in the data: {listing(ids[found < 0])}. "
            f"The ids there are {listing(rows.keys, 4)}; name another key with {worded('id')}."
        )
    if (unclear := rows.keys.duplicated(keep=False)[found]).any():
        raise InputError(
            f"Several rows have the id {listing(ids[unclear])}. Use a unique key ({worded('id')})."
        )
    if (same := found[0::2] == found[1::2]).any():
        raise InputError(f"A link needs two different units, not {ids[0::2][same][0]} twice.")
    return found[0::2], found[1::2]


def _crossings(rows: Rows, at: np.ndarray, pieces: np.ndarray) -> Pairs:
    if (geometry := rows.geometry) is None:
        raise InputError(
            "Linking islands needs shapes, and the data have none. Name the links in its place "
            f"({worded('add_links')})."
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
    others = [f" (with {size - 1:,} more)" if size > 1 else "" for size in sizes]
    return listing([f"{names[first[at]]}{others[at]}" for at in np.lexsort((first, sizes))], most)
