"""The one place where the caller's data become a validated problem.

`check` takes the same two steps as a run, and differs only in collecting the refusals.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse

from contigua._arrays.space import MATRIX, Dissimilarity, Space
from contigua._base.background import wait_for
from contigua._base.errors import InputError
from contigua._base.notices import notify, warn
from contigua._files.origin import origin_of
from contigua._keys.matching import columns_named, find_column
from contigua._options.declarations import Data, Settings
from contigua._options.remedies import worded
from contigua._options.resolving import (
    PRECOMPUTED,
    contiguity_rule,
    criterion_of,
    from_shapes,
    needing_shapes,
    site_columns,
)
from contigua._options.unused import warn_of_unused_settings
from contigua._problem.bounds import Bound, read_bounds
from contigua._problem.checks.empty_units import check_empty_units
from contigua._problem.checks.refusals import Refusals
from contigua._problem.checks.stray_points import check_points
from contigua._problem.checks.suspect_shapes import check_shapes
from contigua._problem.checks.suspect_values import check_values
from contigua._problem.excluding import excluded_rows
from contigua._problem.labels import start_column
from contigua._problem.neighbours.relation import Relation, build_relation
from contigua._problem.order import canonical_order
from contigua._problem.previous import Previous, old_regions
from contigua._problem.problem import Problem
from contigua._problem.rows import Rows
from contigua._problem.rules import Coding, Rules
from contigua._problem.shapes import are_polygons
from contigua._problem.territories.roster import roster_of
from contigua._problem.territories.sites import Sites, read_sites
from contigua._problem.territories.travel import read_travel
from contigua._problem.values import metrics, precomputed
from contigua._problem.values.cells import Cells, read_cells
from contigua._problem.values.missing import filled, refuse_gaps, rows_to_keep


@dataclass(frozen=True, eq=False)
class Draft:
    """The data as they were read: over all rows, and with their gaps."""

    rows: Rows
    rules: Rules
    bounds: list[Bound]
    taken: list[Any]  # the columns that say where a row is or belongs, and not what it is like
    cells: Cells
    kept: np.ndarray  # flags for the rows that become units
    relation: Relation | None
    warnings: list[str]  # why a run may mislead
    keep_whole: Coding | None
    previous: Coding | None
    sites: Sites | None
    travel: sparse.csr_array | None


def build_problem(data: Data, settings: Settings, reserved: Collection[str] = ()) -> Problem:
    """`reserved` names columns that hold labels, and so are not used unasked."""
    draft = draft_of(data, settings, reserved, Refusals())
    for warning in draft.warnings:
        warn(warning)
    problem, relation = completed(draft, settings), draft.relation
    if problem.pieces.any() and not draft.rules.within and not (relation and relation.street_snap):
        notify(f"The map is in {problem.describe_pieces()}.")
    return problem


def draft_of(
    data: Data, settings: Settings, reserved: Collection[str], refusals: Refusals
) -> Draft:
    """Faults of the data go to `refusals`. An option that cannot be read is always an error."""
    warn_of_unused_settings(settings)
    data = precomputed.as_square(data) if settings["metric"] in PRECOMPUTED else data
    rows = Rows.of(data, settings["id"], settings["na_values"])
    if settings["exclude"] is not None:
        rows = replace(rows, exclude=excluded_rows(rows, settings["exclude"]))
    rules, bounds = Rules.of(rows, settings), read_bounds(rows.frame, settings)
    _require_shapes(rows, settings)
    whole = None if settings["keep_whole"] is None else Coding.of(rows, settings["keep_whole"])
    old = None if settings["previous"] is None else old_regions(rows, settings["previous"])
    taken = _taken(rows, settings, [*rules.codings, *filter(None, (whole, old))], reserved)
    cells = read_cells(rows, settings, bounds, taken, refusals)
    kept = rows_to_keep(rows, cells, settings, refusals)
    if settings["islands"] != "drop":  # Otherwise the gaps may all be on islands.
        refuse_gaps(rows, cells, kept, settings, refusals)
    relation = _relation(rows, settings, kept, rules, refusals)
    if relation is not None and settings["islands"] == "drop":
        kept = kept & ~relation.islands
        refuse_gaps(rows, cells, kept, settings, refusals)
    sites = travel = None
    with refusals.caught():
        if settings["sites"] is not None:
            sites = read_sites(rows, kept, settings, site_columns(settings))
            bounds = [bound.at_sites(sites) for bound in bounds]
            if settings["travel"] is not None:
                travel = read_travel(settings["travel"], rows, kept, sites)
    warnings = [
        *(sites.warnings if sites else ()),
        *(relation.warnings if relation else ()),
        *rules.lost_groups(rows, kept),
        *wait_for("Checking the map", lambda: _check_map(rows, cells, relation, kept)),
        *check_values(rows, cells, kept, settings),
    ]
    return Draft(
        rows, rules, bounds, taken, cells, kept, relation, warnings, whole, old, sites, travel
    )


def _require_shapes(rows: Rows, settings: Settings) -> None:
    shapes = np.empty(0, object) if rows.geometry is None else rows.geometry.to_numpy()
    if criterion_of(settings).needs == "polygons" and not are_polygons(shapes):
        raise InputError(
            f"{worded('criterion', settings['criterion'])} measures polygons, which these units "
            f"are not. Use {worded('criterion', 'border')}, which needs only the links."
        )
    for name in needing_shapes(settings):
        if name == "criterion" and rows.geometry is None:
            raise InputError(
                f"{worded('criterion', settings['criterion'])} needs shapes, and the data have "
                f"none. Pass a GeoDataFrame, or use {worded('criterion', 'border')}, which needs "
                "only the links."
            )
        if rows.geometry is None:
            raise InputError(f"{name} needs shapes, and the data have none. Give a map.")


def _check_map(rows: Rows, cells: Cells, relation: Relation | None, kept: np.ndarray) -> list[str]:
    strangers = check_points(rows, kept), check_empty_units(rows, cells, relation, kept)
    return [*check_shapes(rows, relation, kept), *filter(None, strangers)]


def _taken(
    rows: Rows, settings: Settings, codings: list[Coding], reserved: Collection[str]
) -> list[Any]:
    labels = [column for name in reserved for column in columns_named(rows.frame.columns, name)]
    coordinates = origin_of(rows.frame).get("coordinates", []) if from_shapes(settings) else []
    if (start := start_column(rows, settings)) is not None:
        labels.append(start)
    return [*labels, *(coding.column for coding in codings), *coordinates]


def _relation(
    rows: Rows, settings: Settings, kept: np.ndarray, rules: Rules, refusals: Refusals
) -> Relation | None:
    if settings["weights"] is None:
        return None
    edited = any(settings.get(name) for name in ("snap", "add_links", "remove_links"))
    # Only with plain contiguity is the fault surely in the shapes, and not in an option.
    plain = contiguity_rule(settings) and not edited and settings["islands"] == "keep"
    with (refusals if plain else Refusals()).caught():
        return build_relation(rows, settings, kept, rules.within)
    return None


def completed(draft: Draft, settings: Settings) -> Problem:
    """Fill the gaps, put the units in canonical order, and make their values comparable."""
    rows, metric = draft.rows, settings["metric"]
    scale = metrics.resolve_scale(settings["scale"], metric)
    cells = filled(rows, draft.cells, draft.kept, draft.relation, settings["missing"])
    counts = draft.kept & ~cells.weightless
    sort_keys = cells.values
    if cells.matrix is not None:
        sort_keys = precomputed.row_signatures(cells.matrix, counts)
    # The values of a row of weight 0 must not even decide its place in the order.
    sort_keys = sort_keys if counts.all() else np.where(counts[:, None], sort_keys, 0.0)
    codings = *draft.rules.codings, draft.keep_whole, draft.previous
    codes = [coding.codes for coding in codings if coding]
    order = canonical_order(
        rows, draft.kept, np.column_stack((sort_keys, *cells.amounts.values(), *codes))
    )
    weights = None if cells.weights is None else cells.weights.values[order, 0]
    if weights is not None and not weights.any():
        raise InputError("Every sample_weight is 0, so no row counts. Give some a higher weight.")
    attributes = [one.among(order) for one in cells.attributes]
    attributes = metrics.informative(attributes, metric, scale, weights)
    if cells.matrix is None:
        table = metrics.table_of(attributes, metric, scale, rows, order, weights)
        dissimilarity = metrics.dissimilarity_of(table, metric if attributes else "euclidean")
    else:
        space = Space(cells.matrix, MATRIX, 1.0).among(order)
        dissimilarity = Dissimilarity(space, metric == "precomputed_squared", weights=weights)
    loads = np.ones((len(order), len(draft.bounds)))  # A bound on the size counts units.
    for at, bound in enumerate(draft.bounds):
        if bound.column is not None:
            loads[:, at] = cells.summed[bound.column][order]
    rules, sites = draft.rules.among(order), draft.sites and draft.sites.among(order)
    previous = _previous(draft.previous, rows, cells, settings, order) if draft.previous else None
    return Problem(
        rows,
        order,
        attributes,
        metric,
        scale,
        dissimilarity,
        draft.relation,
        draft.bounds,
        loads,
        rules,
        draft.keep_whole and draft.keep_whole.among(order),
        previous,
        sites,
        None if draft.travel is None else draft.travel[order],
        roster_of(settings["seats"], sites, previous, rules.fixed),
    )


def _previous(
    old: Coding, rows: Rows, cells: Cells, settings: Settings, order: np.ndarray
) -> Previous:
    """Moves count by the rows' weights, or else by the first balanced or bounded column."""
    summed = [*(settings["balance"] or ()), *(settings["bounds"] or ())]
    names = [cells.weights.name] if cells.weights else [find_column(rows.frame, n) for n in summed]
    if not names:
        return Previous.of(old.among(order), np.ones(len(order)), None)
    return Previous.of(old.among(order), cells.amounts[names[0]][order], names[0])
