"""Validated data, as arrays in canonical order."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.spatial import KDTree

from contigua._arrays.adjacency import Adjacency, link_matrix
from contigua._arrays.space import Dissimilarity
from contigua._base.background import wait_for
from contigua._base.wording import counted
from contigua._problem.bounds import Bound
from contigua._problem.neighbours.relation import Relation, advise_snap, describe_pieces
from contigua._problem.neighbours.touching import share_a_border, touching_pairs
from contigua._problem.outlines import Outlines, outlines_of
from contigua._problem.previous import Previous
from contigua._problem.rows import Rows
from contigua._problem.rules import FREE, Coding, Rules
from contigua._problem.shapes import are_polygons, ground_centres, repaired
from contigua._problem.territories.roster import Roster
from contigua._problem.territories.sites import Sites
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
    keep_whole: Coding | None
    previous: Previous | None
    sites: Sites | None
    travel: sparse.csr_array | None  # units by sites, if the user gave costs; 0 is a cost
    roster: Roster | None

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
        totals, seats = self.loads.sum(axis=0), self.roster.seats if self.roster else None
        seats = np.ones(k) if seats is None else seats
        return [one.around(total, seats) for one, total in zip(self.bounds, totals, strict=True)]

    @property
    def default_count(self) -> int | None:
        """The number of regions, if the sites, the seats or the old regions give one."""
        if self.roster is not None:
            return self.roster.count
        return None if self.previous is None else len(self.previous.names)

    def splits(self, labels: np.ndarray) -> int | None:
        """The sum, over the areas to keep whole, of the regions that hold one, less 1."""
        if (areas := self.keep_whole) is None:
            return None
        parts = (labels.astype(np.int64) * len(areas.texts) + areas.codes)[areas.codes != FREE]
        return len(np.unique(parts)) - len(areas.texts)

    def trips(self, labels: np.ndarray) -> np.ndarray:
        """Each unit's cost to the site of its region; NaN where there is no way, or no site."""
        if (table := self.travel) is None:
            ends = self.sites.places[labels]  # type: ignore[union-attr]
            return np.where(labels == FREE, np.nan, np.linalg.norm(self.places - ends, axis=1))
        taken = np.flatnonzero(table.indices == np.repeat(labels, np.diff(table.indptr)))
        costs = np.full(self.units, np.nan)
        costs[np.searchsorted(table.indptr, taken, "right") - 1] = table.data[taken]
        return costs

    def trip_table(self, nearest: int) -> sparse.csr_array:
        """Units by sites: all the user's costs, or else the distances to the nearest few."""
        if self.travel is not None:
            return self.travel
        places = self.sites.places  # type: ignore[union-attr]
        count = min(nearest, len(places))
        costs, sites = KDTree(places).query(self.places, count)
        rows = np.arange(self.units + 1) * count
        table = sparse.csr_array((costs.ravel(), sites.ravel(), rows), (self.units, len(places)))
        table.sort_indices()
        return table

    @cached_property
    def outlines(self) -> Outlines:
        geometry, relation = self.rows.geometry.iloc[self.order], self.relation  # type: ignore[union-attr]
        touching, snap = sparse.csr_array((self.units, self.units), dtype=bool), 0.0
        if relation is not None:
            touching, snap = relation.touching[self.order][:, self.order], relation.snap
        return wait_for("Measuring the borders", lambda: outlines_of(geometry, touching, snap))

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
        found, snap = self.relation.touching[left, right], self.relation.snap
        found[found] = ~share_a_border(self.rows.geometry, snap, left[found], right[found])
        return found

    @cached_property
    def places(self) -> np.ndarray:
        """Each unit's centre, in coordinates in which distances are those on the ground."""
        if self.sites is not None:
            return self.sites.centres
        return ground_centres(self.rows.geometry.iloc[self.order])  # type: ignore[union-attr]

    def _among_units(self, matrix: sparse.csr_array) -> Adjacency:
        """On a large map this is two or three times as quick as indexing the columns."""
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
        count = counted(self.pieces.max() + 1, "piece")
        text = f"{count}: {describe_pieces(self.pieces, self.names)}"
        snap = self.relation and self.relation.street_snap
        return f"{text}. {advise_snap(snap).removesuffix('.')}" if snap else text

    def by_row(self, values: np.ndarray, absent: Any) -> np.ndarray:
        """Spread the units' values over the rows."""
        spread = np.full((len(self.rows.frame), *values.shape[1:]), absent, values.dtype)
        spread[self.order] = values
        return spread
