"""From a validated problem to regions: the start, the search and the final check."""

from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from contigua._arrays.space import Dissimilarity
from contigua._base.background import wait_for
from contigua._base.errors import InputError
from contigua._base.notices import notify, warn
from contigua._base.parallel import Workers
from contigua._base.wording import counted, listing
from contigua._driver import layout
from contigua._driver.feasibility import Arithmetic, require_count
from contigua._driver.grouping import with_rules
from contigua._driver.linkages import method_of
from contigua._driver.proofs import require_provable, settled
from contigua._driver.random_starts import random_labels
from contigua._driver.shape import priced_links
from contigua._hierarchy.builder import Builder
from contigua._hierarchy.dendrogram import Dendrogram
from contigua._options.declarations import Count, Settings
from contigua._options.starts import RandomStart
from contigua._problem.labels import broken_regions, given_labels, largest_first, verify
from contigua._problem.problem import Problem
from contigua._search.context import Context
from contigua._search.entry import search, start_under_rules
from contigua._search.objectives import objective_for
from contigua._search.objectives.border_price import compactness_for_noise, price_for
from contigua._search.objectives.objective import Objective
from contigua._search.state.task import Task, of_blocks
from contigua._search.strategies.count_search import first_count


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
class Recipe:
    """A problem with its options. The tree and the objective are made once, for any k."""

    problem: Problem
    settings: Settings

    def __post_init__(self) -> None:
        # A result keeps its recipe, and must not keep the caller's function alive with it.
        object.__setattr__(self, "settings", self.settings | {"progress": False})

    @cached_property
    def dissimilarity(self) -> Dissimilarity:
        """What the tree and the search go by."""
        problem, criterion = self.problem, self.settings["criterion"]
        if criterion == "border" and problem.adjacency is not None:
            return layout.in_the_graph(problem.adjacency, problem.pieces)
        return layout.on_the_ground(problem) if criterion == "distance" else problem.dissimilarity

    @cached_property
    def builder(self) -> Builder:
        settings, by_pairs = self.settings, self.settings["ties"] == "pair"
        method = method_of(settings["linkage"])
        return Builder(
            self.dissimilarity, self.problem.adjacency, method, settings["digits"], by_pairs
        )

    @cached_property
    def dendrogram(self) -> Dendrogram:
        tree = self.builder.build()
        if tree.tied_steps and self.dissimilarity is self.problem.dissimilarity:
            by_pairs = self.builder.by_pairs or self.builder.method.merges_pairs
            how = "broke them in canonical order" if by_pairs else "made the tied merges together"
            notify(f"The tree met ties at {counted(tree.tied_steps, 'step')}, and {how}.")
        return tree

    @cached_property
    def objective(self) -> Objective:
        return objective_for(self.settings["criterion"], self.dissimilarity)

    def solve(self, wanted: Count) -> Outcome:
        problem, settings = self.problem, self.settings
        arithmetic, k, counts = self._counts(wanted)
        whole = Task.of(self.objective, problem.adjacency, arithmetic.limits, k)
        task, blocks = with_rules(whole, problem)
        if settings["effort"] == "exact":
            require_provable(task)
        compactness = self._compactness(k)
        price = price_for(compactness, self.objective, problem.adjacency)
        task = replace(task, border_price=task.border_price + price)
        context = Context(np.random.default_rng(settings["seed"]), Workers(settings["n_jobs"]))
        start, found = self._start(task, blocks, context), None
        if start is not None:
            found = search(task, start, settings["effort"], context, counts=counts)
        met = None if found is None or found.score.violation else found.labels
        met, gap = settled(task, met, counts or range(k, k + 1), settings["effort"], context)
        if met is None:
            raise arithmetic.failure(found and found.labels[blocks], settings, proven=gap == 0)
        labels, start = (
            largest_first(one[blocks]) for one in (met, met if start is None else start)
        )
        verify(problem, labels, int(labels.max()) + 1 if counts else k)
        arithmetic.verify(labels)
        reached, initial = map(self._criterion, (labels, start))
        # Under a price the proof is about the objective and the borders together.
        bound = max(reached - gap, 0.0) if np.isfinite(gap) and not price else None
        limit = counts[-1] if counts else None
        return Outcome(
            labels, start, reached, initial, compactness, price, limit, bool(gap == 0), bound
        )

    def refuse_before_search(self, wanted: Count | None) -> None:
        """Raise what `solve` would raise before it searches. None is any number of regions."""
        problem, settings = self.problem, self.settings
        arithmetic, k = Arithmetic(problem, problem.bounds), 1
        if wanted is None:
            arithmetic.refuse_impossible(None)
        else:
            arithmetic, k, _ = self._counts(wanted)
        whole = Task.of(self.objective, problem.adjacency, arithmetic.limits, k)
        if settings["effort"] == "exact":
            require_provable(with_rules(whole, problem)[0])
        if not isinstance(init := settings["init"], str | RandomStart):
            _given_start(problem, init, k) if wanted else given_labels(problem, init, "init")
        elif init == "tree":
            _ = self.builder  # Making it checks the linkage.

    def _criterion(self, labels: np.ndarray) -> float:
        """The value of the objective, with no price added."""
        objective = self.objective
        borders = objective.link_cost and objective.link_cost * (
            self.problem.cut_links(labels) or 0
        )
        return objective.value(labels, int(labels.max()) + 1) + borders

    def _counts(self, wanted: Count) -> tuple[Arithmetic, int, range | None]:
        """The number of regions to start with; and for "max" or "min", those to try, best last."""
        problem = self.problem
        if not isinstance(wanted, str):
            require_count(problem, wanted)
            arithmetic = Arithmetic(problem, problem.bounds_at(wanted))
            arithmetic.refuse_impossible(wanted)
            if (
                self.settings["criterion"] == "border"
                and not problem.bounds
                and not problem.rules.fixed
                and wanted > 1
            ):
                warn(
                    "With no balance or bounds, the shortest borders cut off single units. Add "
                    "balance= (--balance COL=5%)."
                )
            return arithmetic, wanted, None
        _require_count_search(wanted, problem, self.settings)
        arithmetic = Arithmetic(problem, problem.bounds)
        arithmetic.refuse_impossible(None)
        fewest, most = arithmetic.count_range
        counts = range(fewest, most + 1) if wanted == "max" else range(most, fewest - 1, -1)
        return arithmetic, first_count(counts), counts

    def _compactness(self, k: int) -> float:
        """For "auto", the noise is what the descent from the Ward cut leaves within regions."""
        problem, settings, given = self.problem, self.settings, self.settings["compactness"]
        if given != "auto" and (given or not settings["solid"]):
            return given
        adjacency = problem.adjacency
        if adjacency is None or k == problem.units or settings["criterion"] == "border":
            return 0.0
        ward = self if settings["linkage"] == "ward" else self._by_ward
        squares = (
            self.objective
            if settings["criterion"] == "ssq"
            else objective_for("ssq", self.dissimilarity)
        )
        task = Task.of(squares, adjacency, Arithmetic(problem, []).limits, k)
        cut, context = (
            ward.builder.cut_exactly(ward.dendrogram, k),
            Context(np.random.default_rng(0)),
        )
        labels = search(task, cut, "cludia", context, stage="Pricing the borders").labels
        return compactness_for_noise(
            self.dissimilarity, labels, priced_links(problem, adjacency, settings)
        )

    @cached_property
    def _by_ward(self) -> "Recipe":
        return Recipe(self.problem, self.settings | {"linkage": "ward"})

    def _start(self, task: Task, blocks: np.ndarray, context: Context) -> np.ndarray | None:
        """A label for each block; None if no way was found to keep the rules."""
        problem, init, k = self.problem, self.settings["init"], task.k
        if not isinstance(init, str | RandomStart):
            return of_blocks(largest_first(_given_start(problem, init, k)), blocks)
        if problem.groups is not None:
            return wait_for(
                "Drawing a start", partial(start_under_rules, task, init != "tree", context)
            )
        if init != "tree":
            way = RandomStart() if isinstance(init, str) else init
            draw = partial(random_labels, way, problem.adjacency, problem.units, k, context.rng)
            return largest_first(wait_for("Drawing a start", draw))
        if k not in self.dendrogram.cuts[0] and self.dissimilarity is problem.dissimilarity:
            notify(
                f"A tie in the tree steps over {k} regions; that step was finished pair by pair."
            )
        return largest_first(self.builder.cut_exactly(self.dendrogram, k))


