"""What a user should know about a map before a run."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from scipy.sparse.csgraph import connected_components

from contigua._base.errors import InputError
from contigua._files.origin import origin_of
from contigua._options.declarations import Settings
from contigua._options.settling import contiguity_rule, from_shapes
from contigua._problem.columns import choose_columns, holds_categories, numbers_of, survey_columns
from contigua._problem.relation import Relation, build_relation
from contigua._problem.rows import Rows
from contigua._problem.shape_doubts import doubts_about_shapes
from contigua._problem.shapes import (
    blank,
    gap_lengths,
    repaired,
    rough_unit_length,
)
from contigua._problem.touching import touching_pairs
from contigua._problem.value_doubts import doubts_about_values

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
    kept: np.ndarray  # flags for the rows that a run would not drop
    doubts: list[str]  # why a run may mislead


def inspect(rows: Rows, settings: Settings) -> Inspection:
    coordinates = origin_of(rows.frame).get("coordinates", []) if from_shapes(settings) else []
    survey, columns = survey_columns(rows, coordinates), settings["columns"]
    usable, unusable, missing, numbers = [], {}, {}, {}
    if columns is None:
        unusable = survey.flawed | dict.fromkeys(survey.codes, "it looks like codes")
    for name in survey.usable if columns is None else choose_columns(rows, columns, ()):
        if holds_categories(rows.column(name)):
            usable.append(name)
            continue
        try:
            values = numbers[name] = numbers_of(rows, [name])[:, 0]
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
    kept = np.ones(n, bool)
    if settings["missing"] == "drop":
        kept[np.concatenate([*missing.values(), np.flatnonzero(empty & from_shapes(settings))])] = (
            False
        )
    relation, no_relation, pieces, near = None, "", np.zeros(n, int), []
    if settings["weights"] is not None:
        try:
            relation = build_relation(rows, settings, kept)
        except InputError as error:
            edited = any(settings.get(name) for name in ("snap", "add_links", "remove_links"))
            if not contiguity_rule(settings) or edited or settings["islands"] != "keep":
                raise
            no_relation = str(error)
    if relation is not None:
        pieces = connected_components(relation.matrix)[1]
        kept = kept & ~relation.islands
        if relation.rule and not empty.all():
            near = _near_misses(rows, shapes, relation, relation.rule)
    doubts = [
        *(relation.doubts if relation else ()),
        *doubts_about_shapes(rows, relation, kept),
        *doubts_about_values(rows, numbers, usable, kept, settings),
    ]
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
        kept,
        doubts,
    )


def _near_misses(
    rows: Rows, shapes: np.ndarray, relation: Relation, rule: str
) -> list[tuple[float, int, int]]:
    """The pairs that a hairline gap keeps apart, narrowest first."""
    geometry = rows.geometry
    width = np.sqrt(np.median(shapely.area(shapes[~blank(shapes)]))) * rough_unit_length(geometry)
    left, right = touching_pairs(geometry, shapes, rule, _HAIRLINE * width)
    apart = ~(relation.matrix + relation.touching)[left, right] if len(left) else left.astype(bool)
    left, right = left[apart], right[apart]
    gaps = gap_lengths(geometry, shapes[left], shapes[right])
    return sorted(
        miss
        for miss in zip(gaps.tolist(), left.tolist(), right.tolist(), strict=True)
        if miss[0] > relation.snap
    )
