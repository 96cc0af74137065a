"""The one place where the caller's data become a validated problem."""

from collections.abc import Collection
from typing import Any

import numpy as np

from contigua._arrays.space import MATRIX, Dissimilarity, Space
from contigua._base.background import wait_for
from contigua._base.errors import InputError
from contigua._base.notices import notify, warn
from contigua._files.origin import origin_of
from contigua._options.declarations import Data, Settings
from contigua._options.settling import BY_SHAPE, PRECOMPUTED, from_shapes
from contigua._problem import metrics, precomputed
from contigua._problem.attributes import (
    Attribute,
    read_attributes,
    read_sample_weight,
    stacked,
    with_values,
)
from contigua._problem.bounds import read_bounds
from contigua._problem.columns import numbers_of
from contigua._problem.missing import filled_from_neighbours, refuse_gaps, rows_to_keep
from contigua._problem.order import canonical_order
from contigua._problem.problem import Problem
from contigua._problem.relation import build_relation
from contigua._problem.rows import Rows
from contigua._problem.rules import Rules
from contigua._problem.shape_doubts import doubts_about_shapes
from contigua._problem.value_doubts import doubts_about_values

# Under these metrics one value can outweigh all others; the rest compare shares or flags.
_ADDITIVE = ("euclidean", "sqeuclidean", "manhattan", "chebyshev", "mahalanobis")


def build_problem(data: Data, settings: Settings, reserved: Collection[str] = ()) -> Problem:
    """`reserved` names columns that hold labels, and so are not used unasked."""
    metric, missing, given_matrix = (
        settings["metric"],
        settings["missing"],
        settings["metric"] in PRECOMPUTED,
    )
    data = precomputed.as_square(data) if given_matrix else data
    rows = Rows.of(data, settings["id"], settings["na_values"])
    scale, rules = metrics.resolve_scale(settings["scale"], metric), Rules.of(rows, settings)
    bounds = read_bounds(rows.frame, settings)
    summed = [bound.column for bound in bounds if bound.column is not None]
    amount_names, amounts = _amounts(rows, summed, settings)
    taken = [*amount_names, *(coding.column for coding in rules.codings), *reserved]
    if from_shapes(settings):  # These say where a row is, and not what it is like.
        taken += origin_of(rows.frame).get("coordinates", [])
    matrix = precomputed.matrix_of(rows, taken) if given_matrix else None
    attributes = []
    if not given_matrix and (
        settings["columns"] is not None or settings["criterion"] not in BY_SHAPE
    ):
        attributes = read_attributes(rows, settings, taken)

    values = stacked(attributes, len(rows.frame))
    names = [one.name for one in attributes for _ in one.values.T]
    needs_shapes = from_shapes(settings) or settings["criterion"] == "distance"
    cells, cell_names = np.hstack((values, amounts)), names + amount_names
    if settings["islands"] != "drop":  # Otherwise the gaps may all be on islands.
        refuse_gaps(rows, np.isnan(cells), cell_names, len(amount_names), settings)
    kept = rows_to_keep(rows, cells, cell_names, missing, needs_shapes)
    relation = None
    if settings["weights"] is not None:
        relation = build_relation(rows, settings, kept, rules.within)
        kept = kept & ~relation.islands
    if settings["islands"] == "drop":
        refuse_gaps(rows, np.isnan(cells) & kept[:, None], cell_names, len(amount_names), settings)
    for doubt in (
        *(relation.doubts if relation else ()),
        *wait_for("Checking the map", lambda: doubts_about_shapes(rows, relation, kept)),
        *_doubts_about_values(rows, attributes, amount_names, amounts, kept, settings),
    ):
        warn(doubt)
    if missing == "neighbours":
        values = filled_from_neighbours(rows, values, names, relation)

    sort_keys = values if matrix is None else precomputed.row_signatures(matrix)
    codes = [coding.codes for coding in rules.codings]
    order = canonical_order(rows, kept, np.column_stack((sort_keys, amounts, *codes)))
    weights = None if settings["sample_weight"] is None else amounts[order, -1]
    if weights is not None and not weights.any():
        raise InputError("Every sample_weight is 0, so no row counts. Give some a higher weight.")
    attributes = [one.among(order) for one in with_values(attributes, values)]
    attributes = metrics.informative(attributes, metric, scale, weights)
    if matrix is None:
        table = metrics.table_of(attributes, metric, scale, rows, order, weights)
        dissimilarity = metrics.dissimilarity_of(table, metric if attributes else "euclidean")
    else:
        space = Space(matrix, MATRIX, 1.0).among(order)
        dissimilarity = Dissimilarity(space, metric == "precomputed_squared", weights=weights)
    loads = np.ones(
        (len(order), len(bounds))
    )  # A bound on the size, which comes last, counts units.
    loads[:, : len(summed)] = amounts[order, : len(summed)]
    problem = Problem(
        rows,
        order,
        attributes,
        metric,
        scale,
        dissimilarity,
        relation,
        bounds,
        loads,
        rules.among(order),
    )
    if problem.pieces.any() and not rules.within and not (relation and relation.street_snap):
        notify(f"The map is in {problem.describe_pieces()}.")
    return problem


def _doubts_about_values(
    rows: Rows,
    attributes: list[Attribute],
    amount_names: list[Any],
    amounts: np.ndarray,
    kept: np.ndarray,
    settings: Settings,
) -> list[str]:
    numeric = {one.name: one.values[:, 0] for one in attributes if one.categories is None}
    summed = dict(zip(amount_names, amounts.T, strict=True))
    adds_up = settings["metric"] in _ADDITIVE and settings["criterion"] not in BY_SHAPE
    return doubts_about_values(
        rows,
        numeric | summed,
        [one.name for one in attributes if one.weight and adds_up],
        kept,
        settings,
        summed,
        None if settings["sample_weight"] is None else amounts[:, -1],
    )


def _amounts(rows: Rows, summed: list[Any], settings: Settings) -> tuple[list[Any], np.ndarray]:
    """The bounded columns, and then the rows' weights. Neither is ever filled in."""
    names, amounts = list(summed), numbers_of(rows, summed)
    if settings["sample_weight"] is not None:
        name, weights = read_sample_weight(rows, settings["sample_weight"])
        names, amounts = [*names, name], np.column_stack((amounts, weights))
    return names, amounts