def _given_start(problem: Problem, init: object, k: int) -> np.ndarray:
    labels, meanings = given_labels(problem, init, "init")
    if len(meanings) != k:
        raise InputError(
            f"init has {counted(len(meanings), 'region')}, but k is {k}. Make them agree."
        )
    if rule := problem.rules.broken_by(labels):
        raise InputError(
            f"init breaks the rule {rule[0]} at rows {listing(problem.names[rule[1]])}. Correct "
            "it, or start from the tree."
        )
    if len(broken := broken_regions(problem, labels)):
        raise InputError(
            f"These regions of init are not connected: {listing(meanings[broken], 20)}. "
            "Join or split them, add links, or start from the tree."
        )
    return labels


def _require_count_search(wanted: str, problem: Problem, settings: Settings) -> None:
    if settings["balance"]:
        raise InputError(
            f"balance needs a number of regions, not k={wanted!r}. Give one, or use bounds."
        )
    if wanted == "max" and not any(bound.low > 0 for bound in problem.bounds):
        raise InputError(
            "k='max' needs a floor, such as --bound pop=20000: (bounds={'pop': (20_000, None)})."
        )
    if wanted == "min" and not any(bound.high < np.inf for bound in problem.bounds):
        raise InputError(
            "k='min' needs a ceiling, such as --bound pop=:20000 (bounds={'pop': (None, 20_000)})."
        )
    if settings["effort"] == "none":
        raise InputError(
            f"k={wanted!r} needs a search, which effort='none' is not. Leave effort out."
        )
    if not isinstance(settings["init"], str | RandomStart):
        raise InputError(
            f"Labels in init fix the number of regions, and k={wanted!r} seeks it. Leave one out."
        )
