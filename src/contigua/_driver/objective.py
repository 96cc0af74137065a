"""What a run lowers: the criterion, with any nearness, as terms on the problem's units."""

from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter

import numpy as np

from contigua._arrays.adjacency import Adjacency
from contigua._arrays.space import Dissimilarity
from contigua._driver import layout
from contigua._driver.terms import trips_of
from contigua._options.declarations import Settings
from contigua._options.resolving import criterion_of
from contigua._problem.problem import Problem
from contigua._search.criteria import Criterion, Units
from contigua._search.criteria.ssq import squares_within
from contigua._search.pair_measures import sums_of_squares
from contigua._search.terms.assignment import Assignment
from contigua._search.terms.term import Term, Weighted


@dataclass(frozen=True, eq=False)
class Objective:
    problem: Problem
    settings: Settings

    @property
    def criterion(self) -> Criterion:
        return criterion_of(self.settings)

    @cached_property
    def own_space(self) -> Dissimilarity:
        """Where the criterion takes the units to lie."""
        problem, given = self.problem, self.problem.dissimilarity
        if self.criterion.needs_shapes:
            given = layout.on_the_ground(problem)
        elif not self.criterion.compares_columns and problem.adjacency is not None:
            return layout.in_the_graph(problem.adjacency, problem.pieces)
        return layout.with_stand_ins(given, problem.adjacency)

    @cached_property
    def dissimilarity(self) -> Dissimilarity:
        """What the tree and the search go by."""
        if not (share := self.settings["nearness"]):
            return self.own_space
        total = sums_of_squares(self.own_space, np.zeros(self.problem.units, np.int32), 1)[0]
        return layout.blended(self.own_space, self._ground, 1 - share, self._nearness_weight(total))

    @cached_property
    def _ground(self) -> Dissimilarity:
        return layout.on_the_ground(self.problem)

    def _nearness_weight(self, undivided: float) -> float:
        """That of the distances, in the units of a criterion that has this value undivided."""
        spread = self.squares(self._ground).undivided(self.problem.units)
        return self.settings["nearness"] * (undivided or 1.0) / (spread or 1.0)

    @cached_property
    def term(self) -> Term:
        return self.criterion.term(self._units(self.own_space))

    @cached_property
    def terms(self) -> list[Weighted]:
        terms = [Weighted(1.0, self.term)]
        if (share := self.settings["nearness"]) and self.criterion.term is squares_within:
            terms = [Weighted(1.0, self.squares(self.dissimilarity))]  # Two such sums make one.
        elif share:
            weight = self._nearness_weight(self.term.undivided(self.problem.units))
            terms = [Weighted(1 - share, self.term), Weighted(weight, self.squares(self._ground))]
        return terms

    @property
    def is_plain(self) -> bool:
        """Whether the criterion is the only term."""
        return all(term is self.term for _, term in self.terms)

    def squares(self, dissimilarity: Dissimilarity) -> Term:
        return squares_within(self._units(dissimilarity))

    def _units(self, dissimilarity: Dissimilarity) -> Units:
        problem = self.problem
        links = problem.adjacency or Adjacency.unlinked(problem.units)
        outlines = attrgetter("areas", "perimeters", "shared")
        return Units(dissimilarity, links, lambda: outlines(problem.outlines), lambda: self.trips)

    @cached_property
    def trips(self) -> Assignment:
        return trips_of(self.problem)

    def value(self, labels: np.ndarray) -> float:
        """That of the criterion, with no price added."""
        problem, k = self.problem, int(labels.max()) + 1
        if self.criterion.shown_as == "cut_links":  # Those that `within` cuts count too.
            return float(problem.cut_links(labels) or 0)
        if self.criterion.needs == "sites":  # The term may know only each unit's nearest sites.
            return float(problem.dissimilarity.mass @ np.nan_to_num(problem.trips(labels)))
        return self.term.value(labels, k) / (k if self.criterion.is_mean else 1)
