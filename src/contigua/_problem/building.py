"""The one place where the caller's data become a validated problem."""

from collections.abc import Collection
from typing import Any

import numpy as np

from contigua._base.errors import InputError
from contigua._base.notices import notify
from contigua._options.declarations import Data, Settings
from contigua._options.settling import BY_SHAPE, PRECOMPUTED, contiguity_rule
from contigua._problem import metrics, precomputed
from contigua._problem.attributes import read_attributes, read_sample_weight, stacked, with_values
from contigua._problem.bounds import read_bounds
from contigua._problem.columns import numbers_of
from contigua._problem.missing import describe_gaps, filled_from_neighbours, rows_to_keep
from contigua._problem.order import canonical_order
from contigua._problem.problem import Problem
from contigua._problem.relation import build_relation
from contigua._problem.rows import Rows
from contigua._problem.rules import Rules
from contigua._problem.space import MATRIX, Dissimilarity, Space


def build_problem(data: Data, settings: Settings, reserved: Collection[str] = ()) -> Problem:
    """`reserved` names columns that hold labels, and so are not used unasked."""
    metric, missing, given_matrix = (
        settings["metric"],
        settings["missing"],
        settings["metric"] in PRECOMPUTED,
    )
    rows = Rows.of(precomputed.as_square(data) if given_matrix else data, settings["id"])
    scale, rules = metrics.resolve_scale(settings["scale"], metric), Rules.of(rows, settings)
    bounds = read_bounds(rows.frame, settings)
    summed = [bound.column for bound in bounds if bound.column is not None]
    amount_names, amounts = _amounts(rows, summed, settings)
    taken = [*amount_names, *(coding.column for coding in rules.codings), *reserved]
    matrix = precomputed.matrix_of(rows, taken) if given_matrix else None
    attributes = []
    if not given_matrix and (
        settings["columns"] is not None or settings["criterion"] not in BY_SHAPE
    ):
        attributes = read_attributes(rows, settings, taken)

    values = stacked(attributes, len(rows.frame))
    names = [one.name for one in attributes for _ in one.values.T]
    needs_shapes = bool(contiguity_rule(settings)) or settings["criterion"] == "distance"
    kept = rows_to_keep(
        rows, np.hstack((values, amounts)), names + amount_names, missing, needs_shapes
    )
    relation = None
    if settings["weights"] is not None:
        relation = build_relation(
            rows, settings, kept, rules.within.codes if rules.within else None
        )
    if missing == "neighbours":
        values = filled_from_neighbours(rows, values, names, relation and relation.matrix)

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
    if problem.pieces.any() and not rules.within:
        notify(f"The map is in {problem.describe_pieces()}.")
    return problem


def _amounts(rows: Rows, summed: list[Any], settings: Settings) -> tuple[list[Any], np.ndarray]:
    """The bounded columns, and then the rows' weights. Neither is ever filled in."""
    names, amounts = list(summed), numbers_of(rows, summed)
    if settings["sample_weight"] is not None:
        name, weights = read_sample_weight(rows, settings["sample_weight"])
        names, amounts = [*names, name], np.column_stack((amounts, weights))
    if settings["missing"] != "drop" and np.isnan(amounts).any():
        raise InputError(
            "A bounded sum or a row's weight cannot have missing values: "
            f"{describe_gaps(rows, np.isnan(amounts), names)}. "
            "Fill them in, or use missing='drop' (--missing drop)."
        )
    return names, amounts
