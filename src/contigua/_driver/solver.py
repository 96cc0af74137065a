"""From a validated problem to regions: the start, the search and the final check."""

from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from contigua._arrays.adjacency import Adjacency
from contigua._arrays.compiled import Ints
from contigua._arrays.space import Dissimilarity
from contigua._base.parallel import Workers
from contigua._driver import layout
from contigua._driver.counts import counts_for
from contigua._driver.feasibility import Feasibility
from contigua._driver.grouping import in_blocks
from contigua._driver.linkages import method_of
from contigua._driver.misses import miss_error
from contigua._driver.proofs import decided, optimum, require_provable
from contigua._driver.shape import priced_links
from contigua._driver.starts import given_start, start_for
from contigua._driver.trees import Trees
from contigua._driver.verification import verify
from contigua._hierarchy.builder import Builder
from contigua._options.declarations import Count, Settings
from contigua._options.remedies import worded
from contigua._options.resolving import criterion_of
from contigua._options.starts import RandomStart
from contigua._problem.labels import largest_first
from contigua._problem.problem import Problem
from contigua._search import tuning
from contigua._search.border_price import compactness_for_noise, price_for
from contigua._search.context import Context
from contigua._search.criteria import Criterion, Units
from contigua._search.criteria.ssq import squares_within
from contigua._search.entry import find_count, meet_count, search
from contigua._search.state.task import Solution, Task, of_blocks
from contigua._search.terms.term import Term, Weighted


@dataclass(frozen=True, eq=False)
class Outcome:
    labels: np.ndarray  # per unit
    start: np.ndarray
    objective: float
    initial_objective: float
    compactness: float  # as given, or as taken from the data
    border_price: float  # per cut link, in the units of the objective
    k_limit: int | None
    proven: bool
    lower_bound: float | None


