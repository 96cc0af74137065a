"""A search problem: on units, on blocks of them, or on a few of the regions."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from contigua._arrays.adjacency import Adjacency
from contigua._arrays.compiled import Flags, Floats, Ints
from contigua._arrays.limits import Limits
from contigua._search import tuning
from contigua._search.terms.term import Likeness

_APART_UNITS = 20  # Two fixed units in one region are as bad as so many mean units too many.
_RULES_FIRST = 1e9  # The nearest miss of the bounds is one that keeps the rules.


class Score(NamedTuple):
    """Lower is better, and meeting the bounds comes first."""

    violation: float
    energy: float  # the objective, plus the price of the borders
    summed_costs: float  # tells equal maxima apart

    def is_like(self, other: "Score") -> bool:
        """Whether the two differ by no more than rounding."""
        return all(
            math.isclose(a, b, rel_tol=tuning.ROUNDING) for a, b in zip(self, other, strict=True)
        )


class Solution(NamedTuple):
    score: Score
    labels: Ints


def by_score(solution: Solution) -> Score:
    return solution.score


@dataclass(frozen=True, eq=False)
class Task:
    objective: Likeness
    adjacency: Adjacency | None  # None for no constraint
    limits: Limits
    k: int
    border_price: float  # per link between two regions
    counts: Floats  # how many of the map's units each one here stands for, whatever its weight
    apart: Flags  # No region may hold two of these. The last column of the limits sees to that.
    tethers: Adjacency | None = None  # pairs that must share a region, but are not neighbours

    @classmethod
    def of(cls, objective: Likeness, adjacency: Adjacency | None, limits: Limits, k: int) -> "Task":
        n = len(objective.mass)
        return cls(
            objective, adjacency, limits, k, objective.link_cost, np.ones(n), np.zeros(n, bool)
        )

    def keeping_apart(self, units: Ints) -> "Task":
        """The task in which these units lie in different regions."""
        apart = np.isin(np.arange(self.units), units)
        load, low, high, norm = self.limits
        limits = Limits(
            np.column_stack((load, apart)),
            np.append(low, 0.0),
            np.append(high, 1.0),
            np.append(norm, 1 / _APART_UNITS),
        )
        return replace(self, limits=limits, apart=apart)

    @cached_property
    def pinned(self) -> Flags:
        """The tethered units. They move only in blocks, since one alone would part its pair."""
        return (
            np.zeros(self.units, bool) if self.tethers is None else np.diff(self.tethers.start) > 0
        )

    @property
    def units(self) -> int:
        return len(self.objective.mass)

    @cached_property
    def links(self) -> Adjacency:
        """The adjacency as kernels take it: without links if there is no constraint."""
        return self.adjacency or Adjacency.unlinked(self.units)

    @cached_property
    def pieces(self) -> Ints:
        return self.links.flooded(np.empty(0, np.int32))

    @property
    def bounded(self) -> bool:
        return len(self.limits.low) > 0

    @property
    def bounds(self) -> int:
        """How many columns of the limits are the user's bounds."""
        return len(self.limits.low) - bool(self.apart.any())

    def solution(self, labels: Ints) -> Solution:
        """The labels with their score, worked out afresh."""
        costs = self.objective.costs(labels, self.k)
        energy = self.objective.combined(costs)
        if self.border_price and self.adjacency is not None:
            energy += self.border_price * self.adjacency.cut_links(labels)
        violation = 0.0
        if self.bounded:  # Squares spread a violation over neighbours, which can pass it on.
            violations = self.limits.violations(labels, self.k)
            violations[:, self.bounds :] *= _RULES_FIRST
            violation = float(np.square(violations).sum())
        return Solution(Score(violation, energy, float(costs.sum())), labels)

    def contracted(self, blocks: Ints) -> "Task":
        """The task in which each block moves as one unit."""
        count = int(blocks.max()) + 1
        return replace(
            self,
            objective=self.objective.contracted(blocks, count),
            adjacency=self.adjacency and self.adjacency.contracted(blocks, count),
            limits=self.limits._replace(load=self.limits.totals(blocks, count)),
            counts=np.bincount(blocks, self.counts, count).astype(float),
            apart=np.bincount(blocks[self.apart], minlength=count) > 0,
            tethers=_if_any(self.tethers and self.tethers.contracted(blocks, count)),
        )

    def among(self, units: Ints, k: int, place: Ints | None = None) -> "Task":
        """The task of dividing these units alone into k regions. `place` is optional scratch."""
        return replace(
            self,
            objective=self.objective.among(units),
            adjacency=self.adjacency and self.adjacency.among(units, place),
            limits=self.limits._replace(load=self.limits.load[units]),
            k=k,
            counts=self.counts[units],
            apart=self.apart[units],
            tethers=_if_any(self.tethers and self.tethers.among(units, place)),
        )


def _if_any(tethers: Adjacency | None) -> Adjacency | None:
    return tethers if tethers is not None and len(tethers.other) else None


def of_blocks(labels: Ints, blocks: Ints) -> Ints:
    """The label of each block, given that no block crosses a border."""
    coarse = np.empty(blocks.max() + 1, np.int32)
    coarse[blocks] = labels
    return coarse


def renumbered(labels: Ints) -> Ints:
    """The same groups, numbered from 0 with no gaps."""
    return np.unique(labels, return_inverse=True)[1].astype(np.int32)
