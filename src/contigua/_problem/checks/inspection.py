"""What a user should know about a map before a run."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import shapely
from scipy.sparse.csgraph import connected_components

from contigua._base.notices import silenced
from contigua._options.declarations import Settings
from contigua._problem.building import Draft, completed, draft_of
from contigua._problem.checks.refusals import Refusals
from contigua._problem.neighbours.relation import Relation
from contigua._problem.neighbours.touching import touching_pairs
from contigua._problem.problem import Problem
from contigua._problem.rows import Rows
from contigua._problem.rules import FREE, Coding
from contigua._problem.shapes import blank, gap_lengths, repaired, rough_unit_length
from contigua._problem.values.columns import (
    holds_categories,
    named_columns,
    read_numbers,
    survey_columns,
)

_HAIRLINE = 0.005  # of a typical unit's width


@dataclass(frozen=True)
class Columns:
    usable: list[Any]
    unusable: dict[Any, str]  # with the reason
    missing: dict[Any, np.ndarray]


@dataclass(frozen=True)
class Inspection:
    """Rows are given by position."""

    draft: Draft
    problem: Problem | None  # if nothing was refused
    columns: Columns
    empty: np.ndarray
    invalid: np.ndarray
    pieces: np.ndarray
    near_misses: list[tuple[float, int, int]]


def inspect(data: pd.DataFrame, settings: Settings, refusals: Refusals) -> Inspection:
    draft, problem = draft_of(data, settings, (), refusals), None
    if not refusals.found:
        with refusals.caught(), silenced():  # Constant columns are among the findings.
            problem = completed(draft, settings)
    rows, relation = draft.rows, draft.relation
    empty = invalid = np.zeros(len(rows.frame), bool)
    if rows.geometry is not None:
        shapes, invalid = repaired(rows.geometry.to_numpy())
        empty = blank(shapes) & ~rows.excluded
    pieces, near = np.zeros(len(rows.frame), int), []
    if relation is not None:
        pieces = connected_components(relation.matrix)[1]
        if relation.rule and not blank(shapes).all():
            near = _near_misses(rows, shapes, relation, relation.rule)
    columns = _columns(rows, settings["columns"], draft.taken)
    return Inspection(
        draft, problem, columns, np.flatnonzero(empty), np.flatnonzero(invalid), pieces, near
    )


def _columns(rows: Rows, named: Any, taken: list[Any]) -> Columns:
    """Which columns could be compared, whether or not this run would need any."""
    found, at, rows = Columns([], {}, {}), np.flatnonzero(~rows.excluded), rows.included
    if named is None:
        survey = survey_columns(rows, taken)
        found.unusable.update(survey.flawed | dict.fromkeys(survey.codes, "it looks like codes"))
    for name in survey.usable if named is None else named_columns(rows, named):
        refusals = Refusals(collect=True)
        if holds_categories(rows.column(name)):
            codes = Coding.of(rows, name).codes
            values = np.where(codes == FREE, np.nan, codes)
        elif numbers := read_numbers(rows, [name], refusals):
            values = numbers[name]
        else:
            found.unusable[name] = refusals.found[0]
            continue
        if (gaps := np.isnan(values)).any():
            found.missing[name] = at[gaps]
        if len(np.unique(values[~gaps])) < 2:
            found.unusable[name] = "it is constant"
        else:
            found.usable.append(name)
    return found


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
    misses = zip(gaps.tolist(), left.tolist(), right.tolist(), strict=True)
    return sorted(miss for miss in misses if miss[0] > relation.snap)
