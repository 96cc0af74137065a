"""From a validated problem to k regions: the start, the search and the final check."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from contigua._base.background import wait_for
from contigua._base.errors import (
    InputError,
    require_whole,
)
from contigua._base.notices import notify
from contigua._base.parallel import Workers
from contigua._base.wording import counted, listing
from contigua._driver.shape import priced_links
from contigua._hierarchy.builder import Builder
from contigua._hierarchy.dendrogram import Dendrogram
from contigua._hierarchy.linkages import method_of
from contigua._options.declarations import Settings
from contigua._options.starts import RandomStart
from contigua._problem.bounds import nearest_miss, refuse_impossible
from contigua._problem.labels import broken_regions, given_labels, largest_first, verify
from contigua._problem.problem import Problem
from contigua._search.context import Context
from contigua._search.entry import search
from contigua._search.objectives import objective_for
from contigua._search.objectives.border_price import compactness_for_noise, price_for
from contigua._search.objectives.objective import Objective
from contigua._search.operators.random_starts import random_labels
from contigua._search.state.task import Task


@dataclass(frozen=True, eq=False)
class Outcome:
    labels: np.ndarray  # per unit
    start: np.ndarray
    objective: float
    initial_objective: float
    compactness: float  # as given, or as taken from the data
    border_price: float  # per cut link, in the units of the objective


@dataclass(frozen=True, eq=False)
class Recipe:
    """A problem with its options. The tree and the objective are made once, for any k."""

    problem: Problem
    settings: Settings

    def __post_init__(self) -> None:
        # A result keeps its recipe, and must not keep the caller's function alive with it.
        object.__setattr__(self, "settings", self.settings | {"progress": False})

    @cached_property
    def builder(self) -> Builder:
        problem, chosen = self.problem, self.settings
        method = method_of(chosen["linkage"])
        return Builder(
            problem.dissimilarity,
            problem.adjacency,
            method,
            chosen["digits"],
            chosen["ties"] == "pair",
        )

    @cached_property
    def dendrogram(self) -> Dendrogram:
        tree = self.builder.build()
        if tree.tied_steps:
            by_pairs = self.builder.by_pairs or self.builder.method.merges_pairs
            how = "broke them in canonical order" if by_pairs else "made the tied merges together"
            notify(f"The tree met ties at {counted(tree.tied_steps, 'step')}, and {how}.")
        return tree

    @cached_property
    def objective(self) -> Objective:
        return objective_for(self.settings["criterion"], self.problem.dissimilarity)

    def solve(self, k: int) -> Outcome:
        problem, settings = self.problem, self.settings
        require_count(problem, k)
        if problem.bounds:
            refuse_impossible(problem.bounds, problem.limits, problem.pieces, k, problem.names)
        compactness = self._compactness(k)
        price = price_for(compactness, self.objective, problem.adjacency)
        task = Task(self.objective, problem.adjacency, problem.limits, k, price)
        rng = np.random.default_rng(settings["seed"])
        start = largest_first(self._start(k, rng))
        found = search(task, start, settings["effort"], Context(rng, Workers(settings["n_jobs"])))
        labels = largest_first(found.labels)
        verify(problem, labels, k)
        if problem.limits.violations(labels, k).any():
            remedy = (
                "effort='none' does not search: use 'normal'."
                if settings["effort"] == "none"
                else "Widen the bounds, or try effort='thorough' or another seed."
            )
            raise nearest_miss(problem.bounds, problem.limits, labels, k, remedy)
        reached, initial = (self.objective.value(one, k) for one in (labels, start))
        return Outcome(labels, start, reached, initial, compactness, price)

    def _compactness(self, k: int) -> float:
        """For "auto", the noise is what the descent from the Ward cut leaves within regions."""
        problem, settings, given = self.problem, self.settings, self.settings["compactness"]
        if given != "auto" and (given or not settings["solid"]):
            return given
        adjacency, squares = problem.adjacency, problem.dissimilarity.squares
        if adjacency is None or k == problem.units:
            return 0.0
        ward = self if settings["linkage"] == "ward" else self._by_ward
        labels = ward.builder.cut_exactly(ward.dendrogram, k)
        objective = (
            self.objective
            if settings["criterion"] == "ssq"
            else objective_for("ssq", problem.dissimilarity)
        )
        task = Task(objective, adjacency, problem.limits.none(), k)
        labels = search(
            task, labels, "cludia", Context(np.random.default_rng(0)), "Pricing the borders"
        ).labels
        return compactness_for_noise(squares, labels, priced_links(problem, adjacency, settings))

    @cached_property
    def _by_ward(self) -> "Recipe":
        return Recipe(self.problem, self.settings | {"linkage": "ward"})

    def _start(self, k: int, rng: np.random.Generator) -> np.ndarray:
        problem, init = self.problem, self.settings["init"]
        if isinstance(init, str) and init == "tree":
            if k not in self.dendrogram.cuts[0]:
                notify(
                    f"A tie in the tree steps over {k} regions; that step was finished pair by "
                    "pair."
                )
            return self.builder.cut_exactly(self.dendrogram, k)
        if isinstance(init, str | RandomStart):
            way = RandomStart() if isinstance(init, str) else init
            draw = partial(random_labels, way, problem.adjacency, problem.units, k, rng)
            return wait_for("Drawing a start", draw)
        labels, meanings = given_labels(problem, init, "init")
        if len(meanings) != k:
            raise InputError(
                f"init has {counted(len(meanings), 'region')}, but k is {k}. Make them agree."
            )
        if len(broken := broken_regions(problem, labels)):
            raise InputError(
                f"These regions of init are not connected: {listing(meanings[broken], 20)}. "
                "Join or split them, add links, or start from the tree."
            )
        return labels


def require_count(problem: Problem, k: int) -> None:
    """Refuse a number of regions that this map cannot have."""
    if require_whole("k", k, 1) > problem.units:
        raise InputError(f"k is {k}, but there are only {counted(problem.units, 'unit')}. Lower k.")
    if k <= problem.pieces.max():
        raise InputError(
            f"k is {k}, but the map is in {problem.describe_pieces()}. No region can span two "
            f"pieces: raise k to {problem.pieces.max() + 1} or more, or link the islands "
            "(--link-islands, islands='link')."
        )
