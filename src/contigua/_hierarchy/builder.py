"""Choosing a store for a linkage, and building trees and exact cuts with it."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from contigua._arrays.adjacency import Adjacency
from contigua._arrays.compiled import Floats, Ints
from contigua._arrays.space import (
    SQUARES,
    UNSIGNED,
    Dissimilarity,
    Space,
    positive,
    require_matrix_fits,
)
from contigua._base.background import Signals, stop_if_cancelled, watch
from contigua._base.errors import InputError
from contigua._hierarchy import hub_store
from contigua._hierarchy.centroid_store import new_centroid_store
from contigua._hierarchy.dendrogram import Dendrogram
from contigua._hierarchy.matrix_store import OVERFLOW, new_matrix_store
from contigua._hierarchy.merging import Plan, merge_all, new_clusters
from contigua._hierarchy.pair_store import new_pair_store
from contigua._hierarchy.store import CENTROID, WARD, Clusters, Formula, Method
from contigua._hierarchy.ties import HIGHEST, RELATIVE_NOISE, TieRule

# A fusion interval costs the square of its group, so larger groups wait until someone asks.
_EAGER_INTERVAL = 256
# Every distance to this power is 1 already, and the inverse of a lower one would overflow.
_LEAST_ROOT = 1e-300


@dataclass(frozen=True, eq=False)
class Builder:
    """Everything that decides a tree."""

    dissimilarity: Dissimilarity
    adjacency: Adjacency | None
    method: Method
    digits: int | None = None
    by_pairs: bool = False
    blocks: Ints | None = None  # with no constraint: only units of one block may merge

    def __post_init__(self) -> None:
        if self.dissimilarity.weights is not None and self.method.needs_matrix:
            raise InputError(
                "This linkage has no form for sample_weight. Use ward, average or centroid, which "
                "weigh rows; or single, complete, weighted or median, which ignore repeated rows."
            )

    def contracted(self, blocks: Ints) -> "Builder":
        """The builder whose leaves are these blocks of units, each taken at its mean."""
        given, count = self.dissimilarity, int(blocks.max()) + 1
        space = given.space.averaged(blocks, positive(given.mass))
        mass = None if self.method.needs_matrix else np.bincount(blocks, given.mass).astype(float)
        return replace(
            self,
            dissimilarity=replace(given, space=space, weights=mass),
            adjacency=self.adjacency and self.adjacency.contracted(blocks, count),
        )

    def build(self, *, all_intervals: bool = False) -> Dendrogram:
        n = len(self.dissimilarity.space.points)
        pairs_from = n if self.by_pairs or self.method.merges_pairs else 0
        return self._run(1, pairs_from, n if all_intervals else _EAGER_INTERVAL)

    def cut_exactly(self, tree: Dendrogram, k: int) -> Ints:
        """Cut `tree` into k clusters; a step that jumps over k is redone pair by pair."""
        counts, made = tree.cuts
        last = np.flatnonzero(counts >= k)[-1]
        if counts[last] == k:
            return tree.labels_after(made[last])
        # Earlier steps all lie inside the clusters that this step makes, so they recur.
        coarser = tree.labels_after(made[last + 1])
        if self.adjacency is None:
            confined = replace(self, blocks=coarser)
        else:
            confined = replace(self, adjacency=self.adjacency.inside(coarser))
        finished = confined._run(k, int(counts[last]), 0)
        return finished.labels_after(len(finished.lower))

    def _run(self, stop_at: int, pairs_from: int, interval_limit: int) -> Dendrogram:
        space, rule = self._working_space()
        n = len(space.points)
        clusters = new_clusters(positive(self.dissimilarity.mass))

        def work(signals: Signals) -> Dendrogram:
            plan = Plan(rule, stop_at, pairs_from, interval_limit)
            distances = self._store(space, rule, clusters, signals)
            log, merges = merge_all(distances, clusters, plan, signals)
            stop_if_cancelled()
            _refuse_overflow(log.lower[:merges], rule)
            return Dendrogram.from_log(log, merges, rule)

        return watch("Building the tree", work, n)

    def _working_space(self) -> tuple[Space, TieRule]:
        exponent, given = self.method.exponent, self.dissimilarity
        root = 1.0 if exponent is None else exponent / (2.0 if given.squared else 1.0)
        root = max(root, _LEAST_ROOT)
        space = given.space.raised(root)
        degree = space.power * (2.0 if space.kind in (SQUARES, UNSIGNED) else 1.0)
        decimal_scale = 0.0 if self.digits is None else 10.0**self.digits
        return space, TieRule(degree, root, RELATIVE_NOISE, given.noise, decimal_scale)

    def _store(self, space: Space, rule: TieRule, clusters: Clusters, signals: Signals) -> Any:
        formula, n = self.method.formula, len(space.points)
        if self.adjacency is not None and not self.method.needs_matrix:
            return _linked_store(formula, space, self.adjacency, clusters, rule)
        require_matrix_fits(
            n,
            "A tree with no constraint" if self.adjacency is None else "This linkage",
            "Under a contiguity constraint ward, single, complete, average, weighted, centroid "
            "and median need none; nor does contigua.clink without one.",
        )
        if self.adjacency is not None:
            linked = np.zeros((n, n), bool)
            linked[self.adjacency.owners(), self.adjacency.other] = True
        elif self.blocks is not None:
            linked = self.blocks[:, None] == self.blocks
        else:
            linked = np.zeros((0, 0), bool)
        return new_matrix_store(formula, space, linked, clusters.size[:n], signals)


def _refuse_overflow(values: Floats, rule: TieRule) -> None:
    if not (values < OVERFLOW).all():
        raise InputError(
            "The distances between clusters overflowed. Choose coefficients that make them grow "
            "less."
        )
    if not (values < HIGHEST ** min(rule.root, 1.0)).all():
        raise InputError(
            "The heights of the tree overflowed: with so small an alpha they are too large for "
            "any number. Raise the alpha of the between-within linkage."
        )


def _linked_store(
    formula: Formula, space: Space, adjacency: Adjacency, clusters: Clusters, rule: TieRule
) -> Any:
    if space.has_centroids and formula.family in (WARD, CENTROID):
        centroids = new_centroid_store(formula, space.points, adjacency, clusters)
        large = adjacency.units >= hub_store.LEAST_UNITS
        return hub_store.with_hubs(centroids, rule, clusters) if large else centroids
    return new_pair_store(formula, space, adjacency)
