"""The one place where the caller's data become validated arrays."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from contigua._base.errors import InputError
from contigua._base.notices import notify
from contigua._base.wording import counted
from contigua._options.declarations import Data, Settings
from contigua._options.settling import PRECOMPUTED, contiguity_rule
from contigua._problem import metrics, precomputed
from contigua._problem.adjacency import Adjacency, link_matrix
from contigua._problem.bounds import Bound, limits_of, read_bounds
from contigua._problem.columns import choose_columns, numbers_of
from contigua._problem.limits import Limits
from contigua._problem.missing import describe_gaps, filled_from_neighbours, rows_to_keep
from contigua._problem.order import canonical_order
from contigua._problem.relation import Relation, build_relation, describe_pieces
from contigua._problem.rows import Rows
from contigua._problem.shapes import are_polygons, ground_centres, repaired
from contigua._problem.space import MATRIX, Dissimilarity, Space
from contigua._problem.touching import share_a_border, touching_pairs


@dataclass(frozen=True, eq=False)
class Problem:
    """Arrays are over the units: the kept rows, in canonical order."""

    rows: Rows
    order: np.ndarray  # each unit's row position
    columns: list[Any]  # none for a precomputed matrix
    values: np.ndarray  # in the user's units, with gaps filled
    metric: str
    scale: str | None
    dissimilarity: Dissimilarity
    relation: Relation | None
    bounds: list[Bound]
    limits: Limits

    @property
    def units(self) -> int:
        return len(self.order)

    @property
    def names(self) -> pd.Index:
        return self.rows.names[self.order]

    @cached_property
    def adjacency(self) -> Adjacency | None:
        return None if self.relation is None else self._among_units(self.relation.matrix)

    @cached_property
    def ground(self) -> Adjacency | None:
        """The units that share a border, whatever the weights were; None without polygons."""
        geometry, relation = self.rows.geometry, self.relation
        if geometry is None or not are_polygons(geometry.to_numpy()):
            return None
        if relation is not None and relation.rule is not None:
            heads, tails = sparse.triu(relation.touching).nonzero()
            along = share_a_border(geometry, relation.snap, heads, tails)
            heads, tails = heads[along], tails[along]
        else:
            heads, tails = touching_pairs(geometry, repaired(geometry.to_numpy())[0], "rook", 0.0)
        kept = self.by_row(np.ones(self.units, bool), False)
        both = kept[heads] & kept[tails]
        return self._among_units(link_matrix(heads[both], tails[both], len(kept)))

    def only_corners(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        """Flag the pairs of linked units whose shapes meet at a corner and nowhere else."""
        if self.relation is None or self.rows.geometry is None or len(left) == 0:
            return np.zeros(len(left), bool)
        left, right = self.order[left], self.order[right]
        found = self.relation.touching[left, right]
        found[found] = ~share_a_border(
            self.rows.geometry, self.relation.snap, left[found], right[found]
        )
        return found

    @cached_property
    def places(self) -> np.ndarray:
        """Each unit's centre, in coordinates in which distances are those on the ground."""
        return ground_centres(self.rows.geometry.iloc[self.order])  # type: ignore[union-attr]

    def _among_units(self, matrix: sparse.csr_array) -> Adjacency:
        place = np.full(len(self.rows.frame), -1, np.int32)
        place[self.order] = np.arange(self.units)
        linked = matrix[self.order]
        shape = (self.units, self.units)
        renumbered = type(linked)((linked.data, place[linked.indices], linked.indptr), shape)
        renumbered.sort_indices()
        return Adjacency.from_matrix(renumbered)

    @cached_property
    def pieces(self) -> np.ndarray:
        return np.zeros(self.units, np.int32) if self.adjacency is None else self.adjacency.pieces()

    def describe_pieces(self) -> str:
        return (
            f"{counted(self.pieces.max() + 1, 'piece')}: {describe_pieces(self.pieces, self.names)}"
        )

    def by_row(self, values: np.ndarray, absent: Any) -> np.ndarray:
        """Spread the units' values over the rows."""
        spread = np.full((len(self.rows.frame), *values.shape[1:]), absent, values.dtype)
        spread[self.order] = values
        return spread


def build_problem(data: Data, settings: Settings, reserved: Collection[str] = ()) -> Problem:
    """`reserved` names columns that hold labels, and so are not used unasked."""
    metric, missing = settings["metric"], settings["missing"]
    rows = Rows.of(precomputed.as_square(data) if metric in PRECOMPUTED else data, settings["id"])
    bounds = read_bounds(rows.frame, settings["size"], settings["bounds"])
    summed = [bound.column for bound in bounds if bound.column is not None]
    scale = metrics.resolve_scale(settings["scale"], metric)
    matrix = precomputed.matrix_of(rows, summed) if metric in PRECOMPUTED else None
    columns = (
        choose_columns(rows, settings["columns"], [*summed, *reserved]) if matrix is None else []
    )
    values, loads = numbers_of(rows, columns), numbers_of(rows, summed)
    if missing != "drop" and np.isnan(loads).any():
        raise InputError(
            "A bounded sum cannot have missing values: "
            f"{describe_gaps(rows, np.isnan(loads), summed)}. "
            "Fill them in, or use missing='drop' (--missing drop)."
        )
    both = np.hstack((values, loads))
    kept = rows_to_keep(rows, both, columns + summed, missing, bool(contiguity_rule(settings)))
    relation = None if settings["weights"] is None else build_relation(rows, settings, kept)
    if missing == "neighbours":
        values = filled_from_neighbours(rows, values, columns, relation and relation.matrix)

    sort_keys = values if matrix is None else precomputed.row_signatures(matrix)
    order = canonical_order(rows, kept, np.hstack((sort_keys, loads)))
    values = values[order]
    if matrix is None:
        useful = metrics.informative_columns(
            metrics.Table(values, columns, rows, order), metric, scale
        )
        columns, values = (
            [name for name, flag in zip(columns, useful, strict=True) if flag],
            values[:, useful],
        )
        standard, noise = metrics.scaled(values, scale)
        table = metrics.Table(standard, columns, rows, order)
        dissimilarity = metrics.dissimilarity_of(table, metric, noise)
    else:
        space = Space(matrix, MATRIX, 1.0).among(order)
        dissimilarity = Dissimilarity(space, metric == "precomputed_squared")
    limits = limits_of(bounds, loads[order])
    problem = Problem(
        rows,
        order,
        columns,
        values,
        metric,
        scale,
        dissimilarity,
        relation,
        bounds,
        limits,
    )
    if problem.pieces.any():
        notify(f"The map is in {problem.describe_pieces()}.")
    return problem
