"""From a validated problem to regions: the start, the search and the final check."""

from dataclasses import dataclass, replace
from functools import cache, cached_property, partial

import numpy as np

from contigua._base.background import wait_for
from contigua._base.errors import InfeasibleError
from contigua._driver.count_finding import stepped_back, with_count
from contigua._driver.counts import counts_for
from contigua._driver.feasibility import Feasibility
from contigua._driver.linkages import method_of
from contigua._driver.objective import Objective
from contigua._driver.posed import Posed
from contigua._driver.priorities import best_plan
from contigua._driver.proofs import require_provable
from contigua._driver.shape import priced_links
from contigua._driver.starts import given_start, site_start, start_for
from contigua._driver.successions import continued
from contigua._driver.trees import Trees
from contigua._driver.verification import require_caps, verify
from contigua._hierarchy.builder import Builder
from contigua._options.declarations import Count, Settings
from contigua._options.starts import RandomStart
from contigua._problem.problem import Problem
from contigua._search.border_price import compactness_for_noise, price_for
from contigua._search.context import Context
from contigua._search.criteria import Criterion
from contigua._search.criteria.ssq import squares_within
from contigua._search.entry import search
from contigua._search.state.task import Task
from contigua._search.strategies.relaxation import relaxed
from contigua._search.terms.term import Weighted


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
    old: np.ndarray | None = None  # by region, the one of `previous` that it continues, or FREE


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
        return self.objective.criterion

    @property
    def starts_from_tree(self) -> bool:
        problem, init = self.problem, self.settings["init"]
        plain = not (problem.sites or problem.previous or problem.keep_whole)
        return plain and isinstance(init, str) and init == "tree"

    @cached_property
    def objective(self) -> Objective:
        return Objective(self.problem, self.settings)

    @cached_property
    def trees(self) -> Trees:
        settings, space, links = self.settings, self.objective.dissimilarity, self.problem.adjacency
        method, by_pairs = method_of(settings["linkage"]), settings["ties"] == "pair"
        builder = Builder(space, links, method, settings["digits"], by_pairs)
        return Trees(builder, of_values=self.criterion.compares_columns)

    def solve(self, wanted: Count) -> Outcome:
        posed, counts = self._posed(wanted)
        if not isinstance(wanted, str):
            return self._solved(posed, certain=True)
        posed, certain = with_count(posed, counts)
        try:
            outcome = self._solved(posed, certain)
        except InfeasibleError:
            if (fewer := stepped_back(posed, counts, self.solve)) is None:
                raise
            outcome = replace(fewer, proven=False, lower_bound=None)
        return replace(outcome, k_limit=counts[-1])

    def _solved(self, posed: Posed, certain: bool) -> Outcome:
        """`certain` tells that no better number of regions is possible."""
        problem, settings, objective = self.problem, self.settings, self.objective
        k = posed.task.k
        compactness = self._compactness(k)
        price = price_for(compactness, objective.term, problem.adjacency)
        posed = replace(posed, task=posed.task.with_border_price(price))
        given, relaxation = not isinstance(settings["init"], str | RandomStart), None
        usual = cache(partial(start_for, posed, self.trees))
        if problem.sites is not None:
            work = partial(relaxed, posed.task, posed.on_blocks(objective.trips), posed.context)
            relaxation = wait_for("Assigning the units to sites", work)
            usual = usual if given else cache(partial(site_start, posed, relaxation.wishes))
        found = best_plan(posed, usual, given)

        labels, start = posed.by_unit(found.solution.labels), posed.by_unit(found.start)
        old, settled = found.old, bool(certain and found.gap == 0)
        if problem.previous and problem.sites:  # Only now is it known which regions are most alike.
            old = continued(problem, problem.previous, labels, settings["site_id"] is not None)
        require_caps(problem, settings, labels, old, settled and posed.packed is None)
        verify(problem, posed.feasibility.limits_by_region or posed.feasibility.limits, labels, k)
        reached, bound = objective.value(labels), None
        # A proof may be about more than the criterion, as under a price.
        if certain and np.isfinite(found.gap) and objective.is_plain and not price:
            bound = max(reached - found.gap, 0.0)
        elif relaxation and self.criterion.needs == "sites":
            weightless = objective.trips.otherwise[problem.dissimilarity.mass == 0].sum()
            bound = float(np.clip(relaxation.bound - weightless, 0.0, reached))
        initial = objective.value(start)
        return Outcome(
            labels, start, reached, initial, compactness, price, None, settled, bound, old
        )

    def refuse_before_search(self, wanted: Count | None) -> None:
        """Raise what `solve` would raise before it searches. None is any number of regions."""
        task, init = self._posed(wanted)[0].task, self.settings["init"]
        if not isinstance(init, str | RandomStart):
            given_start(self.problem, init, task.k if wanted else None)
        elif init == "tree":
            _ = self.trees  # Making the builder checks the linkage.

    def _posed(self, wanted: Count | None) -> tuple[Posed, range]:
        """With the counts to try."""
        settings = self.settings
        feasibility, counts = counts_for(self.problem, settings, wanted)
        posed = Posed.of(feasibility, settings, self.objective.terms, counts[-1])
        if settings["effort"] == "exact":
            require_provable(posed.task)
        return posed, counts

    def _compactness(self, k: int) -> float:
        """For "auto", the noise is what the descent from the Ward cut leaves within regions."""
        problem, settings, given = self.problem, self.settings, self.settings["compactness"]
        if given != "auto" and (given or not settings["solid"]):
            return given
        adjacency = problem.adjacency
        measures_spread = not self.criterion.of_outlines and self.criterion.needs != "sites"
        if adjacency is None or k == problem.units or not measures_spread:
            return 0.0
        ward = self if settings["linkage"] == "ward" and not settings["nearness"] else self._by_ward
        objective = self.objective
        same = self.criterion.term is squares_within
        squares = objective.term if same else objective.squares(objective.own_space)
        task = Task.of([Weighted(1.0, squares)], adjacency, Feasibility(problem, []).limits, k)
        cut = ward.trees.builder.cut_exactly(ward.trees.dendrogram, k)
        context = Context(np.random.default_rng(0))
        labels = search(task, cut, "cludia", context, stage="Pricing the borders").labels
        borders = priced_links(problem, adjacency, settings)
        return compactness_for_noise(objective.own_space, labels, borders)

    @cached_property
    def _by_ward(self) -> "Solver":
        return Solver(self.problem, self.settings | {"linkage": "ward", "nearness": 0.0})
