"""Validated data, as arrays in canonical order."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from contigua._arrays.adjacency import Adjacency, link_matrix
from contigua._arrays.space import Dissimilarity
from contigua._base.wording import counted
from contigua._problem.bounds import Bound
from contigua._problem.neighbours.relation import Relation, advise_snap, describe_pieces
from contigua._problem.neighbours.touching import share_a_border, touching_pairs
from contigua._problem.rows import Rows
from contigua._problem.rules import Rules
from contigua._problem.shapes import are_polygons, ground_centres, repaired
from contigua._problem.values.attributes import Attribute, stacked


@dataclass(frozen=True, eq=False)
class Problem:
    """Arrays are over the units: the kept rows, in canonical order."""

    rows: Rows
    order: np.ndarray  # each unit's row position
    attributes: list[Attribute]  # in the user's units, with gaps filled
    metric: str
    scale: str | None
    dissimilarity: Dissimilarity
    relation: Relation | None
    bounds: list[Bound]  # with any balance still open; see `bounds_at`
    loads: np.ndarray  # a column for each bound
    rules: Rules

    @cached_property
    def columns(self) -> list[Any]:
        """The names of the numeric columns."""
        return [one.name for one in self.attributes if one.categories is None]

    @cached_property
    def values(self) -> np.ndarray:
        return stacked([one for one in self.attributes if one.categories is None], self.units)

    @property
    def has_values(self) -> bool:
        """Whether the units can be alike or not, which districts need not be."""
        return self.dissimilarity.space.points.shape[1] > 0

    @cached_property
    def groups(self) -> np.ndarray | None:
        return self.rules.groups()

    def cut_links(self, labels: np.ndarray) -> int | None:
        """The pairs of neighbours in different regions: the one count that users are given.

        Pairs that `within` parts are among them. Under `solid`, those that meet at a corner are
        not, unless the map hangs together by that corner.
        """
        if self.relation is None or self.adjacency is None:
            return None
        return self.adjacency.cut_links(labels) + self.relation.across.nnz // 2

    def with_corners(self) -> "Problem":
        """The problem as it would be without `solid`."""
        relation = self.relation and replace(self.relation, matrix=self.relation.with_corners)
        return replace(self, relation=relation)

    def bounds_at(self, k: int) -> list[Bound]:
        totals = self.loads.sum(axis=0)
        return [bound.around(total / k) for bound, total in zip(self.bounds, totals, strict=True)]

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
        if self.relation is None or self.relation.rule is None or len(left) == 0:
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
        text = (
            f"{counted(self.pieces.max() + 1, 'piece')}: {describe_pieces(self.pieces, self.names)}"
        )
        snap = self.relation and self.relation.street_snap
        return f"{text}. {advise_snap(snap).removesuffix('.')}" if snap else text

    def by_row(self, values: np.ndarray, absent: Any) -> np.ndarray:
        """Spread the units' values over the rows."""
        spread = np.full((len(self.rows.frame), *values.shape[1:]), absent, values.dtype)
        spread[self.order] = values
        return spread