@dataclass(frozen=True, eq=False)
class Solver:
    """A problem with its options. The tree and the objective are made once, for any k."""

    problem: Problem
    settings: Settings

    def __post_init__(self) -> None:
        # A result keeps its solver, and must not keep the caller's function alive with it.
        object.__setattr__(self, "settings", self.settings | {"progress": False})

    @property
    def criterion(self) -> Criterion:
        return criterion_of(self.settings)

    @cached_property
    def dissimilarity(self) -> Dissimilarity:
        """What the tree and the search go by."""
        problem, given = self.problem, self.problem.dissimilarity
        if self.criterion.needs_shapes:
            given = layout.on_the_ground(problem, worded("criterion", self.settings["criterion"]))
        elif not self.criterion.compares_columns and problem.adjacency is not None:
            return layout.in_the_graph(problem.adjacency, problem.pieces)
        return layout.with_stand_ins(given, problem.adjacency)

    @cached_property
    def trees(self) -> Trees:
        settings, by_pairs = self.settings, self.settings["ties"] == "pair"
        method = method_of(settings["linkage"])
        builder = Builder(
            self.dissimilarity, self.problem.adjacency, method, settings["digits"], by_pairs
        )
        return Trees(builder, of_values=self.criterion.compares_columns)

    @cached_property
    def term(self) -> Term:
        return self.criterion.term(self._units)

    @property
    def _units(self) -> Units:
        links = self.problem.adjacency or Adjacency.unlinked(self.problem.units)
        return Units(self.dissimilarity, links)

    def solve(self, wanted: Count) -> Outcome:
        problem, settings, effort = self.problem, self.settings, self.settings["effort"]
        feasibility, counts, task, blocks = self._posed(wanted)

        def met(found: Solution | None, counts: range, exact: bool) -> tuple[Ints, bool]:
            """Regions within the bounds, and whether no later count can have any; or a refusal."""
            within = None if found is None or found.score.violation else found.labels
            labels, certain = decided(task, within, counts, effort, exact)
            if labels is None:
                raise miss_error(feasibility, found and found.labels[blocks], settings, certain)
            return labels, certain

        packed, certain = None, True
        if isinstance(wanted, str):
            found = find_count(task, counts, effort, settings["seed"])
            packed, certain = met(found, counts, effort == "exact")
            task = replace(task, k=int(packed.max()) + 1)
        k = task.k
        compactness = self._compactness(k)
        price = price_for(compactness, self.term, problem.adjacency)
        task = task.with_border_price(price)
        context = Context(np.random.default_rng(settings["seed"]), Workers(settings["n_jobs"]))

        start = start_for(problem, self.trees, settings["init"], task, blocks, context)
        first, found = packed if start is None else of_blocks(largest_first(start), blocks), None
        if first is not None and packed is not None:
            found = search(task, first, effort, context, packed.copy, tuning.AFTER_COUNT_SHARE)
        elif first is not None:
            counted = partial(meet_count, task, feasibility.count_ranges, effort, settings["seed"])
            found = search(task, first, effort, context, counted)
        if found is None or found.score.violation:
            found = search(task, met(found, range(k, k + 1), False)[0], effort, context)
        best, gap = optimum(task, found.labels) if effort == "exact" else (found.labels, np.inf)

        labels = largest_first(best[blocks])
        start = labels if first is None else largest_first(first[blocks])
        verify(problem, feasibility.limits, labels, k)
        reached, initial = map(self.value, (labels, start))
        # Under a price the proof is about the objective and the borders together.
        bound = max(reached - gap, 0.0) if certain and np.isfinite(gap) and not price else None
        limit = counts[-1] if isinstance(wanted, str) else None
        proven = bool(certain and gap == 0)
        return Outcome(labels, start, reached, initial, compactness, price, limit, proven, bound)

    def refuse_before_search(self, wanted: Count | None) -> None:
        """Raise what `solve` would raise before it searches. None is any number of regions."""
        task, init = self._posed(wanted)[2], self.settings["init"]
        if not isinstance(init, str | RandomStart):
            given_start(self.problem, init, task.k if wanted else None)
        elif init == "tree":
            _ = self.trees  # Making the builder checks the linkage.

    def _posed(self, wanted: Count | None) -> tuple[Feasibility, range, Task, Ints]:
        """What arithmetic allows, the counts to try, the task on blocks, and each unit's block."""
        feasibility, counts = counts_for(self.problem, self.settings, wanted)
        whole = Task.of(
            [Weighted(1.0, self.term)], self.problem.adjacency, feasibility.limits, counts[-1]
        )
        task, blocks = in_blocks(whole, self.problem)
        if self.settings["effort"] == "exact":
            require_provable(task)
        return feasibility, counts, task, blocks

    def value(self, labels: np.ndarray) -> float:
        """That of the criterion, with no price added."""
        if self.criterion.shown_as == "cut_links":  # Those that `within` cuts count too.
            return float(self.problem.cut_links(labels) or 0)
        return self.term.value(labels, int(labels.max()) + 1)

    def _compactness(self, k: int) -> float:
        """For "auto", the noise is what the descent from the Ward cut leaves within regions."""
        problem, settings, given = self.problem, self.settings, self.settings["compactness"]
        if given != "auto" and (given or not settings["solid"]):
            return given
        adjacency = problem.adjacency
        if adjacency is None or k == problem.units or self.criterion.of_outlines:
            return 0.0
        ward = self if settings["linkage"] == "ward" else self._by_ward
        same = self.criterion.term is squares_within
        squares = self.term if same else squares_within(self._units)
        task = Task.of([Weighted(1.0, squares)], adjacency, Feasibility(problem, []).limits, k)
        cut = ward.trees.builder.cut_exactly(ward.trees.dendrogram, k)
        context = Context(np.random.default_rng(0))
        labels = search(task, cut, "cludia", context, stage="Pricing the borders").labels
        return compactness_for_noise(
            self.dissimilarity, labels, priced_links(problem, adjacency, settings)
        )

    @cached_property
    def _by_ward(self) -> "Solver":
        return Solver(self.problem, self.settings | {"linkage": "ward"})
