"""What a user should know about a map before a run."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from scipy.sparse.csgraph import connected_components

from contigua._base.errors import InputError
from contigua._options.declarations import Settings
from contigua._options.settling import contiguity_rule
from contigua._problem.columns import choose_columns, holds_categories, numbers_of, survey_columns
from contigua._problem.relation import Relation, build_relation
from contigua._problem.rows import Rows
from contigua._problem.shapes import (
    METRES_PER_DEGREE,
    blank,
    gap_lengths,
    in_degrees,
    metres_per_unit,
    repaired,
)
from contigua._problem.touching import touching_pairs

_HAIRLINE = 0.005  # of a typical unit's width


@dataclass(frozen=True)
class Inspection:
    """Rows are given by position."""

    usable: list[Any]
    unusable: dict[Any, str]  # with the reason
    missing: dict[Any, np.ndarray]
    empty: np.ndarray
    invalid: np.ndarray
    relation: Relation | None
    no_relation: str  # why there is none, if one was wanted
    pieces: np.ndarray
    near_misses: list[tuple[float, int, int]]


def inspect(rows: Rows, settings: Settings) -> Inspection:
    survey, columns, rule = survey_columns(rows), settings["columns"], contiguity_rule(settings)
    usable, unusable, missing = [], {}, {}
    if columns is None:
        unusable = survey.flawed | dict.fromkeys(survey.codes, "it looks like codes")
    for name in survey.usable if columns is None else choose_columns(rows, columns, ()):
        if holds_categories(rows.frame[name]):
            usable.append(name)
            continue
        try:
            values = numbers_of(rows, [name])[:, 0]
        except InputError as error:
            unusable[name] = str(error)
            continue
        if np.isnan(values).any():
            missing[name] = np.flatnonzero(np.isnan(values))
        if len(np.unique(values[~np.isnan(values)])) < 2:
            unusable[name] = "it is constant"
        else:
            usable.append(name)

    n = len(rows.frame)
    empty = invalid = np.zeros(n, bool)
    if rows.geometry is not None:
        shapes, invalid = repaired(rows.geometry.to_numpy())
        empty = blank(shapes)
    relation, no_relation, pieces, near = None, "", np.zeros(n, int), []
    if settings["weights"] is not None:
        try:
            relation = build_relation(rows, settings, np.ones(n, bool))
        except InputError as error:
            edited = any(settings.get(name) for name in ("snap", "add_links", "remove_links"))
            if not rule or edited or settings["islands"] != "keep":
                raise
            no_relation = str(error)
    if relation is not None:
        pieces = connected_components(relation.matrix)[1]
        if rule and not empty.all():
            near = _near_misses(rows, shapes, relation, rule)
    return Inspection(
        usable,
        unusable,
        missing,
        np.flatnonzero(empty),
        np.flatnonzero(invalid),
        relation,
        no_relation,
        pieces,
        near,
    )


def _near_misses(
    rows: Rows, shapes: np.ndarray, relation: Relation, rule: str
) -> list[tuple[float, int, int]]:
    """The pairs that a hairline gap keeps apart, narrowest first."""
    geometry = rows.geometry
    metres = METRES_PER_DEGREE if in_degrees(geometry) else metres_per_unit(geometry) or 1.0
    width = np.sqrt(np.median(shapely.area(shapes[~blank(shapes)]))) * metres
    left, right = touching_pairs(geometry, shapes, rule, _HAIRLINE * width)
    apart = ~relation.matrix[left, right] if len(left) else left.astype(bool)
    left, right = left[apart], right[apart]
    gaps = gap_lengths(geometry, shapes[left], shapes[right])
    return sorted(
        miss
        for miss in zip(gaps.tolist(), left.tolist(), right.tolist(), strict=True)
        if miss[0] > 0
    )
