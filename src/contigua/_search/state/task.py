"""A search problem: on units, on blocks of them, or on a few of the regions."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np

from contigua._arrays.adjacency import Adjacency
from contigua._arrays.compiled import Flags, Floats, Ints
from contigua._arrays.limits import Limits
from contigua._search import tuning
from contigua._search.state.regions import Regions
from contigua._search.terms.borders import Borders
from contigua._search.terms.caps import Cap
from contigua._search.terms.pieces import Pieces
from contigua._search.terms.term import Blocks, Likeness, Part, Term, Weighted

_RULES_FIRST = 1e9  # The nearest miss of the bounds is one that keeps the rules.


class Score(NamedTuple):
    """Lower is better, and meeting the bounds comes first, and then the caps in their order."""

    violation: float
    overruns: tuple[float, ...]
    energy: float  # the sum of the weighted terms
    summed_costs: float  # tells equal maxima apart

    def is_like(self, other: "Score") -> bool:
        """Whether the two differ by no more than rounding."""
        ours, theirs = (np.hstack(score) for score in (self, other))
        return np.allclose(ours, theirs, rtol=tuning.ROUNDING, atol=0)


class Solution(NamedTuple):
    score: Score
    labels: Ints


def by_score(solution: Solution) -> Score:
    return solution.score


@dataclass(frozen=True, eq=False)
class Task:
    terms: tuple[Weighted, ...]
    space: Likeness | None  # in which merges are proposed; with none, the links alone tell
    adjacency: Adjacency | None  # None for no constraint
    limits: Limits  # Those of every region lie within these.
    k: int
    counts: Floats  # how many of the map's units each one here stands for, whatever its weight
    apart: Flags  # No region may hold two of these. The last column of the limits sees to that.
    tethers: Adjacency | None = None  # pairs that must share a region, but are not neighbours
    named: Regions | None = None  # None if any region may take the place of any other
    caps: tuple[Cap, ...] = ()

    @classmethod
    def of(
        cls, terms: Sequence[Weighted], adjacency: Adjacency | None, limits: Limits, k: int
    ) -> "Task":
        n, space = len(limits.load), next((t for _, t in terms if isinstance(t, Likeness)), None)
        return cls(tuple(terms), space, adjacency, limits, k, np.ones(n), np.zeros(n, bool))

    def with_border_price(self, price: float) -> "Task":
        added = [Weighted(price, Borders(self.links))] if price else []
        return replace(self, terms=(*self.terms, *added))

    def keeping_apart(self, units: Ints) -> "Task":
        """The task in which these units lie in different regions."""
        apart = np.isin(np.arange(self.units), units)
        load, low, high, norm = self.limits
        limits = Limits(
            np.column_stack((load, apart)),
            np.append(low, 0.0),
            np.append(high, 1.0),
            np.append(norm, 1 / tuning.RULE_UNITS),
        )
        named = self.named and self.named._replace(
            low=np.column_stack((self.named.low, np.zeros(self.k))),
            high=np.column_stack((self.named.high, np.ones(self.k))),
        )
        return replace(self, limits=limits, apart=apart, named=named)

    @cached_property
    def regions(self) -> Regions:
        return self.named or Regions.under(self.limits, self.k)

    @cached_property
    def own_limits(self) -> Limits:
        """With a row of floors, and one of ceilings, for each region."""
        return self.limits._replace(low=self.regions.low, high=self.regions.high)

    @cached_property
    def sites(self) -> Ints:
        return np.empty(0, np.int64) if self.named is None else self.named.site[self.named.sited]

    @property
    def all_sited(self) -> bool:
        return len(self.sites) == self.k

    @cached_property
    def pinned(self) -> Flags:
        """The sites, which never move; and the tethered units, which move only in blocks."""
        pinned = np.diff(self.tethers.start) > 0 if self.tethers else np.zeros(self.units, bool)
        pinned[self.sites] = True
        return pinned

    @property
    def units(self) -> int:
        return len(self.counts)

    @cached_property
    def move_cost(self) -> float:
        """Roughly the steps that it takes to weigh one move."""
        return 1.0 + sum(term.move_cost for _, term in self.terms)

    @cached_property
    def is_sum(self) -> bool:
        return all(term.is_sum for _, term in self.terms)

    @property
    def border_price(self) -> float:
        return sum(weight for weight, term in self.terms if isinstance(term, Borders))

    @cached_property
    def links(self) -> Adjacency:
        """The adjacency as kernels take it: without links if there is no constraint."""
        return self.adjacency or Adjacency.unlinked(self.units)

    @cached_property
    def pieces(self) -> Ints:
        return self.links.flooded(np.empty(0, np.int32))

    @property
    def bounded(self) -> bool:
        return len(self.limits.low) + len(self.caps) > 0

    @property
    def bounds(self) -> int:
        """How many columns of the limits are the user's bounds."""
        return len(self.limits.low) - bool(self.apart.any())

    def cells(self, *partitions: Ints) -> Ints:
        """Number the connected sets of units that all these partitions keep together."""
        keys: Ints = partitions[0].astype(np.int64)
        for labels in partitions[1:]:
            keys = keys + (keys.max() + 1) * labels
        keys = renumbered(keys) if self.adjacency is None or keys.max() >> 31 else keys
        return keys if self.adjacency is None else self.adjacency.parts_of(keys)

    @property
    def rules(self) -> tuple[Cap, ...]:
        """The caps that never give way. They come before the others."""
        return tuple(cap for cap in self.caps if cap.is_rule)

    def rooms(self, labels: Ints) -> Floats:
        """How far each capped term is under its cap."""
        return np.array([cap.most - cap.term.value(labels, self.k) for cap in self.caps], float)

    def with_rooms(self, labels: Ints, rooms: Floats) -> "Task":
        """With the caps at which these labels have so much room."""
        shifts = zip(self.caps, rooms - self.rooms(labels), strict=True)
        caps = tuple(cap._replace(most=cap.most + shift) for cap, shift in shifts)
        return replace(self, caps=caps) if caps else self

    @cached_property
    def wholes(self) -> Ints | None:
        """If splits count, a number that the units of each whole share."""
        return next((cap.term.wholes for cap in self.caps if isinstance(cap.term, Pieces)), None)

    def solution(self, labels: Ints) -> Solution:
        """The labels with their score, worked out afresh."""
        energy = summed = 0.0
        for weight, term in self.terms:
            costs = term.costs(labels, self.k)
            energy += weight * float(costs.sum() if term.is_sum else costs.max())
            summed += 0.0 if term.is_sum else float(costs.sum())
        violation, overruns = 0.0, tuple(max(0.0, -room) for room in self.rooms(labels).tolist())
        if len(self.limits.low):  # Squares spread a violation, so that neighbours pass it on.
            violations = self.own_limits.violations(labels, self.k)
            violations[:, self.bounds :] *= _RULES_FIRST
            violation = float(np.square(violations).sum())
        return Solution(Score(violation, overruns, energy, summed), labels)

    def contracted(self, blocks: Ints) -> "Task":
        """The task in which each block moves as one unit."""
        count = int(blocks.max()) + 1
        links = self.links.contracted(blocks, count)
        return self._derived(
            lambda term: term.contracted(Blocks(blocks, count, links)),
            adjacency=self.adjacency and links,
            limits=self.limits._replace(load=self.limits.totals(blocks, count)),
            counts=np.bincount(blocks, self.counts, count).astype(float),
            apart=np.bincount(blocks[self.apart], minlength=count) > 0,
            tethers=_if_any(self.tethers and self.tethers.contracted(blocks, count)),
            named=self.named and self.named.relocated(blocks),
        )

    def among(self, units: Ints, regions: Ints, place: Ints | None = None) -> "Task":
        """The task of dividing these units alone among these regions. `place` may be scratch."""
        links = self.links.among(units, place)
        return self._derived(
            lambda term: term.among(Part(units, regions, links)),
            adjacency=self.adjacency and links,
            limits=self.limits._replace(load=self.limits.load[units]),
            k=len(regions),
            counts=self.counts[units],
            apart=self.apart[units],
            tethers=_if_any(self.tethers and self.tethers.among(units, place)),
            named=self.named and self.named.among(units, regions),
        )

    def _derived(self, derive: Callable[[Term], Term], **fields: Any) -> "Task":
        once: Any = cache(derive)  # The space is mostly one of the terms.
        terms = tuple(Weighted(weight, once(term)) for weight, term in self.terms)
        caps = tuple(cap._replace(term=once(cap.term)) for cap in self.caps)
        space = self.space and once(self.space)
        return replace(self, terms=terms, caps=caps, space=space, **fields)


def _if_any(tethers: Adjacency | None) -> Adjacency | None:
    return tethers if tethers is not None and len(tethers.other) else None


def of_blocks(labels: Ints, blocks: Ints) -> Ints:
    """The label of each block, given that no block crosses a border."""
    coarse = np.empty(blocks.max() + 1, np.int32)
    coarse[blocks] = labels
    return coarse


def members_of(labels: Ints) -> list[Ints]:
    """The units of each label."""
    order = np.argsort(labels, kind="stable").astype(np.int32)
    return np.split(order, np.cumsum(np.bincount(labels))[:-1])


def renumbered(labels: Ints) -> Ints:
    """The same groups, numbered from 0 with no gaps."""
    return np.unique(labels, return_inverse=True)[1].astype(np.int32)
